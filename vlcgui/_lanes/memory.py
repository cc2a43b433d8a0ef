"""Loads and stores of lanes, along the last axis of a C-ordered array, which holds subbands."""

from collections.abc import Iterator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from vlcgui._lanes.numba_type import (
    COMPLEX,
    LANES,
    REAL,
    VECTOR,
    LanesType,
    filled_with,
    intrinsic,
    lanes_of,
    shuffled,
    vectors_of,
)

_DOUBLE_BYTES = 8  # the only alignment that a row is sure to have
_CACHE_LINE_BYTES = 64  # on x86-64, and the size of eight doubles


@intrinsic
def zero_for(_: Any, amplitudes: Any) -> Any:
    """Return a real 0: in lanes if that array is complex, and else as a float."""
    if isinstance(amplitudes.dtype, types.Complex):
        return REAL(amplitudes), lambda _, builder, *__: lanes_of(builder, [filled_with(0)])
    return types.float64(amplitudes), lambda *_: ir.DoubleType()(0)


@intrinsic
def empty(_: Any, shape: Any, example: Any) -> Any:
    """Return an array of that shape, a tuple, for numbers like the example.

    Unlike `np.empty`, it starts on a line of the cache, so that no lanes straddle two.
    """
    number = types.unliteral(example)
    kind = types.Array(number, len(shape), "C")

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        lengths = cgutils.unpack_tuple(builder, given[0])
        data_type = context.get_data_type(number)
        steps = [cgutils.intp_t(context.get_abi_sizeof(data_type))]
        for length in reversed(lengths):
            steps.insert(0, builder.mul(steps[0], length))
        size, *strides = steps
        memory = context.nrt.meminfo_alloc_aligned(builder, size, _CACHE_LINE_BYTES)
        data = builder.bitcast(context.nrt.meminfo_data(builder, memory), data_type.as_pointer())
        array = context.make_array(kind)(context, builder)
        context.populate_array(
            array, data=data, shape=lengths, strides=strides, itemsize=steps[-1], meminfo=memory
        )
        return array._getvalue()

    return kind(types.UniTuple(types.intp, len(shape)), number), emit


@intrinsic
def load(_: Any, row: Any, first: Any, zero: Any) -> Any:
    """Return the entries of a row from `first` on: in lanes if `zero` is, and else one alone.

    Lanes past the row's end repeat its last entry, so that they hold a problem with an answer.
    """
    is_complex = isinstance(row.dtype, types.Complex)

    def of_one_number(context: Any, builder: Any, _: Any, given: Any) -> Any:
        data = context.make_array(row)(context, builder, given[0]).data
        return builder.load(builder.gep(data, [given[1]]))

    def of_lanes(context: Any, builder: Any, _: Any, given: Any) -> Any:
        entries = _Entries(context, builder, kind=row, row=given[0], first=given[1])
        numbers = entries.read()
        if not is_complex:
            return lanes_of(builder, [numbers])
        real = shuffled(builder, numbers, numbers, range(0, 2 * LANES, 2))
        imaginary = shuffled(builder, numbers, numbers, range(1, 2 * LANES, 2))
        return lanes_of(builder, [real, imaginary])

    if row.ndim != 1 or row.layout != "C":
        return None
    if zero != REAL:
        return row.dtype(row, types.intp, zero), of_one_number
    return (COMPLEX if is_complex else REAL)(row, types.intp, zero), of_lanes


@intrinsic
def store(_: Any, row: Any, first: Any, value: Any) -> Any:
    """Write a number, or lanes, where `load` would read them."""

    def of_one_number(context: Any, builder: Any, _: Any, given: Any) -> None:
        data = context.make_array(row)(context, builder, given[0]).data
        builder.store(given[2], builder.gep(data, [given[1]]))

    def of_lanes(context: Any, builder: Any, _: Any, given: Any) -> None:
        numbers, *imaginary = vectors_of(builder, given[2])
        if imaginary:
            by_turns = [half * LANES + lane for lane in range(LANES) for half in range(2)]
            numbers = shuffled(builder, numbers, imaginary[0], by_turns)
        _Entries(context, builder, kind=row, row=given[0], first=given[1]).write(numbers)

    if row.ndim != 1 or row.layout != "C":
        return None
    if not isinstance(value, LanesType):
        return types.none(row, types.intp, row.dtype), of_one_number
    kind = COMPLEX if isinstance(row.dtype, types.Complex) else REAL
    return types.none(row, types.intp, kind), of_lanes


class _Entries:
    """The doubles of eight entries of a row. They move as one vector, unless the row ends first."""

    def __init__(self, context: Any, builder: Any, kind: Any, row: Any, first: Any) -> None:
        array = context.make_array(kind)(context, builder, row)
        self._builder = builder
        self._doubles_an_entry = 2 if isinstance(kind.dtype, types.Complex) else 1
        self._vector = ir.VectorType(VECTOR.element, self._doubles_an_entry * LANES)
        self._start = builder.gep(array.data, [first])
        self._left = builder.sub(array.nitems, first)
        self._is_whole = builder.icmp_signed(">=", self._left, first.type(LANES))

    def read(self) -> Any:
        """Emit the load, and return the vector. Past the row's end it repeats the last entry."""
        builder = self._builder
        with builder.if_else(self._is_whole, likely=True) as (if_whole, if_cut):
            with if_whole:
                whole = builder.load(self._as_one_vector(), align=_DOUBLE_BYTES)
                whole_block = builder.block
            with if_cut:
                cut = self._vector(ir.Undefined)
                for place, address in self._one_by_one():
                    cut = builder.insert_element(cut, builder.load(address), place)
                cut_block = builder.block
        numbers = builder.phi(self._vector)
        numbers.add_incoming(whole, whole_block)
        numbers.add_incoming(cut, cut_block)
        return numbers

    def write(self, numbers: Any) -> None:
        """Emit the store of a vector. Nothing is written past the row's end."""
        builder = self._builder
        with builder.if_else(self._is_whole, likely=True) as (if_whole, if_cut):
            with if_whole:
                builder.store(numbers, self._as_one_vector(), align=_DOUBLE_BYTES)
            with if_cut:
                # Backwards, so that the last entry ends with its own lane and not with a spare one.
                for place, address in reversed(list(self._one_by_one())):
                    builder.store(builder.extract_element(numbers, place), address)

    def _as_one_vector(self) -> Any:
        return self._builder.bitcast(self._start, self._vector.as_pointer())

    def _one_by_one(self) -> Iterator[tuple[Any, Any]]:
        """Yield each double's place in the vector, and its address."""
        builder = self._builder
        index = self._left.type
        last = builder.sub(self._left, index(1))
        for lane in range(LANES):
            offset = builder.select(builder.icmp_signed("<", index(lane), last), index(lane), last)
            entry = builder.bitcast(builder.gep(self._start, [offset]), VECTOR.element.as_pointer())
            for half in range(self._doubles_an_entry):
                yield index(self._doubles_an_entry * lane + half), builder.gep(entry, [index(half)])
