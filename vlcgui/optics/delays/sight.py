"""Which patches a receiver sees, and how far away they are."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.delays.arrivals import Effort, coarse_mesh
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.clearance import RECEIVER_GAP_M, lifted
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import patch_of
from vlcgui.optics.real_room.rays import reach_of
from vlcgui.optics.real_room.views import View, cast_view, view_of
from vlcgui.optics.setting import Optics


class Sight(NamedTuple):
    """[receiver, patch]."""

    gain: Floats  # for a unit of exitance
    distance_m: Floats


def sight_of(optics: Optics, receivers: Records, are_held: bool, effort: Effort) -> Sight:
    checkpoint()
    mesh = coarse_mesh(optics, effort)
    cos_half_fov, area_m2 = optics.sensor
    rays, sums_m = np.zeros((2, len(receivers), len(mesh.patches)))
    poses = lifted(optics.interior, receivers, RECEIVER_GAP_M)
    view = view_of(effort.view_rays, cos_half_fov, are_held)
    _count_rays(optics.interior, mesh, view, poses, rays, sums_m)
    per_ray = area_m2 * (1 - cos_half_fov**2) / effort.view_rays
    return Sight(rays * per_ray, sums_m / np.maximum(rays, 1))


@kernel_without_heap
def _count_rays(
    interior: Interior, mesh: Mesh, view: View, poses: Records, rays: Floats, sums_m: Floats
) -> None:
    for j in range(len(poses)):
        cast_view(interior, mesh, view, poses[j])
        for n in range(view.ray_count):
            patch = patch_of(view.rays, n)
            if patch != NONE:
                rays[j, patch] += 1
                sums_m[j, patch] += reach_of(view.rays, n)
