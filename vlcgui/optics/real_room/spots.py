"""Four points on each patch, at which its light is sampled."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui._lanes.packets import in_packets
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.mesh import Mesh
from vlcgui.optics.real_room.patches import point_on

_PLACES = ((0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875))  # a rotated grid
SPOTS_A_PATCH = len(_PLACES)


class Spots(NamedTuple):
    """Those of some patches, in packets of eight patches."""

    points_m: Floats  # [packet, spot, 3, lane]
    normals: Floats  # [packet, 3, lane]
    areas_m2: Floats  # [packet, lane]


def spots_on(interior: Interior, mesh: Mesh, patches: Ints) -> Spots:
    """Return the spots on the patches of those numbers."""
    points_m = np.empty((len(patches), SPOTS_A_PATCH, 3))
    _fill_points(interior, mesh, patches, points_m)
    chosen = mesh.patches[patches]
    return Spots(
        points_m=in_packets(points_m),
        normals=in_packets(interior.surfaces["normal"][chosen["surface"]]),
        areas_m2=in_packets(chosen["area_m2"]),
    )


@kernel_without_heap
def _fill_points(interior: Interior, mesh: Mesh, patches: Ints, points_m: Floats) -> None:
    for n in range(len(patches)):
        for spot in range(points_m.shape[1]):
            a, b = _PLACES[spot]
            at_m = point_on(interior, mesh, patches[n], a, b)
            for axis in range(3):
                points_m[n, spot, axis] = at_m[axis]
