"""Adaptive quadrature of the first bounce, for one lamp, one surface and one receiver.

    h = A T g ρ / π · ∬ I(φ) cos β₁ / l₁² · cos β₂ cos ψ / l₂² du dv  (Li et al., eq. 2)

The integral is over what is both lit and seen, in the surface's own coordinates (u, v).

1. Along u, the surface is cut into strips, at the corners of shadows and the edges of the cones.
2. A strip is cut into panels, none of which fills a wide angle from the lamp or the receiver. A
   panel is halved for as long as Lobatto's and Simpson's rules disagree on it.
3. Each node of a panel is a column along v, and all of them are integrated at once, one in each
   lane. The ends of what is lit and seen are found exactly, so the Gauss rule meets no jump.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import Lanes, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, in_lane, load_packet, store_packet
from vlcgui.optics.arithmetic import add_to_bins, dot
from vlcgui.optics.cones import Cone, column_at, gauss_packets, gauss_rule, row_at, sides_of
from vlcgui.optics.lamps import quick_intensity
from vlcgui.optics.real_room.shadows import extent_at

_V_NODES, _V_WEIGHTS = gauss_rule(4)  # the Gauss rule that each lamp's `panel_rad` is chosen for
_INNER_LOBATTO = math.sqrt(3 / 7) / 2  # from a panel's middle, in widths
# The five nodes of Lobatto's rule, from 0 to 1. The spare lanes repeat the last.
_LOBATTO_NODES = np.array([0, 0.5 - _INNER_LOBATTO, 0.5, 0.5 + _INNER_LOBATTO, 1, 1, 1, 1])
_PROFILE_COLUMNS = 4  # of a panel, for the delay profile, where a plain Gauss rule will do
_PROFILE_NODES, _PROFILE_WEIGHTS = gauss_packets(_PROFILE_COLUMNS)
_DISAGREEMENT = 0.015  # allowed between the rules. Lobatto's own error is far smaller
# A faint panel may err as much as one with this share of the link's gain so far.
_SHARE_OF_LINK = 0.2
MOST_HALVINGS = 7  # of one panel, which bounds the work at a kink
_HAIR_M = 2e-6  # a strip narrower than this is a seam between shadows
_LONG_EDGE_M = 0.2  # a shadow's edge that spans more than this in v ends a strip at its corners
_STRETCH = 1.2  # a last panel may be this much too wide, which saves a narrow one after it


class BounceGeometry(NamedTuple):
    """One lamp, one surface and one receiver: all that the integrand depends on."""

    surface: Record
    lamp: Record
    patterns: Floats
    beam: Cone
    sight: Cone  # the receiver's view. numba would take a field named `view` for an array's method
    ahead: tuple[float, float, float]  # the lamp's frame, in the surface's (u, v, out)
    side: tuple[float, float, float]
    top_m: float  # the v above which the lamp sends nothing
    widest_m: float  # of a panel
    profile: Floats  # the integral by the length of the path, in bins; empty if that is not wanted
    bin_m: float


class QuadratureScratch(NamedTuple):
    """The working arrays of an integral."""

    shadows: Records  # the lamp's and the receiver's, among others
    listed: Ints  # those of this link
    active: Ints  # those over the strip at hand
    hidden_m: Floats  # [interval, 2, lane] along the columns
    waiting: Floats  # a stack, [panel, 2]: its end, and how often it was halved


@kernel_without_heap
def extent_in(cone: Cone, u_length_m: float, v_length_m: float) -> tuple[float, float]:
    """Return between which u a cone may meet a rectangle that starts at (0, 0)."""
    left_m, right_m = sides_of(cone)
    if abs(cone.axis_v) == 1:  # it widens along v, so it is widest at one edge
        left_m, right_m = row_at(cone, v_length_m if cone.axis_v > 0 else 0.0)
    return max(left_m, 0.0), min(right_m, u_length_m)


@kernel_without_heap
def surface_integral(
    bounce: BounceGeometry, scratch: QuadratureScratch, shadow_count: int, so_far: float
) -> float:
    """Return the double integral, or add it to the delay profile and return 0 if there is one.

    The first `shadow_count` of `scratch.listed` are its shadows. `so_far` is what the link has from
    other surfaces, or a lower bound that stands in for it, and sets the absolute tolerance.
    """
    beam = bounce.beam
    view = bounce.sight
    top_m = bounce.top_m
    start_m, end_m = extent_in(view, bounce.surface.u_length_m, top_m)
    lit_m = extent_in(beam, bounce.surface.u_length_m, top_m)
    start_m = max(start_m, lit_m[0])
    end_m = min(end_m, lit_m[1])
    if not start_m < end_m:
        return 0.0
    cuts_m = (
        row_at(view, top_m)
        + row_at(view, 0.0)
        + row_at(beam, bounce.surface.v_length_m)
        + row_at(beam, 0.0)
    )
    total = 0.0
    while start_m < end_m - _HAIR_M:
        stop_m = end_m
        for cut_m in cuts_m:
            if start_m + _HAIR_M < cut_m < stop_m:
                stop_m = cut_m
        stop_m, active_count = _next_strip(scratch, shadow_count, start_m, stop_m)
        if len(bounce.profile):
            _add_to_profile(bounce, scratch, active_count, start_m, stop_m)
        else:
            total += _strip_integral(bounce, scratch, active_count, start_m, stop_m, so_far + total)
        start_m = stop_m
    return total


@kernel_inlined
def _next_strip(
    scratch: QuadratureScratch, shadow_count: int, start_m: float, stop_m: float
) -> tuple[float, int]:
    """List the shadows over the strip from `start_m`, and return its end and their number.

    It ends at the next sharp corner of a shadow, or else at `stop_m`.
    """
    active_count = 0
    after_m = start_m + _HAIR_M
    for number in scratch.listed[:shadow_count]:
        shadow = scratch.shadows[number]
        if shadow.left_m > after_m:
            stop_m = min(stop_m, shadow.left_m)
        elif shadow.right_m > after_m:
            scratch.active[active_count] = number
            active_count += 1
            stop_m = min(stop_m, shadow.right_m)
            before = shadow.corners - 1
            for n in range(shadow.corners):
                if abs(shadow.v_m[n] - shadow.v_m[before]) > _LONG_EDGE_M:
                    for u_m in (shadow.u_m[n], shadow.u_m[before]):
                        stop_m = u_m if after_m < u_m < stop_m else stop_m
                before = n
    return stop_m, active_count


@kernel_inlined
def _strip_integral(
    bounce: BounceGeometry,
    scratch: QuadratureScratch,
    active_count: int,
    start_m: float,
    stop_m: float,
    so_far: float,
) -> float:
    """Return the integral over a strip, halving each panel until its error is small enough."""
    left_m = start_m + _HAIR_M
    end_m = stop_m - _HAIR_M / 2
    waiting = scratch.waiting
    total = 0.0
    depth = 0
    while depth or left_m < end_m:
        if not depth:
            waiting[0, 0] = _u_panel_end(bounce, left_m, end_m)
            waiting[0, 1] = 0
            depth = 1
        right_m = waiting[depth - 1, 0]
        halvings = waiting[depth - 1, 1]
        width_m = right_m - left_m
        u_m = left_m + width_m * load_packet(_LOBATTO_NODES)
        mean, error = _lobatto_mean(
            _column_integrals(bounce, scratch, active_count, u_m, in_all_lanes(0.0))
        )
        allowed = _DISAGREEMENT * max(width_m * mean, _SHARE_OF_LINK * (so_far + total))
        if width_m * error > allowed and halvings < MOST_HALVINGS:
            waiting[depth - 1, 1] = halvings + 1
            waiting[depth, 0] = (left_m + right_m) / 2
            waiting[depth, 1] = halvings + 1
            depth += 1
        else:
            total += width_m * mean
            left_m = right_m
            depth -= 1
    return total


@kernel_inlined
def _lobatto_mean(values: Lanes) -> tuple[float, float]:
    """Return the mean by Lobatto's rule, and a measure of how far Simpson's is from it."""
    at_left = in_lane(values, 0)
    before = in_lane(values, 1)
    at_middle = in_lane(values, 2)
    after = in_lane(values, 3)
    at_right = in_lane(values, 4)
    lobatto = (9 * (at_left + at_right) + 49 * (before + after) + 64 * at_middle) / 180
    simpson = (at_left + at_right + 4 * at_middle) / 6
    # With a kink the two can agree by chance, but then the values lie on no parabola.
    skew = 2 * _INNER_LOBATTO * (at_right - at_left) - (after - before)
    return lobatto, abs(lobatto - simpson) + abs(skew) / 16


@kernel_inlined
def _add_to_profile(
    bounce: BounceGeometry,
    scratch: QuadratureScratch,
    active_count: int,
    left_m: float,
    end_m: float,
) -> None:
    """Add a strip's light to the delay profile. Only its shape is used, so no panel is halved."""
    scale = bounce.surface.reflectance * bounce.beam.out_m * bounce.sight.out_m / math.pi
    while left_m < end_m:
        right_m = _u_panel_end(bounce, left_m, end_m)
        width_m = right_m - left_m
        u_m = left_m + width_m * load_packet(_PROFILE_NODES)
        _column_integrals(
            bounce, scratch, active_count, u_m, scale * width_m * load_packet(_PROFILE_WEIGHTS)
        )
        left_m = right_m


