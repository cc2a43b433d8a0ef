"""Lanes for work that comes in packets of eight, such as rays or the nodes of an integral.

An array of packets has a last axis of `LANES` entries, so no row ends within the lanes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import NDArray

from vlcgui._lanes.numba_type import LANES, REAL, VECTOR, intrinsic, lanes_of, shuffled, vectors_of

_PLACE = ir.IntType(32)  # LLVM's type for the number of a lane, or for an index
_SINGLE_BYTES = 4  # the only alignment that a row is sure to have


def in_packets(values: NDArray[Any]) -> NDArray[Any]:
    """Return values [item, ...] as [packet, ..., lane]. Zeros fill the last packet."""
    packet_count = -(-len(values) // LANES)
    padded = np.zeros((packet_count * LANES, *values.shape[1:]), values.dtype)
    padded[: len(values)] = values
    by_packet = padded.reshape(packet_count, LANES, *values.shape[1:])
    return np.ascontiguousarray(np.moveaxis(by_packet, 1, -1))


@intrinsic
def load_packet(_: Any, row: Any) -> Any:
    """Return the first eight entries of a row of singles or doubles."""

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        numbers = builder.load(_address(context, builder, row, given[0]), align=_SINGLE_BYTES)
        if row.dtype == types.float32:
            numbers = builder.fpext(numbers, VECTOR)
        return lanes_of(builder, [numbers])

    return (REAL(row), emit) if row.ndim == 1 and row.layout == "C" else None


@intrinsic
def store_packet(_: Any, row: Any, value: Any) -> Any:
    """Write the first eight entries of a row of doubles."""

    def emit(context: Any, builder: Any, _: Any, given: Any) -> None:
        (numbers,) = vectors_of(builder, given[1])
        builder.store(numbers, _address(context, builder, row, given[0]), align=_SINGLE_BYTES)

    return (types.none(row, REAL), emit) if row.ndim == 1 and row.layout == "C" else None


@intrinsic
def in_all_lanes(_: Any, number: Any) -> Any:
    """Return lanes that all hold that number."""
    return REAL(REAL), lambda _, __, ___, given: given[0]


@intrinsic
def in_lane(_: Any, value: Any, lane: Any) -> Any:
    """Return the number in one lane."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return builder.extract_element(*vectors_of(builder, given[0]), given[1])

    return types.float64(REAL, types.intp), emit


@intrinsic
def lane_total(_: Any, value: Any) -> Any:
    """Return the sum of all lanes."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        return _in_pairs(builder, given[0], builder.fadd)

    return types.float64(REAL), emit


@intrinsic
def greatest_lane(_: Any, value: Any) -> Any:
    """Return the greatest number in any lane."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        def greater(one: Any, other: Any) -> Any:
            return builder.select(builder.fcmp_ordered(">", one, other), one, other)

        return _in_pairs(builder, given[0], greater)

    return types.float64(REAL), emit


@intrinsic
def rounded_down(_: Any, value: Any) -> Any:
    """Return lanes or a float rounded down to whole numbers, as the same type."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        if value != REAL:
            return builder.call(
                builder.module.declare_intrinsic("llvm.floor", [VECTOR.element]), given
            )
        kind = ir.FunctionType(VECTOR, [VECTOR])
        floor = cgutils.get_or_insert_function(builder.module, kind, f"llvm.floor.v{LANES}f64")
        return lanes_of(builder, [builder.call(floor, vectors_of(builder, given[0]))])

    return value(value), emit


@intrinsic
def entry_at(_: Any, row: Any, place: Any) -> Any:
    """Return a row's entry for a whole number, which is a float or differs from lane to lane."""

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        data = context.make_array(row)(context, builder, given[0]).data
        if place != REAL:
            return builder.load(builder.gep(data, [builder.fptosi(given[1], _PLACE)]))
        places = builder.fptosi(*vectors_of(builder, given[1]), ir.VectorType(_PLACE, LANES))
        entries = VECTOR(ir.Undefined)
        for lane in map(_PLACE, range(LANES)):
            address = builder.gep(data, [builder.extract_element(places, lane)])
            entries = builder.insert_element(entries, builder.load(address), lane)
        return lanes_of(builder, [entries])

    return (place(row, place), emit) if row.ndim == 1 and row.layout == "C" else None


def _in_pairs(builder: Any, lanes: Any, join: Callable[[Any, Any], Any]) -> Any:
    """Join the lower half of the lanes with the upper, until one number is left."""
    (numbers,) = vectors_of(builder, lanes)
    while (half := numbers.type.count // 2) > 0:
        lower = shuffled(builder, numbers, numbers, range(half))
        upper = shuffled(builder, numbers, numbers, range(half, 2 * half))
        numbers = join(lower, upper)
    return builder.extract_element(numbers, _PLACE(0))


def _address(context: Any, builder: Any, kind: Any, row: Any) -> Any:
    """Return the start of a row, as a pointer to a vector of eight of its entries."""
    data = context.make_array(kind)(context, builder, row).data
    vector = ir.VectorType(context.get_data_type(kind.dtype), LANES)
    return builder.bitcast(data, vector.as_pointer())
