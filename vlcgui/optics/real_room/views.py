"""What a receiver gathers from the patches: the final gather of radiosity.

It looks along rays that are spread evenly over its view, once for all lamps. Few of them would
meet a small, bright spot far away, so it looks straight at those.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui._cores import chunks_of, in_rounds
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, in_lane, in_packets, load_packet, store_packet
from vlcgui.optics.arithmetic import dot, load_vectors, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.holders import hide_behind, movable_holder, stand_beside
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import add_weights, locate
from vlcgui.optics.real_room.rays import (
    IDLE,
    aim_packet,
    cast_packet,
    in_frame,
    in_neighbourly_order,
    packets_for,
    spread_over_cone,
)
from vlcgui.optics.real_room.spots import SPOTS_A_PATCH, Spots, spots_on
from vlcgui.optics.real_room.transport import Singles

_VIEWS_PER_CHECK = 128
_PEAK_PATCHES = 32
_PEAK_CONTRAST = 4  # between the brightest patch and the first that is left out
_ENOUGH_RAYS = 16  # on one patch


class Glow(NamedTuple):
    """The light that leaves the patches. A peak is one of some lamp's brightest patches."""

    exitance: Singles  # [packet of lamps, patch, lane]: per square metre and watt
    peak_patches: Ints  # [peak]
    peak_spots: Spots
    peaks: Ints  # [lamp, n]: its own, among those
    excess: Floats  # [lamp, n]: of each over all the other patches; 0 if they do not stand out


class View(NamedTuple):
    """A receiver's field of view, and the rays with which it last looked around."""

    directions: Floats  # [packet, 3, lane], in its own frame
    ray_count: int
    cos_half_fov: float
    is_held: bool
    holder: Interior
    rays: Records


class _Scratch(NamedTuple):
    weights: Floats  # [patch]: how many of the rays it counts for
    seen: Ints  # the patches that have a weight
    missed: Floats  # [peak]: how many more rays are due to it


def glow_of(interior: Interior, mesh: Mesh, by_lamp: list[Singles]) -> Glow:
    """Return the glow for each lamp's exitance [patch]."""
    brightest = np.zeros((len(by_lamp), _PEAK_PATCHES), np.int64)
    excess = np.zeros(brightest.shape)
    for lamp, exitance in enumerate(by_lamp if len(mesh.patches) > _PEAK_PATCHES else ()):
        level, *patches = np.argpartition(-exitance, _PEAK_PATCHES)[_PEAK_PATCHES::-1]
        if exitance.max() > _PEAK_CONTRAST * exitance[level]:
            brightest[lamp] = patches
            excess[lamp] = exitance[patches] - exitance[level]
    peak_patches = np.unique(brightest[excess > 0])
    return Glow(
        exitance=in_packets(np.array(by_lamp)),
        peak_patches=peak_patches,
        peak_spots=spots_on(interior, mesh, peak_patches),
        peaks=np.searchsorted(peak_patches, brightest),
        excess=excess,
    )


def view_of(ray_count: int, cos_half_fov: float, is_held: bool) -> View:
    """Return a view for one thread to look around with."""
    return View(
        directions=_directions(ray_count, 1 - cos_half_fov**2),
        ray_count=ray_count,
        cos_half_fov=cos_half_fov,
        is_held=is_held,
        holder=movable_holder(),
        rays=packets_for(ray_count),
    )


def seen_by(
    poses: Records,
    interior: Interior,
    mesh: Mesh,
    glow: Glow,
    rays: int,
    cos_half_fov: float,
    are_held: bool,
) -> Floats:
    """Return the gain [receiver, lamp], per square metre of collecting area."""
    total = np.zeros((len(poses), len(glow.exitance) * LANES))

    def work(part: slice) -> None:
        scratch = _Scratch(
            weights=np.zeros(len(mesh.patches) + LANES),
            seen=np.empty(len(mesh.patches) + LANES, np.int64),
            missed=np.zeros(len(glow.peak_patches) + 1),
        )
        view = view_of(rays, cos_half_fov, are_held)
        _look(interior, mesh, glow, view, scratch, poses[part], total[part])

    in_rounds("Computing reflected light", work, chunks_of(len(poses), _VIEWS_PER_CHECK))
    return total[:, : len(glow.peaks)].clip(0) * ((1 - cos_half_fov**2) / rays)


@functools.lru_cache(maxsize=8)
def _directions(ray_count: int, sin_squared: float) -> Floats:
    directions = spread_over_cone(ray_count, sin_squared)
    return in_packets(directions[in_neighbourly_order(directions)])