@kernel_without_heap
def _column_integrals(
    bounce: BounceGeometry,
    scratch: QuadratureScratch,
    active_count: int,
    u_m: Lanes,
    profile_weights: Lanes,
) -> Lanes:
    """Return the integrals along v at eight u, over what is lit, seen and in no shadow.

    If there is a delay profile, each column's light also goes there, times its `profile_weights`.
    """
    beam = bounce.beam
    view = bounce.sight
    lit = column_at(beam, u_m)
    seen = column_at(view, u_m)
    low_m = max(max(lit.low_m, seen.low_m), 0.0)
    high_m = min(min(lit.high_m, seen.high_m), bounce.top_m)
    if bounce.surface.is_round:
        radius_m = bounce.surface.u_length_m / 2
        half_chord_m = math.sqrt(max(0.0, u_m * (2 * radius_m - u_m)))
        low_m = max(low_m, radius_m - half_chord_m)
        high_m = min(high_m, radius_m + half_chord_m)
    total = in_all_lanes(0.0)
    if not any_lane(low_m < high_m):
        return total
    low_m = min(low_m, bounce.top_m)  # an empty column must stay finite, as it is still worked out
    for n in range(_list_hidden(scratch, active_count, u_m, low_m, high_m)):
        free_to_m = min(load_packet(scratch.hidden_m[n, 0]), high_m)
        while any_lane(low_m < free_to_m - _HAIR_M):
            is_free = low_m < free_to_m - _HAIR_M
            widest_m = _widest(bounce, beam.v_m - low_m, lit.off_m, view.v_m - low_m, seen.off_m)
            end_m = where(is_free, _panel_end(low_m, free_to_m, widest_m), low_m)
            for k in range(len(_V_NODES)):
                v_m = low_m + (end_m - low_m) * _V_NODES[k]
                value, l1, l2_squared = _integrand(bounce, u_m, v_m)
                term = (end_m - low_m) * _V_WEIGHTS[k] * value
                total += term
                if len(bounce.profile):
                    places = (l1 + math.sqrt(l2_squared)) / bounce.bin_m
                    amounts = profile_weights * term
                    for lane in range(_PROFILE_COLUMNS):
                        add_to_bins(bounce.profile, in_lane(places, lane), in_lane(amounts, lane))
            low_m = end_m
        low_m = max(low_m, load_packet(scratch.hidden_m[n, 1]))
    return total * (beam.out_m * view.out_m)


