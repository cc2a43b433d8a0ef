"""Shadow polygons: what the prisms hide of a surface from an eye, in the surface's (u, v).

The eye is a lamp or a receiver. A prism hides its shadow volume: all that is behind its near faces,
and within the planes that run from the eye through its silhouette. So its shadow is the surface's
rectangle, clipped by each of those planes, and is convex.
"""

import math

import numpy as np

from vlcgui._arrays import Ints, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import Lanes, where
from vlcgui._lanes.packets import in_all_lanes
from vlcgui.optics.arithmetic import Vector, along, dot, minus, vector
from vlcgui.optics.interior import ROUND_SIDES, SKIN_M, Interior

_MOST_CORNERS = ROUND_SIDES + 12  # each cut adds at most one
SHADOW = np.dtype(
    [
        ("left_m", float),
        ("right_m", float),
        ("bottom_m", float),
        ("top_m", float),
        ("corners", np.int64),
        ("u_m", float, _MOST_CORNERS),
        ("v_m", float, _MOST_CORNERS),
    ]
)


@kernel_without_heap
def add_shadows(
    solids: Interior, candidates: Ints, surface: Record, eye_m: Vector, shadows: Records, count: int
) -> int:
    """Write the shadows of the candidate prisms from `count` on, and return the new count.

    `shadows` must have room for one more, which is used as scratch.
    """
    middle_m = along(
        along(surface.corner_m, surface.u_length_m / 2, surface.u),
        surface.v_length_m / 2,
        surface.v,
    )
    is_level = surface.v[2] == 0
    reach_m = math.hypot(surface.u_length_m, surface.v_length_m if is_level else 0.0) / 2
    lowest_m = min(eye_m[2], surface.corner_m[2])
    for number in candidates:
        prism = solids.prisms[number]
        if prism.height_m > lowest_m and _is_between(prism, eye_m, middle_m, reach_m):
            count += _cast_shadow(
                prism, solids.surfaces, surface, eye_m, shadows[count], shadows[count + 1]
            )
    return count


@kernel_inlined
def extent_at(shadow: Record, u_m: Lanes) -> tuple[Lanes, Lanes]:
    """Return from which v to which a shadow covers the lines at those u."""
    low_m = in_all_lanes(math.inf)
    high_m = in_all_lanes(-math.inf)
    before = shadow.corners - 1
    for n in range(shadow.corners):
        u0_m = shadow.u_m[before]
        u1_m = shadow.u_m[n]
        is_crossed = (min(u0_m, u1_m) < u_m) & (u_m <= max(u0_m, u1_m))
        slope = (shadow.v_m[n] - shadow.v_m[before]) / (u1_m - u0_m)
        v_m = shadow.v_m[before] + (u_m - u0_m) * slope
        low_m = where(is_crossed, min(low_m, v_m), low_m)
        high_m = where(is_crossed, max(high_m, v_m), high_m)
        before = n
    return low_m, high_m


@kernel_inlined
def _is_between(prism: Record, eye_m: Vector, middle_m: Vector, reach_m: float) -> bool:
    """Return whether a prism may stand between the eye and a surface, seen from above.

    The surface lies within `reach_m` of its middle. The test is rough, and errs only towards yes.
    """
    dx = middle_m[0] - eye_m[0]
    dy = middle_m[1] - eye_m[1]
    x = prism.x_m - eye_m[0]
    y = prism.y_m - eye_m[1]
    share = min(1.0, max(0.0, (x * dx + y * dy) / (dx * dx + dy * dy + 1e-300)))
    return (x - share * dx) ** 2 + (y - share * dy) ** 2 <= (prism.radius_m + reach_m) ** 2


@kernel_without_heap
def _cast_shadow(
    prism: Record, surfaces: Records, surface: Record, eye_m: Vector, shadow: Record, spare: Record
) -> bool:
    """Write the prism's shadow on the surface, and return whether it has any area."""
    _start_as_rectangle(shadow, surface)
    sides = surfaces[prism.first_side : prism.first_side + prism.sides]
    if len(sides) == 1 and not _faces(sides[0], eye_m):  # light from there has met another wall
        return False
    _cut_at_upright_edges(shadow, spare, surface, sides, eye_m)  # first: it mostly leaves nothing
    _cut_at_faces_and_top(shadow, spare, surface, sides, prism.height_m, eye_m)
    if not shadow.corners:
        return False
    _fill_bounds(shadow)
    return min(shadow.right_m - shadow.left_m, shadow.top_m - shadow.bottom_m) > 4 * SKIN_M


@kernel_inlined
def _start_as_rectangle(shadow: Record, surface: Record) -> None:
    """Make the shadow a little larger than the surface, so that no rim of that stays lit."""
    shadow.corners = 4
    for n in range(4):
        shadow.u_m[n] = surface.u_length_m + SKIN_M if n in (1, 2) else -SKIN_M
        shadow.v_m[n] = surface.v_length_m + SKIN_M if n > 1 else -SKIN_M


