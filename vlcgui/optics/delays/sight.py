"""Which patches a receiver sees, and how far away they are."""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import along, vector
from vlcgui.optics.delays.arrivals import Effort, coarse_mesh
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.clearance import RECEIVER_GAP_M, lifted
from vlcgui.optics.real_room.holders import movable_holder, stand_beside
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import patch_at
from vlcgui.optics.real_room.rays import cast, in_frame, meet
from vlcgui.optics.real_room.shadows import Solids
from vlcgui.optics.real_room.views import frame_of, view_rays
from vlcgui.optics.setting import Optics


class Sight(NamedTuple):
    """[receiver, patch]."""

    gain: Floats  # for a unit of exitance
    distance_m: Floats


def sight_of(optics: Optics, receivers: Records, are_held: bool, effort: Effort) -> Sight:
    checkpoint()
    mesh, sin_squared = (
        coarse_mesh(optics, effort),
        1 - optics.sensor.cos_half_fov**2,
    )
    rays, sums_m = np.zeros((2, len(receivers), len(mesh.patches)))
    poses, directions = (
        lifted(optics.interior, receivers, RECEIVER_GAP_M),
        view_rays(effort.view_rays, sin_squared),
    )
    _count_rays(optics.interior, mesh, poses, directions, movable_holder(), are_held, rays, sums_m)
    per_ray = optics.sensor.collecting_area_m2 * sin_squared / effort.view_rays
    return Sight(rays * per_ray, sums_m / np.maximum(rays, 1))


@kernel_without_heap
def _count_rays(
    interior: Interior,
    mesh: Mesh,
    poses: Records,
    directions: Floats,
    holder: Solids,
    are_held: bool,
    rays: Floats,
    sums_m: Floats,
) -> None:
    for j in range(len(poses)):
        stand_beside(holder, poses[j])
        start_m, (ahead, side, axis) = vector(poses[j].position_m), frame_of(poses[j])
        for n in range(len(directions)):
            ray = in_frame(ahead, side, axis, directions[n])
            hit, reach_m = cast(interior, start_m, ray, math.inf)
            if are_held and meet(holder.prisms[0], holder.surfaces, start_m, ray)[1] < reach_m:
                continue
            patch = patch_at(interior, mesh, hit, along(start_m, reach_m, ray))
            if patch != NONE:
                rays[j, patch] += 1
                sums_m[j, patch] += reach_m
