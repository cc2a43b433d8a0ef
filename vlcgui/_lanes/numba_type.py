"""Lanes as a type of numba's, and as LLVM's vectors."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model

LANES = 8  # the practical link's usual number of subbands; two AVX2 registers hold them
VECTOR = ir.VectorType(ir.DoubleType(), LANES)
PLAIN_NUMBERS = (types.Float, types.Integer, types.Boolean)
_PLACE = ir.IntType(32)  # LLVM's type for the number of a lane

# What it decorates writes LLVM's instructions, and what it returns is called by kernels.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


class LanesType(types.Type):
    """numba's type for lanes. A plain number widens to lanes, and real lanes to complex ones."""

    def __init__(self, is_complex: bool) -> None:
        super().__init__("complex lanes" if is_complex else "real lanes")
        self.is_complex = is_complex

    def can_convert_from(self, _: Any, other: Any) -> Any:
        is_narrower = isinstance(other, PLAIN_NUMBERS) or (self.is_complex and other == REAL)
        return Conversion.safe if is_narrower else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.can_convert_from(context, other) else None


REAL = LanesType(is_complex=False)
COMPLEX = LanesType(is_complex=True)


class _LanesModel(models.PrimitiveModel):
    """How lanes are stored: the real parts, and then the imaginary ones.

    The structure is packed, so it may lie at any address.
    """

    def __init__(self, manager: Any, kind: LanesType) -> None:
        vectors = [VECTOR, VECTOR] if kind.is_complex else [VECTOR]
        super().__init__(manager, kind, ir.LiteralStructType(vectors, packed=True))


def vectors_of(builder: Any, lanes: Any) -> list[Any]:
    """Return the vector of the real parts, and for complex lanes that of the imaginary ones."""
    return [builder.extract_value(lanes, n) for n in range(len(lanes.type.elements))]


def lanes_of(builder: Any, vectors: Sequence[Any]) -> Any:
    """Return the lanes that consist of one vector, or of a real and an imaginary one."""
    lanes = ir.LiteralStructType([VECTOR] * len(vectors), packed=True)(ir.Undefined)
    for n, vector in enumerate(vectors):
        lanes = builder.insert_value(lanes, vector, n)
    return lanes


def filled_with(value: float) -> Any:
    """Return a constant vector with that value in every lane."""
    return VECTOR([value] * LANES)


def shuffled(builder: Any, first: Any, second: Any, places: Sequence[int]) -> Any:
    """Return the entries at those places of the two vectors laid end to end."""
    return builder.shuffle_vector(first, second, ir.VectorType(_PLACE, len(places))(list(places)))


def _widened(context: Any, builder: Any, source: Any, target: LanesType, value: Any) -> Any:
    """Emit the cast from a plain number, or from real lanes, to the `target` lanes."""
    if source == REAL:
        (real,) = vectors_of(builder, value)
    else:
        number = context.cast(builder, value, source, types.float64)
        first = builder.insert_element(filled_with(0), number, _PLACE(0))
        real = shuffled(builder, first, first, [0] * LANES)
    return lanes_of(builder, [real, filled_with(0)] if target.is_complex else [real])


register_model(LanesType)(_LanesModel)
for _source in (*PLAIN_NUMBERS, LanesType):
    lower_cast(_source, LanesType)(_widened)
