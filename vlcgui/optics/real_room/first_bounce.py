"""Light that is reflected once, off any surface of any room.

Surface by surface, each lamp's shadows are found once for all receivers, and each receiver's once
for all lamps. Nothing is cut into patches, so neither a room's size nor a beam's width matters.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._checkpoint import doing
from vlcgui._cores import at_once, chunks_of, thread_count
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES
from vlcgui.optics.arithmetic import Vector, along, dot, vector
from vlcgui.optics.cones import Cone, cone_on
from vlcgui.optics.interior import Interior
from vlcgui.optics.lamps import WIDEST_PANEL_RAD, Lamps
from vlcgui.optics.real_room.clearance import FLUSH_M
from vlcgui.optics.real_room.holders import movable_holder, stand_beside
from vlcgui.optics.real_room.quadrature import (
    MOST_HALVINGS,
    Link,
    Scratch,
    extent_in,
    surface_integral,
)
from vlcgui.optics.real_room.shadows import SHADOW, add_shadows

_LAMPS_AT_A_TIME = 32
_FEWEST_FOR_A_THREAD = 32  # receivers; each thread finds the lamps' shadows again
_WORK_PER_CHECK = 100_000  # about a fifth of a microsecond each
_NEGLIGIBLE = 5e-4  # of the gain straight below a lamp; errors are held to a small share of this


class Bins(NamedTuple):
    """Of the length of a path. The first is at 0."""

    number: int
    width_m: float
    panel_m: float  # the widest piece of a surface that four nodes may stand for


class _Receivers(NamedTuple):
    poses: Records
    cos_half_fov: float
    are_held: bool
    profiles: Floats  # [receiver, lamp, bin], with no bins if only the gain is wanted
    bin_m: float
    widest_m: float


class _Work(NamedTuple):
    scratch: Scratch
    tallest_first: Ints  # the numbers of all prisms
    lit: Ints  # the lamps whose light may reach the surface at hand
    candidates: Ints  # prisms that may cast a shadow
    first_shadow: Ints  # [lit lamp + 1], in the scratch
    cursor: Ints  # the surface and the receiver to go on with


def first_bounce(
    interior: Interior, lamps: Lamps, poses: Records, cos_half_fov: float, are_held: bool
) -> Floats:
    """The gain [receiver, lamp] per square metre of collecting area."""
    no_bins = np.empty((len(poses), len(lamps.each), 0))
    return _integrated(
        interior, lamps, _Receivers(poses, cos_half_fov, are_held, no_bins, 1.0, math.inf)
    )


def first_bounce_by_length(
    interior: Interior,
    lamps: Lamps,
    poses: Records,
    cos_half_fov: float,
    are_held: bool,
    bins: Bins,
) -> Floats:
    """The same, [receiver, lamp, bin]. Its sum is right to a few percent."""
    profiles = np.zeros((len(poses), len(lamps.each), bins.number))
    _integrated(
        interior,
        lamps,
        _Receivers(poses, cos_half_fov, are_held, profiles, bins.width_m, bins.panel_m),
    )
    return profiles


def _integrated(interior: Interior, lamps: Lamps, receivers: _Receivers) -> Floats:
    count, lamp_count = receivers.profiles.shape[:2]
    gain = np.zeros((count, lamp_count))
    surfaces = len(interior.surfaces)
    parts = chunks_of(count, max(_FEWEST_FOR_A_THREAD, math.ceil(count / thread_count())))
    shares = [(part, _work_for(interior, lamps), movable_holder()) for part in parts]

    def go_on(first: int, share: tuple[slice, _Work, Interior]) -> None:
        part, work, holder = share
        some = lamps._replace(each=lamps.each[first : first + _LAMPS_AT_A_TIME])
        own = receivers._replace(poses=receivers.poses[part], profiles=receivers.profiles[part])
        _go_on(interior, holder, some, first, own, work, gain[part])

    with doing("Computing reflected light") as reached:
        for first in range(0, lamp_count, _LAMPS_AT_A_TIME):
            for _, work, _ in shares:
                work.cursor[:] = 0
            while going := [share for share in shares if share[1].cursor[0] < surfaces]:
                done = min(work.cursor[0] for _, work, _ in going) / surfaces
                reached((first + done * min(_LAMPS_AT_A_TIME, lamp_count - first)) / lamp_count)
                at_once(functools.partial(go_on, first), going)
    return gain / math.pi


def _work_for(interior: Interior, lamps: Lamps) -> _Work:
    most = len(interior.prisms) + 2
    scratch = Scratch(
        np.empty(most * (1 + min(len(lamps.each), _LAMPS_AT_A_TIME)), SHADOW),
        np.empty(2 * most, np.int64),
        np.empty(2 * most, np.int64),
        np.empty((2 * most, 2, LANES)),
        np.empty((MOST_HALVINGS + 2, 2)),
    )
    return _Work(
        scratch=scratch,
        tallest_first=np.argsort(-interior.prisms["height_m"], kind="stable"),
        lit=np.empty(_LAMPS_AT_A_TIME, np.int64),
        candidates=np.empty(most, np.int64),
        first_shadow=np.empty(_LAMPS_AT_A_TIME + 1, np.int64),
        cursor=np.empty(2, np.int64),
    )


@kernel_without_heap
def _go_on(
    interior: Interior,
    holder: Interior,
    lamps: Lamps,
    first_lamp: int,
    receivers: _Receivers,
    work: _Work,
    gain: Floats,
) -> None:
    cursor = work.cursor
    done = 0
    while cursor[0] < len(interior.surfaces):
        surface = interior.surfaces[cursor[0]]
        lit_count = NONE  # the lamps are shaded only once a receiver sees the surface
        for j in range(cursor[1], len(receivers.poses) if surface.reflectance else 0):
            if done > _WORK_PER_CHECK:
                cursor[1] = j
                return
            pose = receivers.poses[j]
            eye_m = vector(pose.position_m)
            view = cone_on(
                surface, eye_m, vector(pose.axis), receivers.cos_half_fov, WIDEST_PANEL_RAD
            )
            if not (view.out_m > 0 and _may_meet(view, surface)):
                continue
            if lit_count == NONE:
                lit_count = _shade_lamps(interior, surface, lamps, work)
            if lit_count == 0:
                break
            slope = _slope_of_edge(view.cos_edge) if pose.axis[2] == 1 else -math.inf
            count = _shade(interior, surface, eye_m, slope, work, work.first_shadow[lit_count])
            if receivers.are_held:
                stand_beside(holder, pose)
                work.candidates[0] = 0
                shadows = work.scratch.shadows
                count = add_shadows(holder, work.candidates[:1], surface, eye_m, shadows, count)
            row = gain[j, first_lamp:]
            profiles = receivers.profiles[j, first_lamp:]
            done += len(interior.prisms) // 16 + _add_lamps(
                surface, view, pose, lamps, work, lit_count, count, row, profiles, receivers
            )
        done += len(receivers.poses) // 32
        cursor[0] += 1
        cursor[1] = 0


@kernel_without_heap
def _add_lamps(
    surface: Record,
    view: Cone,
    pose: Record,
    lamps: Lamps,
    work: _Work,
    lit_count: int,
    last_shadow: int,
    gain: Floats,
    profiles: Floats,
    receivers: _Receivers,
) -> int:
    """Returns roughly how much work that was."""
    scratch = work.scratch
    first_shadow = work.first_shadow
    done = 0
    own = range(first_shadow[lit_count], last_shadow)
    if _is_covered(surface, scratch.shadows[own.start : own.stop]):
        return 1
    for place in range(lit_count):
        i = work.lit[place]
        lamp = lamps.each[i]
        beam = _beam_on(surface, lamp)
        count = 0
        top_m = (
            min(surface.v_length_m, beam.v_m)
            if beam.axis_v == -1 and beam.cos_edge >= 0
            else surface.v_length_m
        )
        lowest_m = view.v_m if view.axis_v == 1 else 0.0
        for shadows in (own, range(first_shadow[place], first_shadow[place + 1])):
            for number in shadows:
                if scratch.shadows[number].top_m > lowest_m:
                    scratch.listed[count] = number
                    count += 1
        link = Link(
            surface,
            lamp,
            lamps.patterns,
            beam,
            view,
            _in_frame(surface, lamp.ahead),
            _in_frame(surface, lamp.side),
            top_m,
            receivers.widest_m,
            profiles[i],
            receivers.bin_m,
        )
        below = lamp.on_axis / max(1.0, abs(lamp.position_m[2] - pose.position_m[2])) ** 2
        so_far = max(gain[i], _NEGLIGIBLE * math.pi * below) / surface.reflectance
        gain[i] += surface.reflectance * surface_integral(link, scratch, count, so_far)
        done += int((3 + count * (1 + count / 16)) / lamp.panel_rad)
        done += int(surface.u_length_m * top_m / receivers.widest_m**2)
    return done


@kernel_without_heap
def _shade_lamps(interior: Interior, surface: Record, lamps: Lamps, work: _Work) -> int:
    """List the lamps that may light a surface, with their shadows, and return their number."""
    lit_count = 0
    work.first_shadow[0] = 0
    for i in range(len(lamps.each)):
        beam = _beam_on(surface, lamps.each[i])
        if beam.out_m >= FLUSH_M and _may_meet(beam, surface):
            first = work.first_shadow[lit_count]
            last = _shade(
                interior, surface, vector(lamps.each[i].position_m), -math.inf, work, first
            )
            if not _is_covered(surface, work.scratch.shadows[first:last]):
                work.lit[lit_count] = i
                lit_count += 1
                work.first_shadow[lit_count] = last
    return lit_count


@kernel_without_heap
def _shade(
    interior: Interior, surface: Record, eye_m: Vector, slope: float, work: _Work, count: int
) -> int:
    """Add the shadows from `count` on. Prisms that stay below that slope are passed over."""
    candidates = 0
    may_be_outside = surface.prism != NONE and interior.prisms[surface.prism].sides > 1
    lowest_m = eye_m[2] if slope >= 0 else min(eye_m[2], surface.corner_m[2])
    for number in work.tallest_first:
        prism = interior.prisms[number]
        if prism.height_m <= lowest_m:
            break
        if (prism.casts_shadows or may_be_outside) and number != surface.prism:
            to_middle_m = math.sqrt((prism.x_m - eye_m[0]) ** 2 + (prism.y_m - eye_m[1]) ** 2)
            work.candidates[candidates] = number
            candidates += prism.height_m - eye_m[2] > slope * max(
                to_middle_m - prism.radius_m, 1e-9
            )
    shadows = work.scratch.shadows
    return add_shadows(interior, work.candidates[:candidates], surface, eye_m, shadows, count)


@kernel_inlined
def _slope_of_edge(cos_edge: float) -> float:
    """Return how steeply the edge of a view rises, if it faces straight up."""
    return cos_edge / math.sqrt(1 - cos_edge**2) if cos_edge >= 0 else -math.inf


@kernel_inlined
def _beam_on(surface: Record, lamp: Record) -> Cone:
    axis = along((0.0, 0.0, 0.0), lamp.beam_sign, lamp.axis)
    return cone_on(surface, vector(lamp.position_m), axis, lamp.cos_edge, lamp.panel_rad)


@kernel_inlined
def _in_frame(surface: Record, direction: Vector) -> Vector:
    return dot(direction, surface.u), dot(direction, surface.v), dot(direction, surface.normal)


@kernel_inlined
def _may_meet(cone: Cone, surface: Record) -> bool:
    # This is how far ahead of the apex the surface reaches, along the axis.
    ahead_m = -cone.axis_out * cone.out_m
    ahead_m += max(0.0, cone.axis_u * surface.u_length_m) - cone.axis_u * cone.u_m
    ahead_m += max(0.0, cone.axis_v * surface.v_length_m) - cone.axis_v * cone.v_m
    if ahead_m < 0 <= cone.cos_edge:
        return False
    left_m, right_m = extent_in(cone, surface.u_length_m, surface.v_length_m)
    return left_m < right_m


@kernel_inlined
def _is_covered(surface: Record, shadows: Records) -> bool:
    """Return whether one of the shadows is still the whole rectangle that it was cut from."""
    for shadow in shadows:
        is_whole = shadow.corners == 4
        for n in range(4):
            is_whole &= not 0 < shadow.u_m[n] < surface.u_length_m
            is_whole &= not 0 < shadow.v_m[n] < surface.v_length_m
        if is_whole:
            return True
    return False
