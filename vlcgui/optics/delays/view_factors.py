"""View factors (form factors) from receivers to patches, and the distances between them."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Floats, Records
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.delays.arrivals import Effort, coarse_mesh
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.final_gather import View, cast_view, view_of
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patches import patch_of
from vlcgui.optics.real_room.rays import reach_of
from vlcgui.optics.reflected import lifted_receivers
from vlcgui.optics.setting import Optics


class ViewFactors(NamedTuple):
    """The last leg of the light's way, from a patch to a receiver. Both are [receiver, patch]."""

    gain: Floats  # for a unit of exitance: the form factor times the collecting area
    distance_m: Floats  # the mean over the rays that meet the patch


def view_factors_of(
    optics: Optics, receivers: Records, are_held: bool, effort: Effort
) -> ViewFactors:
    """Return the view factors to the coarse mesh, by counting the rays on each patch."""
    checkpoint()
    mesh = coarse_mesh(optics, effort)
    cos_half_fov, area_m2 = optics.sensor
    rays = np.zeros((len(receivers), len(mesh.patches)))
    sums_m = np.zeros_like(rays)
    poses = lifted_receivers(optics, receivers)
    view = view_of(effort.view_rays, cos_half_fov, are_held)
    _count_rays(optics.interior, mesh, view, poses, rays, sums_m)
    per_ray = area_m2 * (1 - cos_half_fov**2) / effort.view_rays
    return ViewFactors(rays * per_ray, sums_m / np.maximum(rays, 1))


@kernel_without_heap
def _count_rays(
    interior: Interior, mesh: Mesh, view: View, poses: Records, rays: Floats, sums_m: Floats
) -> None:
    """Add up how many rays meet each patch, and their lengths. Both are [receiver, patch]."""
    for j in range(len(poses)):
        cast_view(interior, mesh, view, poses[j])
        for n in range(view.ray_count):
            patch = patch_of(view.rays, n)
            if patch != NONE:
                rays[j, patch] += 1
                sums_m[j, patch] += reach_of(view.rays, n)
