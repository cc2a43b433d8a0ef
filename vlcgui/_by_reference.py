"""A way to hand a named tuple from kernel to kernel as one address.

numba hands a tuple on entry by entry, and each array in it as seven words or more. For a tuple of
twenty arrays that takes longer than a small kernel's own work, and longer to compile.
"""

from typing import Any

from numba import types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class _Reference(types.Type):
    """numba's type for the address of a named tuple of the type `target`."""

    def __init__(self, target: Any) -> None:
        super().__init__(f"reference to {target}")
        self.target = target


@intrinsic
def by_reference(_: Any, fields: Any) -> Any:
    """Return a stand-in with the tuple's named fields. It is valid until the caller returns."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return cgutils.alloca_once_value(builder, given[0])

    return _Reference(fields)(fields), emit


class _ReferenceModel(models.PrimitiveModel):
    """How a reference is stored: as a pointer to the tuple."""

    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager[kind.target].get_value_type().as_pointer())


class _FieldTypes(AttributeTemplate):
    """The rule that gives each attribute of a reference the type of the tuple's field."""

    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(name)


def _read_field(context: Any, builder: Any, kind: _Reference, address: Any, name: str) -> Any:
    """Emit the instructions that load one field through a reference."""
    place = kind.target.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, address, 0, place))
    return imputils.impl_ret_borrowed(context, builder, kind.target[place], field)


register_model(_Reference)(_ReferenceModel)
infer_getattr(_FieldTypes)
lower_getattr_generic(_Reference)(_read_field)
