"""The first bounce of the NLOS light, off any surface of any room.

It goes surface by surface. Each lamp's shadows are found once for all receivers, and each
receiver's once for all lamps. `quadrature.py` then integrates over what is left. Nothing is cut
into patches, so neither a room's size nor a beam's width matters.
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
    BounceGeometry,
    QuadratureScratch,
    extent_in,
    surface_integral,
)
from vlcgui.optics.real_room.shadows import SHADOW, add_shadows

_LAMPS_AT_A_TIME = 32  # more share each receiver's shadows, but all their own are in memory
_FEWEST_FOR_A_THREAD = 32  # receivers; each thread finds the lamps' shadows again
_COST_PER_CHECK = 100_000  # between two checkpoints, in units of about a fifth of a microsecond
_NEGLIGIBLE = 5e-4  # of the gain straight below a lamp; errors are held to a small share of this


class PathBins(NamedTuple):
    """The bins of a delay profile, by the length of the light's path. The first is at 0."""

    number: int
    width_m: float
    panel_m: float  # the widest panel of a surface that four nodes may stand for


class _Receivers(NamedTuple):
    """The receivers, and the delay profiles that are to be filled for them."""

    poses: Records
    cos_half_fov: float
    are_held: bool
    profiles: Floats  # [receiver, lamp, bin], with no bins if only the gain is wanted
    bin_m: float
    widest_m: float  # of a panel


class _Workspace(NamedTuple):
    """One thread's working arrays, and how far it has got."""

    scratch: QuadratureScratch
    tallest_first: Ints  # the numbers of all prisms
    lit: Ints  # the lamps whose light may reach the surface at hand
    candidates: Ints  # prisms that may cast a shadow
    first_shadow: Ints  # [lit lamp + 1], in the scratch
    cursor: Ints  # the surface and the receiver to go on with


class _Chunk(NamedTuple):
    """The receivers that one thread works on, with its own working arrays and holder."""

    receivers: slice
    work: _Workspace
    holder: Interior


def first_bounce(
    interior: Interior, lamps: Lamps, poses: Records, cos_half_fov: float, are_held: bool
) -> Floats:
    """Return the gain [receiver, lamp], per square metre of collecting area."""
    receivers = _Receivers(
        poses=poses,
        cos_half_fov=cos_half_fov,
        are_held=are_held,
        profiles=np.empty((len(poses), len(lamps.each), 0)),
        bin_m=1.0,
        widest_m=math.inf,
    )
    return _integrated(interior, lamps, receivers)


def first_bounce_by_length(
    interior: Interior,
    lamps: Lamps,
    poses: Records,
    cos_half_fov: float,
    are_held: bool,
    bins: PathBins,
) -> Floats:
    """Return that gain as a delay profile [receiver, lamp, bin], whose sum is a few percent off."""
    receivers = _Receivers(
        poses=poses,
        cos_half_fov=cos_half_fov,
        are_held=are_held,
        profiles=np.zeros((len(poses), len(lamps.each), bins.number)),
        bin_m=bins.width_m,
        widest_m=bins.panel_m,
    )
    _integrated(interior, lamps, receivers)
    return receivers.profiles


def _integrated(interior: Interior, lamps: Lamps, receivers: _Receivers) -> Floats:
    """Return the gain [receiver, lamp], or fill the receivers' profiles if those have bins.

    The receivers are shared out among the threads. Each thread stops after a while, so that there
    can be a checkpoint, and then goes on from its cursor, which holds how far it has got.
    """
    receiver_count, lamp_count = receivers.profiles.shape[:2]
    surface_count = len(interior.surfaces)
    gain = np.zeros((receiver_count, lamp_count))
    chunk_size = max(_FEWEST_FOR_A_THREAD, math.ceil(receiver_count / thread_count()))
    chunks = [
        _Chunk(rows, _workspace_for(interior, lamps), movable_holder())
        for rows in chunks_of(receiver_count, chunk_size)
    ]

    def go_on(first_lamp: int, chunk: _Chunk) -> None:
        rows = chunk.receivers
        some = lamps._replace(each=lamps.each[first_lamp : first_lamp + _LAMPS_AT_A_TIME])
        own = receivers._replace(poses=receivers.poses[rows], profiles=receivers.profiles[rows])
        _integrate_until_checkpoint(
            interior, chunk.holder, some, first_lamp, own, chunk.work, gain[rows]
        )

    with doing("Computing reflected light") as reached:
        for first_lamp in range(0, lamp_count, _LAMPS_AT_A_TIME):
            lamps_at_hand = min(_LAMPS_AT_A_TIME, lamp_count - first_lamp)
            for chunk in chunks:
                chunk.work.cursor[:] = 0
            while unfinished := [each for each in chunks if each.work.cursor[0] < surface_count]:
                share_done = min(each.work.cursor[0] for each in unfinished) / surface_count
                reached((first_lamp + share_done * lamps_at_hand) / lamp_count)
                at_once(functools.partial(go_on, first_lamp), unfinished)
    return gain / math.pi


