"""A lamp's beam or a receiver's view as a cone on a flat surface, and the Gauss rules."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, where
from vlcgui.optics.arithmetic import Vector, dot, minus


class Cone(NamedTuple):
    """A cone in a surface's frame: u and v lie in the surface, and `out` is its normal.

    On a wall, v is up.
    """

    u_m: float  # of its apex
    v_m: float
    out_m: float
    axis_u: float
    axis_v: float
    axis_out: float
    cos_edge: float  # below 0, it holds every direction
    panel_rad: float  # the widest angle that a panel of Gauss nodes may fill, seen from the apex


class ConeColumn(NamedTuple):
    """A surface's line at one u, or its lines at eight, seen from a cone's apex."""

    low_m: Lanes  # between these v it is inside the cone
    high_m: Lanes
    off_m: Lanes  # the distance to its nearest point
    lean_m: Lanes  # the component of that distance along the axis


@kernel_inlined
def cone_on(
    surface: Record, apex_m: Vector, axis: Vector, cos_edge: float, panel_rad: float
) -> Cone:
    """Return the cone with that apex and axis, in the surface's frame."""
    from_corner_m = minus(apex_m, surface.corner_m)
    u = surface.u
    v = surface.v
    out = surface.normal
    return Cone(
        u_m=dot(from_corner_m, u),
        v_m=dot(from_corner_m, v),
        out_m=dot(from_corner_m, out),
        axis_u=dot(axis, u),
        axis_v=dot(axis, v),
        axis_out=dot(axis, out),
        cos_edge=cos_edge,
        panel_rad=panel_rad,
    )


@kernel_inlined
def column_at(cone: Cone, u_m: Lanes) -> ConeColumn:
    """Return where the surface's line at that u is inside the cone, and how far off it is."""
    aside_m = u_m - cone.u_m
    off_m = math.sqrt(aside_m * aside_m + cone.out_m**2)
    lean_m = cone.axis_u * aside_m - cone.axis_out * cone.out_m
    low_m, high_m = _chord(lean_m / off_m, cone.axis_v, off_m, cone.cos_edge)
    return ConeColumn(low_m=cone.v_m + low_m, high_m=cone.v_m + high_m, off_m=off_m, lean_m=lean_m)


@kernel_without_heap
def row_at(cone: Cone, v_m: float) -> tuple[float, float]:
    """Return between which u the surface's line at that v is inside the cone."""
    rise_m = v_m - cone.v_m
    off_m = math.sqrt(rise_m**2 + cone.out_m**2)
    lean_m = cone.axis_v * rise_m - cone.axis_out * cone.out_m
    left_m, right_m = _chord(lean_m / off_m, cone.axis_u, off_m, cone.cos_edge)
    return cone.u_m + left_m, cone.u_m + right_m


@kernel_without_heap
def sides_of(cone: Cone) -> tuple[float, float]:
    """Return between which u the cone meets the surface's plane."""
    if not cone.cos_edge > abs(cone.axis_v):
        return -math.inf, math.inf
    cos_side = math.sqrt(cone.cos_edge**2 - cone.axis_v**2)
    left_m, right_m = _chord(-cone.axis_out, cone.axis_u, cone.out_m, cos_side)
    return cone.u_m + left_m, cone.u_m + right_m


@kernel_inlined
def _chord(towards: Lanes, along: float, off_m: Lanes, cos_edge: float) -> tuple[Lanes, Lanes]:
    """Return the interval of a line inside a cone, from the line's point nearest the apex.

    `towards` and `along` are the axis's components towards that point and along the line. An empty
    interval is (inf, -inf).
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
    """Return the nodes and the weights of Gauss–Legendre quadrature from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_packets(order: int) -> tuple[Floats, Floats]:
    """Return that rule with a node for each lane. Those to spare have no weight."""
    nodes, weights = gauss_rule(order)
    return np.pad(nodes, (0, LANES - order), "edge"), np.pad(weights, (0, LANES - order))
