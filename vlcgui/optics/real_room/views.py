"""What a receiver gathers from the patches.

It looks along rays that are spread evenly over its view, once for all lamps. Few of them would
meet a small, bright spot far away, so it looks straight at those.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui._cores import in_rounds, parts_of
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, along, dot, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.holders import movable_holder, stand_beside
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import add_weights_at, point_on
from vlcgui.optics.real_room.photons import SPOTS
from vlcgui.optics.real_room.rays import cast, in_frame, is_clear, meet, spread_over_cone
from vlcgui.optics.real_room.shadows import Solids
from vlcgui.optics.real_room.transport import Singles

_VIEWS_PER_CHECK = 64
_PEAK_PATCHES = 32
_PEAK_CONTRAST = 4  # between the brightest patch and the first that is left out
_ENOUGH_RAYS = 16  # on one patch

view_rays = functools.lru_cache(maxsize=4)(spread_over_cone)


class Glow(NamedTuple):
    exitance: Singles  # [patch, lamp]: what leaves it, per square metre and watt
    peaks: Ints  # [lamp, n]: its brightest patches
    excess: Floats  # [lamp, n]: of each over all the other patches; 0 if they do not stand out


class _View(NamedTuple):
    rays: Floats
    cos_half_fov: float
    is_held: bool
    holder: Solids
    weights: Floats  # [patch]: how many of the rays it counts for


def glow_of(by_lamp: list[Singles]) -> Glow:
    shape = len(by_lamp), _PEAK_PATCHES
    glow = Glow(np.column_stack(by_lamp), np.zeros(shape, np.int64), np.zeros(shape))
    for lamp, exitance in enumerate(by_lamp if len(glow.exitance) > _PEAK_PATCHES else ()):
        level, *peaks = np.argpartition(-exitance, _PEAK_PATCHES)[_PEAK_PATCHES::-1]
        if exitance.max() > _PEAK_CONTRAST * exitance[level]:
            glow.peaks[lamp], glow.excess[lamp] = peaks, exitance[peaks] - exitance[level]
    return glow


def seen_by(
    poses: Records,
    interior: Interior,
    mesh: Mesh,
    glow: Glow,
    rays: int,
    cos_half_fov: float,
    are_held: bool,
) -> Floats:
    """The gain [receiver, lamp], per square metre of collecting area."""
    sin_squared, total = 1 - cos_half_fov**2, np.zeros((len(poses), len(glow.peaks)))
    directions = view_rays(rays, sin_squared)

    def work(part: slice) -> None:
        weights = np.zeros(len(glow.exitance))
        view = _View(directions, cos_half_fov, are_held, movable_holder(), weights)
        _look(interior, mesh, glow, view, poses[part], total[part])

    in_rounds("Computing reflected light", work, parts_of(len(poses), _VIEWS_PER_CHECK))
    return total.clip(0) * (sin_squared / rays)


@kernel_without_heap
def _look(
    interior: Interior, mesh: Mesh, glow: Glow, view: _View, poses: Records, total: Floats
) -> None:
    weights = view.weights
    for j in range(len(poses)):
        stand_beside(view.holder, poses[j])
        _weigh_by_rays(interior, mesh, view, poses[j])
        for lamp in range(total.shape[1]):
            for n in range(glow.peaks.shape[1]):
                peak, excess = glow.peaks[lamp, n], glow.excess[lamp, n]
                if excess > 0:
                    due = _weight_by_area(interior, mesh, view, poses[j], peak)
                    total[j, lamp] += (due - weights[peak]) * excess
        for patch in range(len(weights)):
            if weights[patch]:
                for lamp in range(total.shape[1]):
                    total[j, lamp] += weights[patch] * glow.exitance[patch, lamp]
                weights[patch] = 0.0


@kernel_inlined
def frame_of(pose: Record) -> tuple[Vector, Vector, Vector]:
    """Ahead, to the side, and along the axis."""
    axis, side = vector(pose.axis), (-math.sin(pose.azimuth), math.cos(pose.azimuth), 0.0)
    return (
        (side[1] * axis[2], -side[0] * axis[2], side[0] * axis[1] - side[1] * axis[0]),
        side,
        axis,
    )


@kernel_without_heap
def _weigh_by_rays(interior: Interior, mesh: Mesh, view: _View, pose: Record) -> None:
    start_m, holder, (ahead, side, axis) = vector(pose.position_m), view.holder, frame_of(pose)
    for n in range(len(view.rays)):
        ray = in_frame(ahead, side, axis, view.rays[n])
        hit, reach_m = cast(interior, start_m, ray, math.inf)
        if not (
            view.is_held and meet(holder.prisms[0], holder.surfaces, start_m, ray)[1] < reach_m
        ):
            add_weights_at(interior, mesh, hit, along(start_m, reach_m, ray), view.weights)


@kernel_without_heap
def _weight_by_area(interior: Interior, mesh: Mesh, view: _View, pose: Record, patch: int) -> float:
    """The rays that are due to a patch, by cos ψ cos θ A / (π r²); a near one keeps its count."""
    start_m, holder, due = vector(pose.position_m), view.holder, 0.0
    normal = interior.surfaces[mesh.patches[patch].surface].normal
    rays_m2 = len(view.rays) * mesh.patches[patch].area_m2 / (math.pi * (1 - view.cos_half_fov**2))
    for a, b in SPOTS:
        at_m = point_on(interior, mesh, patch, a, b)
        ray = minus(at_m, start_m)
        length_m = math.sqrt(dot(ray, ray))
        if rays_m2 > _ENOUGH_RAYS * length_m**2:
            return float(view.weights[patch])
        here, there = dot(ray, pose.axis) / length_m, -dot(ray, normal) / length_m
        is_seen = here > view.cos_half_fov and there > 0 and is_clear(interior, start_m, at_m)
        if is_seen and not (
            view.is_held and meet(holder.prisms[0], holder.surfaces, start_m, ray)[1] < 1
        ):
            due += rays_m2 * here * there / length_m**2
    return due / len(SPOTS)
