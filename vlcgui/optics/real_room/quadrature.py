"""One lamp's light off one surface into one receiver.

h = A T g ρ / π · ∬ I(φ) cos β₁ / l₁² · cos β₂ cos ψ / l₂² du dv, over what is both lit and seen.

Along v, the ends of that are found exactly, so the Gauss rule meets no jump. Along u, the surface
is cut at the corners of shadows and at the edges of the cones, and a panel is halved for as long
as Lobatto's and Simpson's rules disagree. No panel fills a wide angle, seen from either end.
"""

import math
from typing import NamedTuple

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import add_to_bins, dot
from vlcgui.optics.cones import Cone, column_at, gauss_rule, row_at, sides_of
from vlcgui.optics.lamps import quick_intensity
from vlcgui.optics.real_room.shadows import extent_at

_V_NODES, _V_WEIGHTS = gauss_rule(4)
_INNER_LOBATTO = math.sqrt(3 / 7) / 2  # from a panel's middle, in widths
_DISAGREEMENT = 0.015  # allowed between the rules. Lobatto's own error is far smaller
_SHARE_OF_LINK = 0.2  # a faint panel is held to that of this share of the link's gain so far
MOST_HALVINGS = 7
_HAIR_M = 2e-6  # a strip narrower than this is a seam between shadows
_LONG_EDGE_M = 0.2


class Link(NamedTuple):
    surface: Record
    lamp: Record
    patterns: Floats
    beam: Cone
    sight: Cone  # the view; numba takes an attribute of that name for an array's
    ahead: tuple[float, float, float]  # the lamp's frame, in the surface's (u, v, out)
    side: tuple[float, float, float]
    top_m: float  # the v above which the lamp sends nothing
    widest_m: float  # of a panel
    profile: Floats  # the integral by the length of the path, in bins; empty if that is not wanted
    bin_m: float


class Scratch(NamedTuple):
    shadows: Records  # the lamp's and the receiver's, among others
    listed: Ints  # those of this link
    active: Ints  # those over the piece at hand
    hidden_m: Floats  # [interval, 2] along one line
    waiting: Floats  # [panel, 3]: its end, the column there, and how often it was halved


@kernel_without_heap
def extent_in(cone: Cone, u_length_m: float, v_length_m: float) -> tuple[float, float]:
    """Between which u a cone may meet a rectangle."""
    left_m, right_m = sides_of(cone)
    if abs(cone.axis_v) == 1:  # it widens along v, so it is widest at one edge
        left_m, right_m = row_at(cone, v_length_m if cone.axis_v > 0 else 0.0)
    return max(left_m, 0.0), min(right_m, u_length_m)


@kernel_without_heap
def surface_integral(link: Link, scratch: Scratch, shadow_count: int, so_far: float) -> float:
    """The double integral. `so_far` is what the link has from elsewhere, or a floor for it."""
    beam, view, top_m = link.beam, link.sight, link.top_m
    start_m, end_m = extent_in(view, link.surface.u_length_m, top_m)
    lit_m = extent_in(beam, link.surface.u_length_m, top_m)
    start_m, end_m = max(start_m, lit_m[0]), min(end_m, lit_m[1])
    if not start_m < end_m:
        return 0.0
    cuts_m = (
        row_at(view, top_m)
        + row_at(view, 0.0)
        + row_at(beam, link.surface.v_length_m)
        + row_at(beam, 0.0)
    )
    total = 0.0
    while start_m < end_m - _HAIR_M:
        stop_m = end_m
        for cut_m in cuts_m:
            if start_m + _HAIR_M < cut_m < stop_m:
                stop_m = cut_m
        stop_m, active = _piece(scratch, shadow_count, start_m, stop_m)
        if len(link.profile):
            _add_to_profile(link, scratch, active, start_m, stop_m)
        else:
            total += _piece_integral(link, scratch, active, start_m, stop_m, so_far + total)
        start_m = stop_m
    return total


