"""The final gather of radiosity: the light that a receiver collects from the patches.

A receiver casts one set of rays over its field of view, which serves all lamps. Each ray stands for
an equal share of the view's form factor, sin² ψ_F. Few rays would meet a small, bright patch far
away, so the form factors to those patches, the peaks, are worked out directly.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Record, Records, Singles
from vlcgui._cores import chunks_of, in_rounds
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, in_lane, in_packets, load_packet, store_packet
from vlcgui.optics.arithmetic import dot, load_vectors, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.holders import hide_behind, movable_holder, stand_beside
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patch_samples import (
    SAMPLES_PER_PATCH,
    PatchSamples,
    samples_on,
)
from vlcgui.optics.real_room.radiosity.patches import add_weights, locate
from vlcgui.optics.real_room.rays import (
    IDLE,
    aim_packet,
    cast_packet,
    in_frame,
    in_neighbourly_order,
    packets_for,
    spread_over_cone,
)

_VIEWS_PER_CHECK = 128  # receivers between two checkpoints
_PEAK_PATCHES = 32  # for each lamp; more would cost each receiver more shadow rays
_PEAK_CONTRAST = 4  # a lamp has peaks if its brightest patch is this many times the first left out
_ENOUGH_RAYS = 16  # a peak so near that it could get this many is left to the view's rays


class PatchLight(NamedTuple):
    """The light that leaves the patches. A peak is one of some lamp's brightest patches."""

    exitance: Singles  # [packet of lamps, patch, lane]: per square metre and watt
    peak_patches: Ints  # [peak]
    peak_samples: PatchSamples
    peaks: Ints  # [lamp, n]: its own, among those
    excess: Floats  # [lamp, n]: of each over all the other patches; 0 if they do not stand out


class View(NamedTuple):
    """A receiver's field of view, and the rays that it last cast."""

    directions: Floats  # [packet, 3, lane], in its own frame
    ray_count: int
    cos_half_fov: float
    is_held: bool
    holder: Interior
    rays: Records


class _GatherScratch(NamedTuple):
    """The working arrays of one receiver's gather."""

    weights: Floats  # [patch]: how many of the rays it counts for
    seen: Ints  # the patches that have a weight
    missed: Floats  # [peak]: how many more rays are due to it


def patch_light_of(interior: Interior, mesh: Mesh, by_lamp: list[Singles]) -> PatchLight:
    """Return the lamps' exitances, each [patch], laid out for the gather and with their peaks."""
    brightest = np.zeros((len(by_lamp), _PEAK_PATCHES), np.int64)
    excess = np.zeros(brightest.shape)
    if len(mesh.patches) > _PEAK_PATCHES:
        for lamp, exitance in enumerate(by_lamp):
            ranked = np.argpartition(-exitance, _PEAK_PATCHES)
            next_brightest, *patches = ranked[_PEAK_PATCHES::-1]
            if exitance.max() > _PEAK_CONTRAST * exitance[next_brightest]:
                brightest[lamp] = patches
                excess[lamp] = exitance[patches] - exitance[next_brightest]
    peak_patches = np.unique(brightest[excess > 0])
    return PatchLight(
        exitance=in_packets(np.array(by_lamp)),
        peak_patches=peak_patches,
        peak_samples=samples_on(interior, mesh, peak_patches),
        peaks=np.searchsorted(peak_patches, brightest),
        excess=excess,
    )


def view_of(ray_count: int, cos_half_fov: float, is_held: bool) -> View:
    """Return a view with rays of its own, for one thread to use."""
    return View(
        directions=_directions(ray_count, 1 - cos_half_fov**2),
        ray_count=ray_count,
        cos_half_fov=cos_half_fov,
        is_held=is_held,
        holder=movable_holder(),
        rays=packets_for(ray_count),
    )


def final_gather(
    poses: Records,
    interior: Interior,
    mesh: Mesh,
    light: PatchLight,
    ray_count: int,
    cos_half_fov: float,
    are_held: bool,
) -> Floats:
    """Return the gain [receiver, lamp] from the patches, per square metre of collecting area."""
    total = np.zeros((len(poses), len(light.exitance) * LANES))

    def gather_chunk(chunk: slice) -> None:
        scratch = _GatherScratch(
            weights=np.zeros(len(mesh.patches) + LANES),
            seen=np.empty(len(mesh.patches) + LANES, np.int64),
            missed=np.zeros(len(light.peak_patches) + 1),
        )
        view = view_of(ray_count, cos_half_fov, are_held)
        _gather_at_poses(interior, mesh, light, view, scratch, poses[chunk], total[chunk])

    in_rounds("Computing reflected light", gather_chunk, chunks_of(len(poses), _VIEWS_PER_CHECK))
    form_factor_per_ray = (1 - cos_half_fov**2) / ray_count
    return total[:, : len(light.peaks)].clip(0) * form_factor_per_ray