def _workspace_for(interior: Interior, lamps: Lamps) -> _Workspace:
    """Return working arrays that are large enough for every prism to shade every lamp."""
    most = len(interior.prisms) + 2  # shadows from one eye, with a holder's and a spare one
    eye_count = 1 + min(len(lamps.each), _LAMPS_AT_A_TIME)
    scratch = QuadratureScratch(
        shadows=np.empty(most * eye_count, SHADOW),
        listed=np.empty(2 * most, np.int64),
        active=np.empty(2 * most, np.int64),
        hidden_m=np.empty((2 * most, 2, LANES)),
        waiting=np.empty((MOST_HALVINGS + 2, 2)),
    )
    return _Workspace(
        scratch=scratch,
        tallest_first=np.argsort(-interior.prisms["height_m"], kind="stable"),
        lit=np.empty(_LAMPS_AT_A_TIME, np.int64),
        candidates=np.empty(most, np.int64),
        first_shadow=np.empty(_LAMPS_AT_A_TIME + 1, np.int64),
        cursor=np.empty(2, np.int64),
    )


@kernel_without_heap
def _integrate_until_checkpoint(
    interior: Interior,
    holder: Interior,
    lamps: Lamps,
    first_lamp: int,
    receivers: _Receivers,
    work: _Workspace,
    gain: Floats,
) -> None:
    """Add π times the gain [receiver, lamp] from the cursor on, until a checkpoint is due."""
    cursor = work.cursor
    cost = 0
    while cursor[0] < len(interior.surfaces):
        surface = interior.surfaces[cursor[0]]
        lit_count = NONE  # the lamps are shaded only once a receiver sees the surface
        for j in range(cursor[1], len(receivers.poses) if surface.reflectance else 0):
            if cost > _COST_PER_CHECK:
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
            first = work.first_shadow[lit_count]
            last = _shade_receiver(interior, holder, surface, pose, receivers, work, first)
            row = gain[j, first_lamp:]
            profiles = receivers.profiles[j, first_lamp:]
            cost += len(interior.prisms) // 16
            cost += _add_lamps(
                surface, view, pose, lamps, work, lit_count, last, row, profiles, receivers
            )
        cost += len(receivers.poses) // 32
        cursor[0] += 1
        cursor[1] = 0


@kernel_without_heap
def _add_lamps(
    surface: Record,
    view: Cone,
    pose: Record,
    lamps: Lamps,
    work: _Workspace,
    lit_count: int,
    last_shadow: int,
    gain: Floats,
    profiles: Floats,
    receivers: _Receivers,
) -> int:
    """Add each lit lamp's light off a surface to one receiver's `gain` [lamp] or its `profiles`.

    It returns an estimate of what that cost, in the units of `_COST_PER_CHECK`.
    """
    scratch = work.scratch
    first_shadow = work.first_shadow
    cost = 0
    of_receiver = range(first_shadow[lit_count], last_shadow)
    if _is_covered(surface, scratch.shadows[of_receiver.start : of_receiver.stop]):
        return 1
    for place in range(lit_count):
        i = work.lit[place]
        lamp = lamps.each[i]
        beam = _beam_on(surface, lamp)
        top_m = _top_of_light_m(surface, beam)
        of_lamp = range(first_shadow[place], first_shadow[place + 1])
        count = _list_shadows(scratch, view, of_receiver, of_lamp)
        bounce = BounceGeometry(
            surface=surface,
            lamp=lamp,
            patterns=lamps.patterns,
            beam=beam,
            sight=view,
            ahead=_in_surface_frame(surface, lamp.ahead),
            side=_in_surface_frame(surface, lamp.side),
            top_m=top_m,
            widest_m=receivers.widest_m,
            profile=profiles[i],
            bin_m=receivers.bin_m,
        )
        gain_below = lamp.on_axis / max(1.0, abs(lamp.position_m[2] - pose.position_m[2])) ** 2
        so_far = max(gain[i], _NEGLIGIBLE * math.pi * gain_below) / surface.reflectance
        gain[i] += surface.reflectance * surface_integral(bounce, scratch, count, so_far)
        cost += int((3 + count * (1 + count / 16)) / lamp.panel_rad)
        cost += int(surface.u_length_m * top_m / receivers.widest_m**2)
    return cost


