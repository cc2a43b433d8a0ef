"""Random points in the work zones, as dense as their weights."""

import functools
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.scenario.zones import Zone


class WorkZones(NamedTuple):
    """The work zones, cut into triangles to draw random points from."""

    triangles_m: Floats  # [triangle, 3, 2]
    share_up_to: Floats  # [triangle]: the cumulative share of area × weight

    def points_m(self, draws: Floats) -> Floats:
        """Return random points [point, 2] for uniform draws [point, 3] from 0 to 1.

        The first draw picks a triangle by inverse transform sampling. The others pick a point in
        it, where the square root makes the density uniform.
        """
        chosen = np.searchsorted(self.share_up_to, draws[:, 0], "right")
        apex, one, other = self.triangles_m[chosen].transpose(1, 0, 2)
        return apex + np.sqrt(draws[:, 1:2]) * (one - apex + draws[:, 2:] * (other - one))


@functools.lru_cache(maxsize=4)
def work_zones(zones: tuple[Zone, ...], width_m: float, depth_m: float) -> WorkZones:
    """Return the triangles of the work zones, as far as these lie in the room's box.

    Obstacles are not cut out, so that moving one moves only the UEs that it covers.
    """
    work = [zone for zone in zones if zone.kind == "work"]
    box = shapely.box(0, 0, width_m, depth_m)
    pieces = shapely.constrained_delaunay_triangles(
        [shapely.Polygon(zone.outline_m) & box for zone in work]
    )
    triangles, owners = shapely.get_parts(pieces, return_index=True)
    total = np.cumsum(shapely.area(triangles) * np.array([zone.weight for zone in work])[owners])
    return WorkZones(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], total / total[-1])
