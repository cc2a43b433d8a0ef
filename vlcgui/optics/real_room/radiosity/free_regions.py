"""The free region of each surface: what is inside the room, and inside no obstacle."""

import numpy as np
import shapely

from vlcgui.optics.interior import Interior, ends_m

_OFF_M = 1e-9  # more than rounding and less than a skin, so that a side is not in its own prism


class FreeRegions:
    """The room's outline and the obstacles' footprints, from which those regions follow."""

    def __init__(self, interior: Interior) -> None:
        self._surfaces = interior.surfaces
        prisms = interior.prisms
        self._ends_m = ends_m(interior.surfaces)
        is_wall = prisms["sides"] == 1
        self._outline = shapely.Polygon(self._ends_m[prisms["first_side"][is_wall], 0])
        self._wall_count = int(is_wall.sum())
        self._heights_m = prisms["height_m"][~is_wall].clip(max=2 * interior.height_m)
        self._footprints = np.array(
            [
                shapely.Polygon(self._ends_m[first : first + count, 0])
                for first, count in prisms[["first_side", "sides"]][~is_wall].tolist()
            ],
            object,
        )
        self._tree = shapely.STRtree(self._footprints)
        shapely.prepare(self._outline)

    def of_surface(self, number: int) -> shapely.Geometry | None:
        """Return a surface's free region in its own (u, v), or None if all of it is free."""
        surface = self._surfaces[number]
        obstacle = surface["prism"] - self._wall_count  # negative for the room's own surfaces
        if surface["v"][2]:
            return self._of_upright(number, obstacle)
        return self._of_level(number, obstacle)

    def _of_level(self, number: int, obstacle: int) -> shapely.Geometry:
        """Return the floor, the ceiling or an obstacle's top, less any taller obstacles."""
        surface = self._surfaces[number]
        corner_m = surface["corner_m"]
        whole = self._footprints[obstacle] & self._outline if obstacle >= 0 else self._outline
        near = self._tree.query(whole, "intersects")
        taller = near[self._heights_m[near] > corner_m[2]]
        free = whole - shapely.union_all(self._footprints[taller])
        frame = np.column_stack([surface["u"][:2], surface["v"][:2]])
        return shapely.transform(free, lambda points_m: (points_m - corner_m[:2]) @ frame)

    def _of_upright(self, number: int, obstacle: int) -> shapely.Geometry | None:
        """Return a wall or an obstacle's side, less what is in an obstacle or outside the room."""
        surface = self._surfaces[number]
        foot = shapely.LineString(self._ends_m[number] + _OFF_M * surface["normal"][:2])
        near = self._tree.query(foot, "intersects")
        covered = [(foot & self._footprints[n], self._heights_m[n]) for n in near]
        if obstacle >= 0 and not self._outline.covers(foot):
            outside = shapely.get_parts(foot - self._outline)
            covered += [(stretch, 2 * surface["v_length_m"]) for stretch in outside]
        boxes = []
        for stretch, height_m in covered:
            if not stretch.is_empty:
                from_corner_m = shapely.get_coordinates(stretch) - surface["corner_m"][:2]
                u_m = from_corner_m @ surface["u"][:2]
                boxes.append(shapely.box(u_m.min() - _OFF_M, -1, u_m.max() + _OFF_M, height_m))
        whole = shapely.box(0, 0, surface["u_length_m"], surface["v_length_m"])
        return whole - shapely.union_all(boxes) if boxes else None
