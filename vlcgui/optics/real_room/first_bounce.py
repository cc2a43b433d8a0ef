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
from vlcgui._cores import at_once, parts_of, thread_count
from vlcgui._kernel import kernel_inlined, kernel_without_heap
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
_WORK_PER_CHECK = 20_000  # about a microsecond each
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
    candidates: Ints  # prisms that may cast a shadow
    first_shadow: Ints  # [lamp + 1], in the scratch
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
    gain, surfaces = np.zeros((count, lamp_count)), len(interior.surfaces)
    parts = parts_of(count, max(_FEWEST_FOR_A_THREAD, math.ceil(count / thread_count())))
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
        np.empty((2 * most, 2)),
        np.empty((MOST_HALVINGS + 2, 3)),
    )
    lists = (np.empty(length, np.int64) for length in (most, _LAMPS_AT_A_TIME + 1, 2))
    return _Work(scratch, *lists)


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
    cursor, done = work.cursor, 0
    while cursor[0] < len(interior.surfaces):
        surface, are_lamps_ready = interior.surfaces[cursor[0]], False
        while surface.reflectance and cursor[1] < len(receivers.poses):
            if done > _WORK_PER_CHECK:
                return
            pose, row = receivers.poses[cursor[1]], gain[cursor[1], first_lamp:]
            profiles = receivers.profiles[cursor[1], first_lamp:]
            cursor[1] += 1
            view = cone_on(
                surface, pose.position_m, pose.axis, receivers.cos_half_fov, WIDEST_PANEL_RAD
            )
            if not (view.out_m > 0 and _may_meet(view, surface)):
                continue
            if not are_lamps_ready:
                _shade_lamps(interior, surface, lamps, work)
                are_lamps_ready = True
            count = _shade(
                interior,
                surface,
                vector(pose.position_m),
                pose.axis,
                view.cos_edge,
                work,
                work.first_shadow[len(lamps.each)],
            )
            if receivers.are_held:
                stand_beside(holder, pose)
                work.candidates[0] = 0
                count = add_shadows(
                    holder,
                    work.candidates[:1],
                    surface,
                    vector(pose.position_m),
                    work.scratch.shadows,
                    count,
                )
            done += len(interior.prisms) // 16 + _add_lamps(
                surface, view, pose, lamps, work, count, row, profiles, receivers
            )
        cursor[0], cursor[1] = cursor[0] + 1, 0


@kernel_without_heap
def _add_lamps(
    surface: Record,
    view: Cone,
    pose: Record,
    lamps: Lamps,
    work: _Work,
    last_shadow: int,
    gain: Floats,
    profiles: Floats,
    receivers: _Receivers,
) -> int:
    """Returns roughly how much work that was."""
    scratch, first_shadow, done = work.scratch, work.first_shadow, 0
    own = range(first_shadow[len(lamps.each)], last_shadow)
    for number in own:
        if _covers(scratch.shadows[number], surface):
            return 1
    for i in range(len(lamps.each)):
        lamp, count = lamps.each[i], 0
        beam = _beam_on(surface, lamp)
        if beam.out_m < FLUSH_M:
            continue
        top_m = (
            min(surface.v_length_m, beam.v_m)
            if beam.axis_v == -1 and beam.cos_edge >= 0
            else surface.v_length_m
        )
        lowest_m = view.v_m if view.axis_v == 1 else 0.0
        for shadows in (own, range(first_shadow[i], first_shadow[i + 1])):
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
def _shade_lamps(interior: Interior, surface: Record, lamps: Lamps, work: _Work) -> None:
    work.first_shadow[0] = 0
    for i in range(len(lamps.each)):
        lamp, count = lamps.each[i], work.first_shadow[i]
        beam = _beam_on(surface, lamp)
        if beam.out_m >= FLUSH_M and _may_meet(beam, surface):
            count = _shade(interior, surface, vector(lamp.position_m), lamp.axis, -1.0, work, count)
        work.first_shadow[i + 1] = count


@kernel_without_heap
def _shade(
    interior: Interior,
    surface: Record,
    eye_m: Vector,
    axis: Vector,
    cos_edge: float,
    work: _Work,
    count: int,
) -> int:
    """Of a view that faces straight up, prisms that stay below its cone are passed over."""
    slope = cos_edge / math.sqrt(1 - cos_edge**2) if axis[2] == 1 and cos_edge >= 0 else -math.inf
    candidates = 0
    may_be_outside = surface.prism != NONE and interior.prisms[surface.prism].sides > 1
    for number in range(len(interior.prisms)):
        prism = interior.prisms[number]
        if (prism.casts_shadows or may_be_outside) and number != surface.prism:
            away_m = (
                math.sqrt((prism.x_m - eye_m[0]) ** 2 + (prism.y_m - eye_m[1]) ** 2)
                - prism.radius_m
            )
            if prism.height_m - eye_m[2] > slope * max(away_m, 1e-9):
                work.candidates[candidates] = number
                candidates += 1
    return add_shadows(
        interior, work.candidates[:candidates], surface, eye_m, work.scratch.shadows, count
    )


@kernel_inlined
def _beam_on(surface: Record, lamp: Record) -> Cone:
    axis = along((0.0, 0.0, 0.0), lamp.beam_sign, lamp.axis)
    return cone_on(surface, lamp.position_m, axis, lamp.cos_edge, lamp.panel_rad)


@kernel_inlined
def _in_frame(surface: Record, direction: Vector) -> Vector:
    return dot(direction, surface.u), dot(direction, surface.v), dot(direction, surface.normal)


@kernel_inlined
def _may_meet(cone: Cone, surface: Record) -> bool:
    left_m, right_m = extent_in(cone, surface.u_length_m, surface.v_length_m)
    return left_m < right_m


@kernel_inlined
def _covers(shadow: Record, surface: Record) -> bool:
    for n in range(shadow.corners):
        if 0 < shadow.u_m[n] < surface.u_length_m or 0 < shadow.v_m[n] < surface.v_length_m:
            return False
    return shadow.corners == 4