@kernel_inlined
def _list_hidden(
    scratch: QuadratureScratch, active_count: int, u_m: Lanes, low_m: Lanes, high_m: Lanes
) -> int:
    """Write the intervals that shadows hide, by their lower ends, and return their number.

    The last is all from `high_m` on.
    """
    hidden_m = scratch.hidden_m
    count = 0
    for number in scratch.active[:active_count]:
        bottom_m, top_m = extent_at(scratch.shadows[number], u_m)
        if not any_lane((top_m > low_m) & (bottom_m < high_m)):
            continue
        for place in range(count):  # each lane leaves the lower interval, and carries the other on
            other_bottom_m = load_packet(hidden_m[place, 0])
            other_top_m = load_packet(hidden_m[place, 1])
            is_lower = bottom_m < other_bottom_m
            store_packet(hidden_m[place, 0], where(is_lower, bottom_m, other_bottom_m))
            store_packet(hidden_m[place, 1], where(is_lower, top_m, other_top_m))
            bottom_m = where(is_lower, other_bottom_m, bottom_m)
            top_m = where(is_lower, other_top_m, top_m)
        store_packet(hidden_m[count, 0], bottom_m)
        store_packet(hidden_m[count, 1], top_m)
        count += 1
    store_packet(hidden_m[count, 0], high_m)
    store_packet(hidden_m[count, 1], math.inf)
    return count + 1