@kernel_inlined
def _piece(scratch: Scratch, shadow_count: int, start_m: float, stop_m: float) -> tuple[float, int]:
    """Where the next sharp corner of a shadow is, and the number of shadows up to there."""
    active, after_m = 0, start_m + _HAIR_M
    for number in scratch.listed[:shadow_count]:
        shadow = scratch.shadows[number]
        if shadow.left_m > after_m:
            stop_m = min(stop_m, shadow.left_m)
        elif shadow.right_m > after_m:
            scratch.active[active], stop_m, before = (
                number,
                min(stop_m, shadow.right_m),
                shadow.corners - 1,
            )
            active += 1
            for n in range(shadow.corners):
                if abs(shadow.v_m[n] - shadow.v_m[before]) > _LONG_EDGE_M:
                    for u_m in (shadow.u_m[n], shadow.u_m[before]):
                        stop_m = u_m if after_m < u_m < stop_m else stop_m
                before = n
    return stop_m, active


@kernel_without_heap
def _piece_integral(
    link: Link, scratch: Scratch, active: int, start_m: float, stop_m: float, so_far: float
) -> float:
    left_m, end_m, waiting = start_m + _HAIR_M, stop_m - _HAIR_M / 2, scratch.waiting
    if left_m >= end_m:
        return 0.0
    total, at_left, depth = 0.0, _column(link, scratch, active, left_m, 0.0), 0
    while depth or left_m < end_m:
        if not depth:
            right_m = _panel_end(
                link,
                left_m,
                end_m,
                link.beam.u_m,
                link.beam.out_m,
                link.sight.u_m,
                link.sight.out_m,
            )
            waiting[0, 0], waiting[0, 1], waiting[0, 2] = (
                right_m,
                _column(link, scratch, active, right_m, 0.0),
                0,
            )
            depth = 1
        right_m, at_right, halvings = (
            waiting[depth - 1, 0],
            waiting[depth - 1, 1],
            waiting[depth - 1, 2],
        )
        width_m, middle_m = right_m - left_m, (left_m + right_m) / 2
        at_middle = _column(link, scratch, active, middle_m, 0.0)
        before = _column(link, scratch, active, middle_m - _INNER_LOBATTO * width_m, 0.0)
        after = _column(link, scratch, active, middle_m + _INNER_LOBATTO * width_m, 0.0)
        lobatto = (
            width_m * (9 * (at_left + at_right) + 49 * (before + after) + 64 * at_middle) / 180
        )
        simpson = width_m * (at_left + at_right + 4 * at_middle) / 6
        # With a kink the two can agree by chance, but then the values lie on no parabola.
        skew = width_m * (2 * _INNER_LOBATTO * (at_right - at_left) - (after - before))
        allowed = _DISAGREEMENT * max(lobatto, _SHARE_OF_LINK * (so_far + total))
        if abs(lobatto - simpson) + abs(skew) / 16 > allowed and halvings < MOST_HALVINGS:
            waiting[depth - 1, 2] = halvings + 1
            waiting[depth, 0], waiting[depth, 1], waiting[depth, 2] = (
                middle_m,
                at_middle,
                halvings + 1,
            )
            depth += 1
        else:
            total, left_m, at_left, depth = total + lobatto, right_m, at_right, depth - 1
    return total


@kernel_without_heap
def _add_to_profile(link: Link, scratch: Scratch, active: int, left_m: float, end_m: float) -> None:
    """Only its shape is used, so no panel is halved."""
    beam, view = link.beam, link.sight
    while left_m < end_m:
        right_m = _panel_end(link, left_m, end_m, beam.u_m, beam.out_m, view.u_m, view.out_m)
        width_m = right_m - left_m
        for k in range(len(_V_NODES)):
            weight = width_m * _V_WEIGHTS[k] * link.surface.reflectance * beam.out_m * view.out_m
            _column(link, scratch, active, left_m + width_m * _V_NODES[k], weight / math.pi)
        left_m = right_m


