"""Rows of real numbers as blocks of lanes, so that even a short loop takes eight a step."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel_of_short_loops_inlined
from vlcgui._lanes.numba_type import (
    LANES,
    REAL,
    VECTOR,
    filled_with,
    lanes_of,
    vectors_of,
)
from vlcgui._lanes.packets import lane_total

_DOUBLE_BYTES = 8  # of a float64
_BLOCK_BYTES = LANES * _DOUBLE_BYTES
_LONGS = ir.VectorType(ir.IntType(64), LANES)  # doubles, read as integers
_INTS = ir.VectorType(ir.IntType(32), LANES)  # their upper halves
_LOG_PER_STEP = math.log(2) / 2**20  # a double's upper half holds 20 bits of its mantissa
_LOG_OFFSET = 0.06 - 1023 * math.log(2)  # the line's largest shortfall, less the exponent's bias


def padded_zeros(*shape: int) -> Floats:
    """Return zeros of that shape, with the last axis lengthened to whole blocks.

    Each block lies in one line of the processor's cache.
    """
    padded = (*shape[:-1], math.ceil(shape[-1] / LANES) * LANES)
    memory = np.zeros(math.prod(padded) + LANES)
    return np.ndarray(padded, float, memory, -memory.__array_interface__["data"][0] % _BLOCK_BYTES)


@intrinsic
def in_blocks(_: Any, padded: Any) -> Any:
    """Return a view of an array from `padded_zeros`, whose last axis counts blocks of lanes."""
    if padded.dtype != types.float64 or padded.layout != "C":
        return None
    kind = padded.copy(dtype=REAL)

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        source = context.make_array(padded)(context, builder, given[0])
        view = context.make_array(kind)(context, builder)
        *counts, length = cgutils.unpack_tuple(builder, source.shape)
        *strides, _ = cgutils.unpack_tuple(builder, source.strides)
        populate_array(
            view,
            data=builder.bitcast(source.data, view.data.type),
            shape=[*counts, builder.udiv(length, length.type(LANES))],
            strides=[*strides, length.type(_BLOCK_BYTES)],
            itemsize=length.type(_BLOCK_BYTES),
            meminfo=None,
        )
        return view._getvalue()

    return kind(padded), emit


@intrinsic
def first_lanes(_: Any, value: Any, count: Any) -> Any:
    """Return real lanes with 0 in all but the first `count`, whatever they held."""

    def emit(context: Any, builder: Any, _: Any, given: Any) -> Any:
        (limit,) = vectors_of(builder, context.cast(builder, given[1], types.intp, REAL))
        are_kept = builder.fcmp_ordered("<", VECTOR(list(range(LANES))), limit)
        kept = builder.select(are_kept, *vectors_of(builder, given[0]), filled_with(0))
        return lanes_of(builder, [kept])

    return REAL(REAL, types.intp), emit


@intrinsic
def log_rounded_up(_: Any, value: Any) -> Any:
    """Return the natural logarithm of positive lanes, too high by up to 0.06 and never too low.

    A double's upper half, read as an integer, is a straight line between the powers of two.
    """

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        bits = builder.bitcast(*vectors_of(builder, given[0]), _LONGS)
        upper_half = builder.trunc(builder.lshr(bits, _LONGS([32] * LANES)), _INTS)
        scaled = builder.fmul(builder.sitofp(upper_half, VECTOR), filled_with(_LOG_PER_STEP))
        return lanes_of(builder, [builder.fadd(scaled, filled_with(_LOG_OFFSET))])

    return REAL(REAL), emit


@intrinsic
def bits_of_lanes(_: Any, value: Any) -> Any:
    """Return an integer whose bit n is set if lane n is other than 0."""

    def emit(_: Any, builder: Any, __: Any, given: Any) -> Any:
        are_true = builder.fcmp_unordered("!=", *vectors_of(builder, given[0]), filled_with(0))
        return builder.zext(builder.bitcast(are_true, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(REAL), emit


@kernel_of_short_loops_inlined
def dot(one: Any, other: Any) -> float:
    """Return the scalar product of two rows in blocks."""
    total: Any = 0.0
    for block in range(len(one)):
        total += one[block] * other[block]
    return lane_total(total)
