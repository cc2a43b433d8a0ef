"""The gain of the first reflection off the walls.

Each wall is integrated in vertical columns. A column's ends are found exactly, as the part that
lies inside both the receiver's view and the lamp's beam, and above any shadow, so the
integrand has no jump. Gauss panels are halved until each is
small against its distance from the lamp and from the receiver, which tames the two peaks.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.optics.diffuse import diffuse_gain, has_diffuse_light
from vlcgui.optics.geometry import SOLID, Optics, bodies_beside
from vlcgui.optics.patterns import measured_intensity
from vlcgui.optics.shadows import gather_shades, shadow_top_m


def _gauss_rule(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


_ALONG_NODES, _ALONG_WEIGHTS = _gauss_rule(4)
_UP_NODES, _UP_WEIGHTS = _gauss_rule(5)
_PANEL_RAD = 1.3  # the widest angle that a panel may fill, seen from the lamp or the receiver
_MEASURED_PANEL_RAD = 0.15
_NOBODY = np.empty((0, SOLID))
_TICKS = 2**24  # panels are counted in whole ticks, so a mirrored room gets mirrored panels
_DARK = 1e-9  # a beam ends where it has fallen to this share of its peak
_NEAREST_M = 1e-3  # on the wall itself the integrand vanishes although its limit does not


class _Cone(NamedTuple):
    """A beam or a view in a wall's frame: along the wall, out from it, and up."""

    along_m: float
    out_m: float
    up_m: float
    axis_along: float
    axis_out: float
    axis_up: float
    cos_edge: float
    panel_rad: float


class _Real(NamedTuple):
    """What a real room adds. In the paper's box it is None, and numba compiles all that away."""

    pattern: Floats
    solids: Floats  # the last is the receiver's holder, if there are `bodies`
    bodies: Floats
    shades: Floats  # the solids that matter now, in the wall's frame: the lamp's, then the view's
    spans: Floats  # where along the wall their shadows start and end
    counts: Ints  # where in `shades` the lamp's end, and where the view's
    azimuth: Floats  # [1]: the lamp's, in the wall's frame


def reflected_gain(optics: Optics, receiver_poses: Floats, are_held: bool = False) -> Floats:
    """The gain [receiver, AP] of all reflected light. A holder shades only their own receiver.

    Off the walls once (Li et al., eq. 2), for ψ ≤ ψ_F:
    dh = (m+1) A / (2π² l₁² l₂²) · ρ dA · cosᵐφ cos β₁ cos β₂ · T · g · cos ψ.
    """
    gain = np.zeros((len(receiver_poses), len(optics.lamp_poses)))
    bodies = bodies_beside(receiver_poses) if are_held else _NOBODY
    for lamps, pattern in (
        optics.lamp_groups() if optics.wall_reflectance and optics.bounces else ()
    ):
        real = None
        if optics.solids is not None:
            solids = np.vstack([optics.solids, bodies[:1]])
            scratch = (np.empty((2 * len(solids), SOLID)), np.empty(4 * len(solids)))
            real = _Real(pattern, solids, bodies, *scratch, np.zeros(2, np.int64), np.zeros(1))
        room = (optics.cos_half_fov, optics.walls_m, optics.wall_height_m)
        _add_walls(optics.lamp_poses, optics.lamp_orders, lamps, receiver_poses, *room, real, gain)
    gain *= optics.wall_reflectance * optics.collecting_area_m2 / math.pi
    if has_diffuse_light(optics):
        gain += diffuse_gain(optics, receiver_poses, bodies)
    return gain


@kernel
def _add_walls(
    lamps: Floats,
    orders: Floats,
    chosen: Ints,
    receivers: Floats,
    cos_half_fov: float,
    walls_m: Floats,
    height_m: float,
    real: _Real | None,
    total: Floats,
) -> None:
    is_measured = False
    if real is not None:
        is_measured = real.pattern.size > 0
    facing, highest_m, lowest_m = np.empty(len(receivers), np.int64), 0.0, height_m
    for i in chosen:
        # A Lambertian lamp that faces straight down lights nothing above itself.
        highest_m = max(
            highest_m, lamps[i, 2] if lamps[i, 5] == -1 and not is_measured else height_m
        )
    for wall in walls_m:
        length_m, seeing = math.hypot(wall[2] - wall[0], wall[3] - wall[1]), 0
        for j in range(len(receivers)):
            view = _cone(receivers[j], wall, cos_half_fov, _PANEL_RAD, _NEAREST_M)
            left_m, right_m = _row(view, highest_m)
            # Facing straight up, the view widens with height: no row below is in view either.
            if view.out_m > 0 and (left_m < right_m or view.axis_up != 1):
                facing[seeing], lowest_m = j, min(lowest_m, view.up_m if view.axis_up == 1 else 0.0)
                seeing += 1
        for i in chosen:
            order = orders[i]
            cos_edge, panel_rad = _DARK ** (1 / order), _PANEL_RAD / max(1.0, order**0.5)
            if is_measured:
                cos_edge, panel_rad = -1.0, _MEASURED_PANEL_RAD
            beam = _cone(lamps[i], wall, cos_edge, panel_rad, 0.0)
            if beam.out_m < 1e-9:  # a lamp in the wall's plane does not light it
                continue
            top_m = min(height_m, beam.up_m) if beam.axis_up == -1 and not is_measured else height_m
            if real is not None:
                standing = real.solids[: len(real.solids) - min(1, len(real.bodies))]
                real.counts[0] = gather_shades(
                    standing, wall, lamps[i], lowest_m, 0.0, real.shades, real.spans, 0
                )
                real.azimuth[0] = lamps[i, 6] - math.atan2(wall[3] - wall[1], wall[2] - wall[0])
            for j in facing[:seeing]:
                view = _cone(receivers[j], wall, cos_half_fov, _PANEL_RAD, _NEAREST_M)
                if real is not None:
                    _shade_view(real, wall, receivers[j], j, cos_half_fov)
                total[j, i] += _wall_integral(beam, order, view, length_m, top_m, real)


