"""A lamp's beam or a receiver's view, as a flat surface meets it."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, where
from vlcgui.optics.arithmetic import Vector, dot, minus


class Cone(NamedTuple):
    """In a surface's frame: u and v lie in it, and `out` is its normal. On a wall, v is up."""

    u_m: float
    v_m: float
    out_m: float
    axis_u: float
    axis_v: float
    axis_out: float
    cos_edge: float  # below 0, it holds every direction
    panel_rad: float  # the widest angle that a panel of Gauss nodes may fill, seen from the apex


class Column(NamedTuple):
    """A surface's line at one u, or its lines at eight, seen from a cone's apex."""

    low_m: Lanes  # between these v it is inside the cone
    high_m: Lanes
    off_m: Lanes  # the distance to its nearest point
    lean_m: Lanes  # the part of that which is along the axis


@kernel_inlined
def cone_on(
    surface: Record, apex_m: Vector, axis: Vector, cos_edge: float, panel_rad: float
) -> Cone:
    from_corner_m = minus(apex_m, surface.corner_m)
    u = surface.u
    v = surface.v
    out = surface.normal
    return Cone(
        dot(from_corner_m, u), dot(from_corner_m, v), dot(from_corner_m, out),
        dot(axis, u), dot(axis, v), dot(axis, out),
        cos_edge, panel_rad,
    )  # fmt: skip


@kernel_inlined
def column_at(cone: Cone, u_m: Lanes) -> Column:
    aside_m = u_m - cone.u_m
    off_m = math.sqrt(aside_m * aside_m + cone.out_m**2)
    lean_m = cone.axis_u * aside_m - cone.axis_out * cone.out_m
    low_m, high_m = _chord(lean_m / off_m, cone.axis_v, off_m, cone.cos_edge)
    return Column(cone.v_m + low_m, cone.v_m + high_m, off_m, lean_m)


@kernel_without_heap
def row_at(cone: Cone, v_m: float) -> tuple[float, float]:
    """Between which u the surface's line at that v is inside the cone."""
    rise_m = v_m - cone.v_m
    off_m = math.sqrt(rise_m**2 + cone.out_m**2)
    lean_m = cone.axis_v * rise_m - cone.axis_out * cone.out_m
    left_m, right_m = _chord(lean_m / off_m, cone.axis_u, off_m, cone.cos_edge)
    return cone.u_m + left_m, cone.u_m + right_m


@kernel_without_heap
def sides_of(cone: Cone) -> tuple[float, float]:
    """Between which u the cone meets the surface's plane."""
    if not cone.cos_edge > abs(cone.axis_v):
        return -math.inf, math.inf
    cos_side = math.sqrt(cone.cos_edge**2 - cone.axis_v**2)
    left_m, right_m = _chord(-cone.axis_out, cone.axis_u, cone.out_m, cos_side)
    return cone.u_m + left_m, cone.u_m + right_m


@kernel_inlined
def _chord(towards: Lanes, along: float, off_m: Lanes, cos_edge: float) -> tuple[Lanes, Lanes]:
    """The interval of a line inside a cone, measured from the line's point nearest the apex.

    `towards` and `along` are the axis's components towards that point and along the line.
    An empty interval is (inf, -inf).
    """
    spread_squared = towards * towards + along**2 - cos_edge**2
    spread = math.sqrt(abs(spread_squared))
    cos_low = cos_edge * towards + spread * along
    cos_high = cos_edge * towards - spread * along
    low_m = where(cos_low > 0, off_m * (cos_edge * along - spread * towards) / cos_low, -math.inf)
    high_m = where(cos_high > 0, off_m * (cos_edge * along + spread * towards) / cos_high, math.inf)
    is_empty = (spread_squared <= 0) | ((cos_low <= 0) & (cos_high <= 0) & (towards <= 0))
    return (
        where(cos_edge < 0, -math.inf, where(is_empty, math.inf, low_m)),
        where(cos_edge < 0, math.inf, where(is_empty, -math.inf, high_m)),
    )


def gauss_rule(order: int) -> tuple[Floats, Floats]:
    """Return the nodes and the weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_packets(order: int) -> tuple[Floats, Floats]:
    """Return that rule with a node for each lane. Those to spare have no weight."""
    nodes, weights = gauss_rule(order)
    return np.pad(nodes, (0, LANES - order), "edge"), np.pad(weights, (0, LANES - order))