@kernel_inlined
def cast_view(interior: Interior, mesh: Mesh, view: View, pose: Record) -> None:
    """Cast and locate the view's rays from a pose. Those that meet its holder end on no surface."""
    x_m, y_m, z_m = vector(pose.position_m)
    start_m = in_all_lanes(x_m), in_all_lanes(y_m), in_all_lanes(z_m)
    axis = vector(pose.axis)
    side = -math.sin(pose.azimuth), math.cos(pose.azimuth), 0.0
    ahead = side[1] * axis[2], -side[0] * axis[2], side[0] * axis[1] - side[1] * axis[0]
    if view.is_held:
        stand_beside(view.holder, pose)
    for number in range(len(view.directions)):
        packet = view.rays[number]
        step = in_frame(ahead, side, axis, load_vectors(view.directions[number]))
        aim_packet(packet, start_m, step, in_all_lanes(math.inf))
        cast_packet(interior, packet)
        if view.is_held:
            hide_behind(view.holder, packet)
    locate(interior, mesh, view.rays, view.ray_count)


@kernel_without_heap
def _look(
    interior: Interior,
    mesh: Mesh,
    glow: Glow,
    view: View,
    scratch: _Scratch,
    poses: Records,
    total: Floats,
) -> None:
    for j in range(len(poses)):
        cast_view(interior, mesh, view, poses[j])
        add_weights(mesh, view.rays, view.ray_count, scratch.weights)
        _find_missed_rays(interior, glow, view, poses[j], scratch)
        _add_up(glow, scratch, total[j])


@kernel_inlined
def _find_missed_rays(
    interior: Interior, glow: Glow, view: View, pose: Record, scratch: _Scratch
) -> None:
    """Rays are due to a peak by cos ψ cos θ A / (π r²). A near one keeps those that it has."""
    x_m, y_m, z_m = vector(pose.position_m)
    start_m = in_all_lanes(x_m), in_all_lanes(y_m), in_all_lanes(z_m)
    rays_per_sr = view.ray_count / (math.pi * (1 - view.cos_half_fov**2))
    spots = glow.peak_spots
    packet = view.rays[0]
    for number in range(len(spots.areas_m2)):
        rays_m2 = rays_per_sr * load_packet(spots.areas_m2[number])
        normal = load_vectors(spots.normals[number])
        due = in_all_lanes(0.0)
        is_near = in_all_lanes(False)
        for spot in range(SPOTS_A_PATCH):
            step = minus(load_vectors(spots.points_m[number, spot]), start_m)
            squared_m2 = dot(step, step)
            here_m = dot(step, pose.axis)
            there_m = -dot(step, normal)
            is_near = is_near | (rays_m2 > _ENOUGH_RAYS * squared_m2)
            is_seen = (here_m > view.cos_half_fov * math.sqrt(squared_m2)) & (there_m > 0)
            if (view.is_held or not interior.is_bare) and any_lane(is_seen):
                aim_packet(packet, start_m, step, where(is_seen, 1.0, IDLE))
                if not interior.is_bare:
                    cast_packet(interior, packet)
                if view.is_held:
                    cast_packet(view.holder, packet)
                is_seen = load_packet(packet.reach) >= 1
            due += where(is_seen, rays_m2 * here_m * there_m / (squared_m2 * squared_m2), 0.0)
        first = number * LANES
        for lane in range(min(LANES, len(glow.peak_patches) - first)):
            missed = in_lane(due, lane) / SPOTS_A_PATCH
            missed -= scratch.weights[glow.peak_patches[first + lane]]
            scratch.missed[first + lane] = 0.0 if in_lane(is_near, lane) else missed


@kernel_inlined
def _add_up(glow: Glow, scratch: _Scratch, total: Floats) -> None:
    """Write each lamp's light from the patches and from the peaks, and clear the weights."""
    weights = scratch.weights
    seen_count = 0
    for first in range(0, glow.exitance.shape[1], LANES):
        if any_lane(load_packet(weights[first:])):
            for patch in range(first, first + LANES):
                scratch.seen[seen_count] = patch
                seen_count += weights[patch] != 0
    for number in range(len(glow.exitance)):
        light = in_all_lanes(0.0)
        for patch in scratch.seen[:seen_count]:
            light += weights[patch] * load_packet(glow.exitance[number, patch])
        store_packet(total[number * LANES :], light)
    for patch in scratch.seen[:seen_count]:
        weights[patch] = 0.0
    for lamp in range(len(glow.peaks)):
        of_peaks = 0.0
        for n in range(_PEAK_PATCHES):
            of_peaks += scratch.missed[glow.peaks[lamp, n]] * glow.excess[lamp, n]
        total[lamp] += of_peaks