@kernel_inlined
def _cut_at_upright_edges(
    shadow: Record, spare: Record, surface: Record, sides: Records, eye_m: Vector
) -> None:
    """Keep what lies between the planes from the eye through the two sides of the silhouette."""
    is_wall = len(sides) == 1
    skin_m = SKIN_M if is_wall else 0.0  # an obstacle's sides have theirs already
    for n in range(len(sides)):
        side = sides[n]
        if _faces(side, eye_m):
            if is_wall or not _faces(sides[n - 1], eye_m):
                to_m = minus(along(side.corner_m, -skin_m, side.u), eye_m)
                _cut(shadow, spare, surface, eye_m, (to_m[1], -to_m[0], 0.0))
            if is_wall or not _faces(sides[(n + 1) % len(sides)], eye_m):
                to_m = minus(along(side.corner_m, side.u_length_m + skin_m, side.u), eye_m)
                _cut(shadow, spare, surface, eye_m, (-to_m[1], to_m[0], 0.0))


@kernel_inlined
def _cut_at_faces_and_top(
    shadow: Record, spare: Record, surface: Record, sides: Records, height_m: float, eye_m: Vector
) -> None:
    """Keep what lies behind the faces that the eye sees, and under the top of the silhouette."""
    rise_m = height_m - eye_m[2]
    if rise_m < 0:
        _cut(shadow, spare, surface, (0.0, 0.0, height_m), (0.0, 0.0, -1.0))
    for side in sides:
        if not shadow.corners:
            return
        x = side.normal[0]
        y = side.normal[1]
        out_m = dot(minus(eye_m, side.corner_m), side.normal)
        if out_m > 0:
            _cut(shadow, spare, surface, vector(side.corner_m), (-x, -y, 0.0))
        # Its top edge is in the silhouette if the eye sees either this side or the top, not both.
        if math.isfinite(rise_m) and (out_m > 0) != (rise_m < 0):
            sign = 1.0 if out_m > 0 else -1.0
            inwards = (-sign * rise_m * x, -sign * rise_m * y, -sign * out_m)
            _cut(shadow, spare, surface, eye_m, inwards)


@kernel_inlined
def _fill_bounds(shadow: Record) -> None:
    """Write the rectangle that holds the shadow's corners."""
    shadow.left_m = math.inf
    shadow.right_m = -math.inf
    shadow.bottom_m = math.inf
    shadow.top_m = -math.inf
    for n in range(shadow.corners):
        shadow.left_m = min(shadow.left_m, shadow.u_m[n])
        shadow.right_m = max(shadow.right_m, shadow.u_m[n])
        shadow.bottom_m = min(shadow.bottom_m, shadow.v_m[n])
        shadow.top_m = max(shadow.top_m, shadow.v_m[n])


@kernel_inlined
def _faces(side: Record, eye_m: Vector) -> bool:
    return dot(minus(eye_m, side.corner_m), side.normal) > 0


@kernel_without_heap
def _cut(shadow: Record, spare: Record, surface: Record, point_m: Vector, inwards: Vector) -> None:
    """Clip a shadow to what lies strictly on the `inwards` side of a plane through the point.

    This is one step of the Sutherland–Hodgman algorithm.
    """
    a = dot(surface.u, inwards)
    b = dot(surface.v, inwards)
    c = dot(minus(surface.corner_m, point_m), inwards)
    count = 0
    for n in range(shadow.corners):
        count += a * shadow.u_m[n] + b * shadow.v_m[n] + c > 0
    if count == 0 or count == shadow.corners:  # most planes pass it by
        shadow.corners = count
        return
    count = 0
    u0_m = shadow.u_m[shadow.corners - 1]
    v0_m = shadow.v_m[shadow.corners - 1]
    before = a * u0_m + b * v0_m + c
    for n in range(shadow.corners):
        u_m = shadow.u_m[n]
        v_m = shadow.v_m[n]
        depth = a * u_m + b * v_m + c
        if (depth > 0) != (before > 0) and count < _MOST_CORNERS:
            share = before / (before - depth)
            spare.u_m[count] = u0_m + share * (u_m - u0_m)
            spare.v_m[count] = v0_m + share * (v_m - v0_m)
            count += 1
        if depth > 0 and count < _MOST_CORNERS:
            spare.u_m[count] = u_m
            spare.v_m[count] = v_m
            count += 1
        u0_m = u_m
        v0_m = v_m
        before = depth
    shadow.corners = count
    for n in range(count):
        shadow.u_m[n] = spare.u_m[n]
        shadow.v_m[n] = spare.v_m[n]