@kernel_without_heap
def _column(link: Link, scratch: Scratch, active: int, u_m: float, in_profile: float) -> float:
    """The integral along v, between the shadows. It counts so many times in the profile."""
    lit, seen = column_at(link.beam, u_m), column_at(link.sight, u_m)
    low_m, high_m = max(lit.low_m, seen.low_m, 0.0), min(lit.high_m, seen.high_m, link.top_m)
    if link.surface.is_round:
        radius_m = link.surface.u_length_m / 2
        half_chord_m = math.sqrt(max(0.0, u_m * (2 * radius_m - u_m)))
        low_m, high_m = max(low_m, radius_m - half_chord_m), min(high_m, radius_m + half_chord_m)
    if not low_m < high_m:
        return 0.0
    hidden_m, count = scratch.hidden_m, 0
    for number in scratch.active[:active]:
        shadow = scratch.shadows[number]
        if shadow.top_m > low_m and shadow.bottom_m < high_m:
            bottom_m, top_m = extent_at(shadow, u_m)
            place = count  # in the order of their lower ends
            while place and hidden_m[place - 1, 0] > bottom_m:
                hidden_m[place, 0], hidden_m[place, 1] = (
                    hidden_m[place - 1, 0],
                    hidden_m[place - 1, 1],
                )
                place -= 1
            hidden_m[place, 0], hidden_m[place, 1] = bottom_m, top_m
            count += 1
    hidden_m[count, 0], hidden_m[count, 1] = high_m, math.inf
    total = 0.0
    for n in range(count + 1):
        free_to_m = min(hidden_m[n, 0], high_m)
        while low_m < free_to_m - _HAIR_M:
            end_m = _panel_end(
                link, low_m, free_to_m, link.beam.v_m, lit.off_m, link.sight.v_m, seen.off_m
            )
            for k in range(len(_V_NODES)):
                v_m = low_m + (end_m - low_m) * _V_NODES[k]
                part = (end_m - low_m) * _V_WEIGHTS[k] * _integrand(link, u_m, v_m)
                total += part
                if in_profile:
                    length_m = math.sqrt(lit.off_m**2 + (v_m - link.beam.v_m) ** 2)
                    length_m += math.sqrt(seen.off_m**2 + (v_m - link.sight.v_m) ** 2)
                    add_to_bins(link.profile, length_m / link.bin_m, in_profile * part)
            low_m = end_m
        low_m = max(low_m, hidden_m[n, 1])
    return total * link.beam.out_m * link.sight.out_m


@kernel_inlined
def _integrand(link: Link, u_m: float, v_m: float) -> float:
    """Without the two distances from the surface, which are in cos β₁ and cos β₂."""
    beam, view = link.beam, link.sight
    light = u_m - beam.u_m, v_m - beam.v_m, -beam.out_m
    gaze = u_m - view.u_m, v_m - view.v_m, -view.out_m
    l1, l2_squared = math.sqrt(dot(light, light)), dot(gaze, gaze)
    down = link.lamp.beam_sign * dot(light, (beam.axis_u, beam.axis_v, beam.axis_out))
    intensity = quick_intensity(
        link.lamp, link.patterns, dot(light, link.ahead), dot(light, link.side), down, l1
    )
    l2_cos_psi = dot(gaze, (view.axis_u, view.axis_v, view.axis_out))
    return intensity * l2_cos_psi / (l1**3 * l2_squared**2)


@kernel_inlined
def _panel_end(
    link: Link,
    start_m: float,
    end_m: float,
    lamp_m: float,
    lamp_off_m: float,
    eye_m: float,
    eye_off_m: float,
) -> float:
    """On a line that passes the lamp and the receiver at those places and distances."""
    width_m = min(
        _widest(lamp_m - start_m, lamp_off_m, link.beam.panel_rad),
        _widest(eye_m - start_m, eye_off_m, link.sight.panel_rad),
        link.widest_m,
    )
    left_m = end_m - start_m
    return end_m if left_m <= 1.2 * width_m else start_m + min(width_m, left_m / 2)


@kernel_inlined
def _widest(ahead_m: float, off_m: float, panel_rad: float) -> float:
    distance_m = math.sqrt(ahead_m**2 + off_m**2)
    return panel_rad * (max(off_m, distance_m / (1 + panel_rad / 2)) if ahead_m > 0 else distance_m)