@kernel_inlined
def _top_of_light_m(surface: Record, beam: Cone) -> float:
    """Return the v above which a surface is dark: a downlight lights nothing above itself."""
    if beam.axis_v == -1 and beam.cos_edge >= 0:
        return min(surface.v_length_m, beam.v_m)
    return surface.v_length_m


@kernel_inlined
def _list_shadows(
    scratch: QuadratureScratch, view: Cone, of_receiver: range, of_lamp: range
) -> int:
    """List those of the shadows that reach up into the view, and return their number."""
    lowest_m = view.v_m if view.axis_v == 1 else 0.0
    count = 0
    for shadows in (of_receiver, of_lamp):
        for number in shadows:
            if scratch.shadows[number].top_m > lowest_m:
                scratch.listed[count] = number
                count += 1
    return count


@kernel_inlined
def _shade_receiver(
    interior: Interior,
    holder: Interior,
    surface: Record,
    pose: Record,
    receivers: _Receivers,
    work: _Workspace,
    first: int,
) -> int:
    """Write what the prisms and its holder hide from a receiver, and return the new count."""
    eye_m = vector(pose.position_m)
    slope = _slope_of_edge(receivers.cos_half_fov) if pose.axis[2] == 1 else -math.inf
    count = _add_shadows_from(interior, surface, eye_m, slope, work, first)
    if receivers.are_held:
        stand_beside(holder, pose)
        work.candidates[0] = 0
        shadows = work.scratch.shadows
        count = add_shadows(holder, work.candidates[:1], surface, eye_m, shadows, count)
    return count


@kernel_without_heap
def _shade_lamps(interior: Interior, surface: Record, lamps: Lamps, work: _Workspace) -> int:
    """List the lamps that may light a surface, with their shadows, and return their number.

    The lamps go into `work.lit`, and where each one's shadows start into `work.first_shadow`.
    """
    lit_count = 0
    work.first_shadow[0] = 0
    for i in range(len(lamps.each)):
        beam = _beam_on(surface, lamps.each[i])
        is_in_front = beam.out_m >= FLUSH_M
        if is_in_front and _may_meet(beam, surface):
            first = work.first_shadow[lit_count]
            eye_m = vector(lamps.each[i].position_m)
            # A slope of minus infinity passes over no prism, since a lamp may shine any way.
            last = _add_shadows_from(interior, surface, eye_m, -math.inf, work, first)
            if not _is_covered(surface, work.scratch.shadows[first:last]):
                work.lit[lit_count] = i
                lit_count += 1
                work.first_shadow[lit_count] = last
    return lit_count


@kernel_without_heap
def _add_shadows_from(
    interior: Interior, surface: Record, eye_m: Vector, slope: float, work: _Workspace, count: int
) -> int:
    """Write the shadows that an eye sees on a surface from `count` on, and return the new count.

    Prisms that stay below that slope from the eye are out of its view, and are passed over.
    """
    candidates = 0
    may_be_outside = surface.prism != NONE and interior.prisms[surface.prism].sides > 1
    lowest_m = eye_m[2] if slope >= 0 else min(eye_m[2], surface.corner_m[2])
    for number in work.tallest_first:
        prism = interior.prisms[number]
        if prism.height_m <= lowest_m:
            break
        if (prism.casts_shadows or may_be_outside) and number != surface.prism:
            to_middle_m = math.sqrt((prism.x_m - eye_m[0]) ** 2 + (prism.y_m - eye_m[1]) ** 2)
            to_rim_m = max(to_middle_m - prism.radius_m, 1e-9)
            work.candidates[candidates] = number
            candidates += prism.height_m - eye_m[2] > slope * to_rim_m
    shadows = work.scratch.shadows
    return add_shadows(interior, work.candidates[:candidates], surface, eye_m, shadows, count)


@kernel_inlined
def _slope_of_edge(cos_edge: float) -> float:
    """Return how steeply the edge of a view rises, if it faces straight up."""
    return cos_edge / math.sqrt(1 - cos_edge**2) if cos_edge >= 0 else -math.inf


@kernel_inlined
def _beam_on(surface: Record, lamp: Record) -> Cone:
    """Return the cone that holds a lamp's light, in the surface's frame."""
    axis = along((0.0, 0.0, 0.0), lamp.beam_sign, lamp.axis)
    return cone_on(surface, vector(lamp.position_m), axis, lamp.cos_edge, lamp.panel_rad)


@kernel_inlined
def _in_surface_frame(surface: Record, direction: Vector) -> Vector:
    return dot(direction, surface.u), dot(direction, surface.v), dot(direction, surface.normal)


@kernel_inlined
def _may_meet(cone: Cone, surface: Record) -> bool:
    """Return whether a cone may meet a surface. It errs only towards yes."""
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