@kernel_inlined
def _integrand(bounce: BounceGeometry, u_m: Lanes, v_m: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Return the integrand, l₁ and l₂² at eight points.

    The integrand lacks the lamp's and the receiver's distances from the surface, which are constant
    factors of cos β₁ and cos β₂.
    """
    beam = bounce.beam
    view = bounce.sight
    from_lamp = u_m - beam.u_m, v_m - beam.v_m, in_all_lanes(-beam.out_m)
    from_receiver = u_m - view.u_m, v_m - view.v_m, in_all_lanes(-view.out_m)
    l1 = math.sqrt(dot(from_lamp, from_lamp))
    l2_squared = dot(from_receiver, from_receiver)
    down = bounce.lamp.beam_sign * dot(from_lamp, (beam.axis_u, beam.axis_v, beam.axis_out))
    intensity = quick_intensity(
        bounce.lamp,
        bounce.patterns,
        dot(from_lamp, bounce.ahead),
        dot(from_lamp, bounce.side),
        down,
        l1,
    )
    l2_cos_psi = dot(from_receiver, (view.axis_u, view.axis_v, view.axis_out))
    return intensity * (l2_cos_psi / (l1 * l1 * l1 * l2_squared * l2_squared)), l1, l2_squared


@kernel_inlined
def _u_panel_end(bounce: BounceGeometry, left_m: float, end_m: float) -> float:
    """Return where the panel that starts at `left_m` ends, in a strip that ends at `end_m`."""
    beam = bounce.beam
    view = bounce.sight
    widest_m = _widest(bounce, beam.u_m - left_m, beam.out_m, view.u_m - left_m, view.out_m)
    return float(_panel_end(left_m, end_m, widest_m))


@kernel_inlined
def _panel_end(start_m: Lanes, end_m: Lanes, widest_m: Lanes) -> Lanes:
    """Return where the next panel ends. The last two share what remains, so neither is a sliver."""
    remaining_m = end_m - start_m
    return where(
        remaining_m <= _STRETCH * widest_m, end_m, start_m + min(widest_m, remaining_m / 2)
    )


@kernel_inlined
def _widest(
    bounce: BounceGeometry, to_lamp_m: Lanes, lamp_off_m: Lanes, to_eye_m: Lanes, eye_off_m: Lanes
) -> Lanes:
    """Return how wide the next panel on a line may be, for both the lamp and the receiver.

    Each of the two lies so far ahead along the line, and so far off it.
    """
    for_lamp_m = _widest_for(to_lamp_m, lamp_off_m, bounce.beam.panel_rad)
    for_eye_m = _widest_for(to_eye_m, eye_off_m, bounce.sight.panel_rad)
    return min(min(for_lamp_m, for_eye_m), bounce.widest_m)


@kernel_inlined
def _widest_for(ahead_m: Lanes, off_m: Lanes, panel_rad: float) -> Lanes:
    """Return the width that fills about `panel_rad`, seen from so far ahead and so far off."""
    distance_m = math.sqrt(ahead_m * ahead_m + off_m * off_m)
    on_approach_m = max(off_m, distance_m / (1 + panel_rad / 2))
    return panel_rad * where(ahead_m > 0, on_approach_m, distance_m)
