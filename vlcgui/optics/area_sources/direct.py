"""The direct light of area sources, with its soft shadows.

The gain is the mean of a point lamp's gain over the face. The face is cut into panels that look
small from the receiver, beside the width of the beam. Each panel gets a Gauss rule, or in a
penumbra a lattice of points, each with a shadow ray of its own.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record, Records
from vlcgui._checkpoint import in_chunks
from vlcgui._kernel import kernel_inlined, kernel_of_short_loops
from vlcgui.optics.area_sources.penumbra import IN_THE_UMBRA, Face, find_shading
from vlcgui.optics.arithmetic import Vector, along, dot, minus, vector
from vlcgui.optics.direct import los_gain
from vlcgui.optics.lamps import Lamps, quick_intensity
from vlcgui.optics.setting import Optics
from vlcgui.optics.solids import NOBODY, is_blocked, solids_of

_PANEL_SHARE = 0.5  # of a lamp's `panel_rad`, which is for four Gauss nodes each way and not two
_THIN_SHARE = 0.15  # of the widest panel; across less than this, one node is enough
_GAUSS_OFFSET = 1 / math.sqrt(12)  # of the two nodes from a panel's middle, as a share of its side
_NEAREST_M = 1e-6  # no panel is made for a smaller distance, so that their number stays finite
_SHADOW_RAYS = 140  # at least, over a face; more are more accurate, and take longer
_FEWEST_SEEN = 60  # rays; if fewer arrive, each counts for too much, and the face gets more
_SEEN_NEXT_TIME = 120  # it then gets so many that about this number arrive
_MOST_SHADOW_RAYS = 1500  # which bounds the time at the very edge of an umbra
_SMALLEST_LATTICE = (8, 13)  # of a panel: its step and its count, both Fibonacci numbers
_LINKS_PER_CHECK = 20_000  # between two checkpoints


class _Sight(NamedTuple):
    """A receiver's view of one lamp. The steps from the lamp to it are in the lamp's own frame."""

    at_m: Vector
    ahead_m: float
    side_m: float
    down_m: float


class _Panel(NamedTuple):
    """A rectangle on a face, from the face's centre: u is along C0, and v along C90."""

    u_m: float
    v_m: float
    length_m: float
    width_m: float


def los_gain_of_faces(meter: Optics, receivers: Records) -> tuple[Floats, Floats]:
    """Return what `los_gain` does, but with the whole face of each lamp that has one.

    Optics with faces are those of a lux meter, whose gain is the illuminance per lumen. It must
    face straight up.
    """
    gain, distance_m = los_gain(meter, receivers)
    sizes_m = meter.face_sizes_m
    if sizes_m is None or not meter.has_faces:
        return gain, distance_m
    solids = solids_of(meter.room, meter.obstacles, are_for_faces=True)
    shading = np.empty_like(solids)

    def work(chunk: slice) -> None:
        _fill_gains(meter.lamps, sizes_m, solids, NOBODY, receivers[chunk], shading, gain[chunk])

    in_chunks(
        "Computing direct light", len(receivers), 1 + _LINKS_PER_CHECK // meter.lamp_count, work
    )
    return gain, distance_m