@kernel
def _shade_view(
    real: _Real, wall: Floats, pose: Floats, receiver: int, cos_half_fov: float
) -> None:
    for column in range(SOLID if len(real.bodies) else 0):
        real.solids[-1, column] = real.bodies[receiver, column]
    lowest_m, cos_edge = (pose[2], cos_half_fov) if pose[5] == 1 else (0.0, 0.0)
    real.counts[1] = gather_shades(
        real.solids, wall, pose, lowest_m, cos_edge, real.shades, real.spans, real.counts[0]
    )


@kernel
def _cone(pose: Floats, wall: Floats, cos_edge: float, panel_rad: float, nearest_m: float) -> _Cone:
    length_m = math.sqrt((wall[2] - wall[0]) ** 2 + (wall[3] - wall[1]) ** 2)
    tx, ty = (wall[2] - wall[0]) / length_m, (wall[3] - wall[1]) / length_m
    x_m, y_m = pose[0] - wall[0], pose[1] - wall[1]
    out_m = y_m * tx - x_m * ty
    if out_m > -1e-9:  # else it is behind the wall
        out_m = max(out_m, nearest_m)
    axis_along, axis_out = pose[3] * tx + pose[4] * ty, pose[4] * tx - pose[3] * ty
    return _Cone(
        x_m * tx + y_m * ty, out_m, pose[2], axis_along, axis_out, pose[5], cos_edge, panel_rad
    )


@kernel
def _wall_integral(
    beam: _Cone, order: float, view: _Cone, length_m: float, top_m: float, real: _Real | None
) -> float:
    """Integrate piece by piece, cut where the edge of the view meets the wall's top or foot,
    and at the sides of shadows."""
    start_m, end_m = 0.0, length_m
    if view.cos_edge > abs(view.axis_up):  # tilted so far that the view has a left and a right edge
        cos_side = math.sqrt(view.cos_edge**2 - view.axis_up**2)
        left_m, right_m = _chord(-view.axis_out, view.axis_along, view.out_m, cos_side)
        start_m, end_m = max(start_m, view.along_m + left_m), min(end_m, view.along_m + right_m)
    cuts_m = _row(view, top_m) + _row(view, 0.0)
    total = 0.0
    while start_m < end_m:
        stop_m = end_m
        for cut_m in cuts_m:
            if start_m < cut_m < stop_m:
                stop_m = cut_m
        if real is not None:
            for cut_m in real.spans[: 2 * real.counts[1]]:
                if start_m < cut_m < stop_m:
                    stop_m = cut_m
        low_m, high_m, _, _ = _column(view, (start_m + stop_m) / 2)
        if max(low_m, 0.0) < min(high_m, top_m):
            total += _piece_integral(beam, order, view, start_m, stop_m - start_m, top_m, real)
        start_m = stop_m
    return total