@functools.lru_cache(maxsize=8)
def _directions(ray_count: int, sin_squared: float) -> Floats:
    """Return the rays of a view, [packet, 3, lane], in the receiver's own frame."""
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
def _gather_at_poses(
    interior: Interior,
    mesh: Mesh,
    light: PatchLight,
    view: View,
    scratch: _GatherScratch,
    poses: Records,
    total: Floats,
) -> None:
    """Write into `total` [receiver, lamp] the sum of the exitance over each receiver's rays."""
    for j in range(len(poses)):
        cast_view(interior, mesh, view, poses[j])
        add_weights(mesh, view.rays, view.ray_count, scratch.weights)
        _find_missed_rays(interior, light, view, poses[j], scratch)
        _add_up(light, scratch, total[j])


@kernel_inlined
def _find_missed_rays(
    interior: Interior, light: PatchLight, view: View, pose: Record, scratch: _GatherScratch
) -> None:
    """Write how many more rays are due to each peak than have met it, which may be negative.

    Rays are due by the form factor cos ψ cos θ A / (π r²). That fails for a near patch, which
    therefore keeps the rays that it has.
    """
    x_m, y_m, z_m = vector(pose.position_m)
    start_m = in_all_lanes(x_m), in_all_lanes(y_m), in_all_lanes(z_m)
    rays_per_sr = view.ray_count / (math.pi * (1 - view.cos_half_fov**2))
    samples = light.peak_samples
    packet = view.rays[0]
    for number in range(len(samples.areas_m2)):
        rays_m2 = rays_per_sr * load_packet(samples.areas_m2[number])
        normal = load_vectors(samples.normals[number])
        due = in_all_lanes(0.0)
        is_near = in_all_lanes(False)
        for sample in range(SAMPLES_PER_PATCH):
            step = minus(load_vectors(samples.points_m[number, sample]), start_m)
            squared_m2 = dot(step, step)
            r_cos_here = dot(step, pose.axis)
            r_cos_there = -dot(step, normal)
            is_near = is_near | (rays_m2 > _ENOUGH_RAYS * squared_m2)
            is_seen = (r_cos_here > view.cos_half_fov * math.sqrt(squared_m2)) & (r_cos_there > 0)
            if (view.is_held or not interior.is_bare) and any_lane(is_seen):
                aim_packet(packet, start_m, step, where(is_seen, 1.0, IDLE))
                if not interior.is_bare:
                    cast_packet(interior, packet)
                if view.is_held:
                    cast_packet(view.holder, packet)
                is_seen = load_packet(packet.reach) >= 1
            due += where(
                is_seen, rays_m2 * r_cos_here * r_cos_there / (squared_m2 * squared_m2), 0.0
            )
        first = number * LANES
        for lane in range(min(LANES, len(light.peak_patches) - first)):
            missed = in_lane(due, lane) / SAMPLES_PER_PATCH
            missed -= scratch.weights[light.peak_patches[first + lane]]
            scratch.missed[first + lane] = 0.0 if in_lane(is_near, lane) else missed


@kernel_inlined
def _add_up(light: PatchLight, scratch: _GatherScratch, total: Floats) -> None:
    """Write each lamp's light from the patches and from the peaks, and clear the weights."""
    weights = scratch.weights
    seen_count = 0
    for first in range(0, light.exitance.shape[1], LANES):
        if any_lane(load_packet(weights[first:])):
            for patch in range(first, first + LANES):
                scratch.seen[seen_count] = patch
                seen_count += weights[patch] != 0
    for number in range(len(light.exitance)):
        lamp_sums = in_all_lanes(0.0)
        for patch in scratch.seen[:seen_count]:
            lamp_sums += weights[patch] * load_packet(light.exitance[number, patch])
        store_packet(total[number * LANES :], lamp_sums)
    for patch in scratch.seen[:seen_count]:
        weights[patch] = 0.0
    for lamp in range(len(light.peaks)):
        of_peaks = 0.0
        for n in range(_PEAK_PATCHES):
            of_peaks += scratch.missed[light.peaks[lamp, n]] * light.excess[lamp, n]
        total[lamp] += of_peaks