@kernel_of_short_loops
def _fill_gains(
    lamps: Lamps,
    sizes_m: Floats,
    solids: Records,
    nobody: Floats,
    receivers: Records,
    shading: Records,
    gain: Floats,
) -> None:
    """Write the gains [receiver, lamp] of the lamps that have a size. `shading` is scratch."""
    for i in range(len(lamps.each)):
        lamp = lamps.each[i]
        length_m = sizes_m[i, 0]
        width_m = sizes_m[i, 1]
        if length_m == 0:
            continue
        face = Face(
            vector(lamp.position_m),
            along((0.0, 0.0, 0.0), length_m / 2, lamp.ahead),
            along((0.0, 0.0, 0.0), width_m / 2, lamp.side),
        )
        for j in range(len(receivers)):
            gain[j, i] = 0.0
            sight = _sight_of(lamp, receivers[j])
            lit = _part_that_shines_on(lamp, length_m, width_m, sight)
            if lit.length_m <= 0 or lit.width_m <= 0:
                continue
            count = find_shading(solids, nobody, face, sight.at_m, shading)
            if count == IN_THE_UMBRA:
                continue
            rays = _SHADOW_RAYS
            for _ in range(2):
                total, seen = _integral(
                    lamp, lamps.patterns, shading[:count], nobody, sight, lit, rays
                )
                gain[j, i] = total / (length_m * width_m)
                if not 0 < seen < _FEWEST_SEEN:
                    break
                rays = min(_MOST_SHADOW_RAYS, _SHADOW_RAYS * _SEEN_NEXT_TIME // seen)


@kernel_inlined
def _sight_of(lamp: Record, receiver: Record) -> _Sight:
    ray = minus(receiver.position_m, lamp.position_m)
    return _Sight(
        vector(receiver.position_m),
        dot(ray, lamp.ahead),
        dot(ray, lamp.side),
        dot(ray, lamp.axis),
    )


@kernel_inlined
def _part_that_shines_on(lamp: Record, length_m: float, width_m: float, sight: _Sight) -> _Panel:
    """Return the part of the face that is above the receiver, and whose beam may hold it.

    That part may have no area.
    """
    reach_m = math.inf
    if lamp.cos_edge >= 0:
        tangent = math.sqrt(1 - lamp.cos_edge**2) / max(lamp.cos_edge, 1e-12)
        reach_m = lamp.beam_sign * sight.down_m * tangent
    first_u_m = max(-length_m / 2, sight.ahead_m - reach_m)
    last_u_m = min(length_m / 2, sight.ahead_m + reach_m)
    first_v_m = max(-width_m / 2, sight.side_m - reach_m)
    last_v_m = min(width_m / 2, sight.side_m + reach_m)
    rise = lamp.ahead[2]  # along u; a face is level along v
    above_m = lamp.position_m[2] - sight.at_m[2]
    if rise > 0:
        first_u_m = max(first_u_m, -above_m / rise)
    elif rise < 0:
        last_u_m = min(last_u_m, -above_m / rise)
    elif above_m < _NEAREST_M:
        last_u_m = first_u_m
    return _Panel(first_u_m, first_v_m, last_u_m - first_u_m, last_v_m - first_v_m)


@kernel_of_short_loops
def _integral(
    lamp: Record,
    patterns: Floats,
    shading: Records,
    nobody: Floats,
    sight: _Sight,
    lit: _Panel,
    rays: int,
) -> tuple[float, int]:
    """Return the integral of the gain over the `lit` part, and how many shadow rays arrived.

    About so many `rays` are cast, if there are any solids `shading` it.
    """
    panel_rad = _PANEL_SHARE * lamp.panel_rad
    rays_per_m2 = rays / (lit.length_m * lit.width_m)
    aside_m = _gap_m(sight.side_m, lit.v_m, lit.width_m)
    total = 0.0
    seen = 0
    length_left_m = lit.length_m
    while length_left_m > 0:
        u_m = lit.u_m + lit.length_m - length_left_m
        length_m, u_nodes = _next_side(
            sight.ahead_m - u_m, aside_m**2 + sight.down_m**2, length_left_m, panel_rad
        )
        off_m2 = _gap_m(sight.ahead_m, u_m, length_m) ** 2 + sight.down_m**2
        width_left_m = lit.width_m
        while width_left_m > 0:
            v_m = lit.v_m + lit.width_m - width_left_m
            width_m, v_nodes = _next_side(sight.side_m - v_m, off_m2, width_left_m, panel_rad)
            panel = _Panel(u_m, v_m, length_m, width_m)
            if len(shading):
                fewest = rays_per_m2 * length_m * width_m
                mean, arrived = _lattice_mean(lamp, patterns, shading, nobody, sight, panel, fewest)
                seen += arrived
            else:
                mean = _gauss_mean(lamp, patterns, sight, panel, u_nodes, v_nodes)
            total += mean * length_m * width_m
            width_left_m -= width_m
        length_left_m -= length_m
    return total, seen


@kernel_inlined
def _gap_m(place_m: float, start_m: float, length_m: float) -> float:
    """Return how far a place lies outside an interval."""
    return max(0.0, start_m - place_m, place_m - start_m - length_m)


@kernel_inlined
def _next_side(to_foot_m: float, off_m2: float, left_m: float, rad: float) -> tuple[float, int]:
    """Return the side of the next panel along a line, and its number of Gauss nodes.

    The line has `left_m` to go. It passes the receiver after `to_foot_m`, at the squared distance
    `off_m2`. The side is an equal share of what is left, and looks no wider than `rad`.
    """
    roughly_m = min(left_m, rad * math.sqrt(to_foot_m**2 + off_m2))
    distance_m = math.sqrt(_gap_m(to_foot_m, 0.0, roughly_m) ** 2 + off_m2)
    widest_m = rad * max(distance_m, _NEAREST_M)
    side_m = left_m if left_m <= widest_m else left_m / math.ceil(left_m / widest_m)
    return side_m, 1 if side_m < _THIN_SHARE * widest_m else 2


@kernel_inlined
def _gauss_mean(
    lamp: Record, patterns: Floats, sight: _Sight, panel: _Panel, u_nodes: int, v_nodes: int
) -> float:
    """Return the mean gain over a panel that nothing hides, from one or two nodes each way."""
    total = 0.0
    for a in range(1 - u_nodes, u_nodes, 2):
        for b in range(1 - v_nodes, v_nodes, 2):
            u_m = panel.u_m + (0.5 + a * _GAUSS_OFFSET) * panel.length_m
            v_m = panel.v_m + (0.5 + b * _GAUSS_OFFSET) * panel.width_m
            total += _gain_from(lamp, patterns, sight, u_m, v_m)
    return total / (u_nodes * v_nodes)


@kernel_inlined
def _lattice_mean(
    lamp: Record,
    patterns: Floats,
    shading: Records,
    nobody: Floats,
    sight: _Sight,
    panel: _Panel,
    fewest: float,
) -> tuple[float, int]:
    """Return the mean gain over a panel, and how many of its points the receiver sees.

    The points are the smallest Fibonacci lattice that has at least the `fewest`.
    """
    step, count = _SMALLEST_LATTICE
    while count < fewest:
        step, count = count, step + count
    total = 0.0
    seen = 0
    row = 0
    for n in range(count):
        u_m = panel.u_m + (n + 0.5) / count * panel.length_m
        v_m = panel.v_m + (row + 0.5) / count * panel.width_m
        row += step if row + step < count else step - count
        start_m = along(along(lamp.position_m, u_m, lamp.ahead), v_m, lamp.side)
        if not is_blocked(shading, nobody, start_m, minus(sight.at_m, start_m)):
            total += _gain_from(lamp, patterns, sight, u_m, v_m)
            seen += 1
    return total / count, seen


@kernel_inlined
def _gain_from(lamp: Record, patterns: Floats, sight: _Sight, u_m: float, v_m: float) -> float:
    """Return I cos ψ / l², for the point (u, v) of the face."""
    ahead_m = sight.ahead_m - u_m
    side_m = sight.side_m - v_m
    l_m = max(math.sqrt(ahead_m**2 + side_m**2 + sight.down_m**2), _NEAREST_M)
    above_m = lamp.position_m[2] + u_m * lamp.ahead[2] - sight.at_m[2]
    intensity = quick_intensity(lamp, patterns, ahead_m, side_m, sight.down_m, l_m)
    return float(intensity * above_m / (l_m * l_m * l_m))