@kernel
def _piece_integral(
    beam: _Cone,
    order: float,
    view: _Cone,
    start_m: float,
    span_m: float,
    top_m: float,
    real: _Real | None,
) -> float:
    # A tilted cone's edge can run up the wall and so leave a kink inside the piece.
    widest = _TICKS if beam.axis_up == -1 and view.axis_up == 1 else _TICKS // 8
    if real is not None:  # so can a shadow's
        widest = min(widest, _TICKS // 4) if real.counts[1] else widest
    total, done = 0.0, 0
    while done < _TICKS:
        ticks = min(
            widest,
            _panel(done, span_m, beam.along_m - start_m, beam.out_m, beam.panel_rad),
            _panel(done, span_m, view.along_m - start_m, view.out_m, view.panel_rad),
        )
        for k in range(len(_ALONG_NODES)):
            along_m = start_m + span_m * (done + ticks * _ALONG_NODES[k]) / _TICKS
            total += (
                ticks
                * _ALONG_WEIGHTS[k]
                * _column_integral(beam, order, view, along_m, top_m, real)
            )
        done += ticks
    return total * span_m / _TICKS * beam.out_m * view.out_m


@kernel
def _column_integral(
    beam: _Cone, order: float, view: _Cone, along_m: float, top_m: float, real: _Real | None
) -> float:
    lit_low_m, lit_high_m, beam_off_m, beam_lean_m = _column(beam, along_m)
    seen_low_m, seen_high_m, view_off_m, view_lean_m = _column(view, along_m)
    low_m = max(lit_low_m, seen_low_m, 0.0)
    if real is not None:
        shades, (middle, last) = real.shades, real.counts
        unlit_m = shadow_top_m(shades, 0, middle, beam.along_m, beam.out_m, beam.up_m, along_m, 0.0)
        unseen_m = shadow_top_m(
            shades, middle, last, view.along_m, view.out_m, view.up_m, along_m, 0.0
        )
        low_m = max(low_m, unlit_m, unseen_m)
    span_m = min(lit_high_m, seen_high_m, top_m) - low_m
    if not span_m > 0:
        return 0.0
    total, done = 0.0, 0
    while done < _TICKS:
        ticks = min(
            _panel(done, span_m, beam.up_m - low_m, beam_off_m, beam.panel_rad),
            _panel(done, span_m, view.up_m - low_m, view_off_m, view.panel_rad),
        )
        for k in range(len(_UP_NODES)):
            up_m = low_m + span_m * (done + ticks * _UP_NODES[k]) / _TICKS
            beam_rise_m, view_rise_m = up_m - beam.up_m, up_m - view.up_m
            l1_squared = beam_off_m**2 + beam_rise_m**2
            l2_squared = view_off_m**2 + view_rise_m**2
            l1 = math.sqrt(l1_squared)
            cos_phi = max(0.0, beam_lean_m + beam.axis_up * beam_rise_m) / l1
            l2_cos_psi = view_lean_m + view.axis_up * view_rise_m
            intensity = (order + 1) / (2 * math.pi) * math.exp(order * math.log(cos_phi))
            if real is not None:  # noqa: SIM102 (numba prunes only a plain test for None)
                if real.pattern.size:
                    axis = (beam.axis_along, beam.axis_out, beam.axis_up, real.azimuth[0])
                    ray = (along_m - beam.along_m, -beam.out_m, beam_rise_m)
                    intensity = measured_intensity(real.pattern, *axis + ray)
            value = intensity * l2_cos_psi / (l1 * l1_squared * l2_squared**2)
            total += ticks * _UP_WEIGHTS[k] * value
        done += ticks
    return total * span_m / _TICKS


@kernel
def _panel(done: int, span_m: float, peak_m: float, off_m: float, panel_rad: float) -> int:
    """The width in ticks of the next panel, for a source `off_m` beside the point `peak_m`."""
    ticks = done & -done if done else _TICKS
    while ticks > 1:
        middle_m = span_m * (done + ticks / 2) / _TICKS
        if (span_m * ticks / _TICKS) ** 2 <= panel_rad**2 * ((middle_m - peak_m) ** 2 + off_m**2):
            break
        ticks //= 2
    return ticks


@kernel
def _column(cone: _Cone, along_m: float) -> tuple[float, float, float, float]:
    """The heights between which a column is inside the cone; its distance, and that on the axis."""
    aside_m = along_m - cone.along_m
    off_m = math.sqrt(aside_m**2 + cone.out_m**2)
    lean_m = cone.axis_along * aside_m - cone.axis_out * cone.out_m
    low_m, high_m = _chord(lean_m / off_m, cone.axis_up, off_m, cone.cos_edge)
    return cone.up_m + low_m, cone.up_m + high_m, off_m, lean_m


@kernel
def _row(cone: _Cone, up_m: float) -> tuple[float, float]:
    """From where to where the wall's horizontal line at `up_m` is inside the cone."""
    rise_m = up_m - cone.up_m
    off_m = math.sqrt(rise_m**2 + cone.out_m**2)
    lean_m = cone.axis_up * rise_m - cone.axis_out * cone.out_m
    left_m, right_m = _chord(lean_m / off_m, cone.axis_along, off_m, cone.cos_edge)
    return cone.along_m + left_m, cone.along_m + right_m


@kernel
def _chord(towards: float, along: float, off_m: float, cos_edge: float) -> tuple[float, float]:
    """The interval of a line inside a cone, measured from the line's point nearest the apex.

    `towards` and `along` are the axis's components towards that point and along the line.
    An empty interval is (inf, -inf).
    """
    if cos_edge < 0:  # a luminaire may shine everywhere
        return -math.inf, math.inf
    spread_squared = towards**2 + along**2 - cos_edge**2
    if spread_squared <= 0:
        return math.inf, -math.inf
    spread = math.sqrt(spread_squared)
    cos_low, cos_high = cos_edge * towards + spread * along, cos_edge * towards - spread * along
    if cos_low <= 0 and cos_high <= 0 and towards <= 0:
        return math.inf, -math.inf
    low_m = off_m * (cos_edge * along - spread * towards) / cos_low if cos_low > 0 else -math.inf
    high_m = off_m * (cos_edge * along + spread * towards) / cos_high if cos_high > 0 else math.inf
    return low_m, high_m
