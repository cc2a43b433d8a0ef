"""Four points on each patch, at which its light is sampled."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui._lanes.packets import in_packets
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patches import point_on

# A rotated grid, as in anti-aliasing: no two points share a row or a column.
_PLACES = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))
SAMPLES_PER_PATCH = len(_PLACES)


class PatchSamples(NamedTuple):
    """The sample points of some patches, in packets of eight patches."""

    points_m: Floats  # [packet, sample, 3, lane]
    normals: Floats  # [packet, 3, lane]
    areas_m2: Floats  # [packet, lane]


def samples_on(interior: Interior, mesh: Mesh, patches: Ints) -> PatchSamples:
    """Return the sample points on the patches of those numbers."""
    points_m = np.empty((len(patches), SAMPLES_PER_PATCH, 3))
    _fill_points(interior, mesh, patches, points_m)
    chosen = mesh.patches[patches]
    return PatchSamples(
        points_m=in_packets(points_m),
        normals=in_packets(interior.surfaces["normal"][chosen["surface"]]),
        areas_m2=in_packets(chosen["area_m2"]),
    )


@kernel_without_heap
def _fill_points(interior: Interior, mesh: Mesh, patches: Ints, points_m: Floats) -> None:
    """Write the points [patch, sample, 3]."""
    for n in range(len(patches)):
        for sample in range(points_m.shape[1]):
            a, b = _PLACES[sample]
            at_m = point_on(interior, mesh, patches[n], a, b)
            for axis in range(3):
                points_m[n, sample, axis] = at_m[axis]
