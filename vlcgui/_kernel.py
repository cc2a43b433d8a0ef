"""The decorators that compile a function with numba. Such a function is called a kernel."""

import contextlib
import functools
import hashlib
import logging
import pickle
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

import numba
from numba.core import (
    caching,
    compiler,
    compiler_machinery,
    lowering,
    registry,
    serialize,
    typed_passes,
)
from numba.core.types.misc import unliteral

from vlcgui import _kernel_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Return a kernel that compiles on first use, is cached on disk, and releases the GIL."""
    return _compiled(function)


def kernel_in_any_order(function: Function) -> Function:
    """Return a kernel whose sums may be reordered, which lets them use vector instructions."""
    return _compiled(function, fastmath={"reassoc", "contract"})


def kernel_without_heap(function: Function) -> Function:
    """Return a kernel that cannot make arrays, and so hands them on without counting references."""
    return _compiled(function, _nrt=False)


def kernel_inlined(function: Function) -> Function:
    """Return a kernel without heap that is written out in each caller.

    A loop around it can then be vectorised.
    """
    return _compiled(function, _nrt=False, forceinline=True, fastmath={"contract"})


def kernel_of_short_loops(function: Function) -> Function:
    """Return a kernel without heap whose loops stay as written: neither unrolled nor vectorised.

    A loop of a few rounds then runs several times as fast, and it compiles much sooner.
    """
    return _compiled(function, _nrt=False, fastmath={"contract"}, pipeline_class=_CompactCompiler)


def kernel_of_short_loops_inlined(function: Function) -> Function:
    """Return a kernel of short loops that is written out in each caller.

    That saves handing its arguments on.
    """
    return _compiled(
        function,
        _nrt=False,
        forceinline=True,
        fastmath={"contract"},
        pipeline_class=_CompactCompiler,
    )


def _compiled(function: Function, **options: Any) -> Function:
    """Return the function as a kernel with those options of numba's, and with our own cache."""
    # Options that are left open would be inherited from the kernel that calls this one.
    defaults = {"_nrt": True, "fastmath": False, "forceinline": False}
    always = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    options = defaults | options | always
    for_python = numba.njit(**options)(function)
    for_python._cache = _CheckedCache(f"{function.__module__}.{function.__name__}")
    for_kernels = numba.njit(no_cpython_wrapper=True, **options)(function)
    for_kernels.__class__ = _InnerKernel
    for_python.__class__ = _Kernel
    for_python.for_kernels = for_kernels
    return cast(Function, for_python)


class _InnerKernel(registry.CPUDispatcher):
    """The twin of a kernel, which other kernels call.

    It is compiled once for all integers, and not again for a count that starts at 0.
    """

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(unliteral, args)), kws)


class _Kernel(registry.CPUDispatcher):
    """A kernel as Python calls it.

    Other kernels call a twin that has no entry from Python, and so compiles much sooner.
    """

    for_kernels: Any

    @property
    def _numba_type_(self) -> Any:
        return self.for_kernels._numba_type_


class _CompactLower(lowering.Lower):
    """numba's translation to LLVM, with each function marked to be optimised for size."""

    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        self.function.attributes.add("optsize")


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _CompactLowering(typed_passes.NativeLowering):
    """The compiler's pass that uses `_CompactLower`."""

    _name = "compact_lowering"
    lowering_class = _CompactLower


class _CompactCompiler(compiler.CompilerBase):
    """numba's own compiler, except that it asks LLVM for small code. It has no option for that."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_CompactLowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


class _CheckedCache(caching.NullCache):
    """A cache of one kernel's compiled code, in the files of `_kernel_cache`.

    numba's own trusts a damaged file, fails on a full disk, and may write beside the program.
    """

    def __init__(self, kernel_name: str) -> None:
        self._kernel_name = kernel_name

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with _unless_numba_has_changed():
            content = _kernel_cache.read_kernel(self._file_stem(signature, context.codegen()))
            return content and compiler.CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with _unless_numba_has_changed():
            if not result.library.has_dynamic_globals:  # their addresses hold in this process only
                content = serialize.dumps(result._reduce())
                _kernel_cache.write_kernel(self._file_stem(signature, result.codegen), content)

    def _file_stem(self, signature: Any, codegen: Any) -> str:
        """Return a name that differs with the kernel, its argument types and the processor."""
        key = f"{self._kernel_name} {signature} {codegen.magic_tuple()}"
        name = self._kernel_name.rpartition(".")[2]
        return f"{name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


@contextlib.contextmanager
def _unless_numba_has_changed() -> Iterator[None]:
    """Go on without the cache if numba's private names, which it uses, are not as expected."""
    try:
        yield
    except (AttributeError, TypeError):
        _say_once_that_nothing_is_cached()


@functools.cache
def _say_once_that_nothing_is_cached() -> None:
    logging.getLogger(__name__).warning(
        "vlcgui cannot keep the kernels of numba %s, and so compiles them at each start.",
        numba.__version__,
    )
