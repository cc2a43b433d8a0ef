"""Cuts the reflecting surfaces into patches.

Each surface has a grid of equal cells. A cell that a wall or an obstacle runs through falls into
one patch for each of its free parts, so no patch carries light from one side to the other.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from vlcgui._arrays import NONE, Bools, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.interior import Interior, ends_m

LAYOUT = np.dtype([("first_cell", np.int64), ("columns", np.int64), ("rows", np.int64)])
CELL = np.dtype([("first_triangle", np.int64), ("triangles", np.int64)])  # none, if it is whole
TRIANGLE = np.dtype([("u_m", float, 3), ("v_m", float, 3), ("patch", np.int64), ("area_m2", float)])
PATCH = np.dtype(
    [
        ("surface", np.int64),
        ("column", np.int64),
        ("row", np.int64),
        ("area_m2", float),
        ("first_triangle", np.int64),
        ("triangles", np.int64),  # none, if it is a whole cell
    ]
)
_RIM_M = 2e-5  # what only touches a cell's rim does not cut it
_OFF_M = 1e-9


class Mesh(NamedTuple):
    layouts: Records  # [surface]; no cells where it is black
    cells: Records
    patches: Records
    triangles: Records
    whole_patches: Floats  # [1 + cell]: its patch, or NONE if it is cut; first, NONE for no cell
    neighbours: NDArray[np.int32]  # [patch, u or v, before or after]: whole ones, or NONE


def mesh_of(interior: Interior, patch_m: float) -> Mesh:
    surfaces = interior.surfaces
    plan = _Plan(interior)
    layouts = np.zeros(len(surfaces), LAYOUT)
    for field, side in (("columns", "u_length_m"), ("rows", "v_length_m")):
        layouts[field] = np.ceil(surfaces[side] / patch_m - 1e-4).clip(1) * (
            surfaces["reflectance"] > 0
        )
    counts = layouts["columns"] * layouts["rows"]
    layouts["first_cell"] = np.cumsum(counts) - counts
    every = np.zeros(counts.sum(), PATCH)  # a patch for each cell, before any is cut
    of = every["surface"] = np.repeat(np.arange(len(surfaces)), counts)
    every["column"], every["row"] = divmod(
        np.arange(len(of)) - layouts["first_cell"][of], layouts["rows"][of]
    )
    size_m = np.column_stack(
        [
            surfaces["u_length_m"][of] / layouts["columns"][of],
            surfaces["v_length_m"][of] / layouts["rows"][of],
        ]
    )
    every["area_m2"], low_m = (
        size_m.prod(axis=1),
        size_m * np.column_stack([every["column"], every["row"]]),
    )
    is_whole = np.ones(len(of), bool)
    parts = [np.empty(0, object)]
    cell_of_part = [np.empty(0, np.int64)]
    for number in np.flatnonzero(counts).tolist():
        checkpoint()
        if (free := plan.free_part(number)) is not None:
            own = layouts["first_cell"][number] + np.arange(counts[number])
            is_whole[own], pieces, places = _cut(free, low_m[own], low_m[own] + size_m[own])
            parts.append(pieces)
            cell_of_part.append(own[places])
    return _assembled(layouts, every, is_whole, np.concatenate(parts), np.concatenate(cell_of_part))


def _cut(free: shapely.Geometry, low_m: Floats, high_m: Floats) -> tuple[Bools, Records, Ints]:
    """Which cells are whole; the free parts of the others; and the cell of each part."""
    shapely.prepare(free)
    cores = shapely.box(*(low_m + _RIM_M).T, *(high_m - _RIM_M).T)
    is_whole = shapely.covers(free, cores)
    cut = np.flatnonzero(~is_whole & shapely.intersects(free, cores))
    left = shapely.intersection(shapely.box(*low_m[cut].T, *high_m[cut].T), free)
    parts, places = shapely.get_parts(left, return_index=True)
    is_area = shapely.area(parts) > _RIM_M * np.max(high_m - low_m)
    return is_whole, parts[is_area], cut[places[is_area]]


def _assembled(
    layouts: Records, every: Records, is_whole: Bools, parts: Records, cell_of_part: Ints
) -> Mesh:
    shapes, part_of = shapely.get_parts(
        shapely.constrained_delaunay_triangles(parts), return_index=True
    )
    triangles = np.zeros(len(shapes), TRIANGLE)
    cells = np.zeros(len(every), CELL)
    triangles["u_m"], triangles["v_m"] = (
        shapely.get_coordinates(shapes).reshape(-1, 4, 2)[:, :3].transpose(2, 0, 1)
    )
    triangles["patch"], triangles["area_m2"] = is_whole.sum() + part_of, shapely.area(shapes)
    cut = every[cell_of_part]
    cut["area_m2"] = shapely.area(parts)
    for owners, owner_of in ((cut, part_of), (cells, cell_of_part[part_of])):
        owners["triangles"] = np.bincount(owner_of, minlength=len(owners))
        owners["first_triangle"] = np.cumsum(owners["triangles"]) - owners["triangles"]
    patch_of_cell = np.where(is_whole, np.cumsum(is_whole) - 1, NONE)
    patches = np.concatenate([every[is_whole], cut])
    neighbours = np.full((len(patches), 2, 2), NONE, np.int32)
    neighbours[: is_whole.sum()] = _neighbours(layouts, every, patch_of_cell)[is_whole]
    return Mesh(
        layouts=layouts,
        cells=cells,
        patches=patches,
        triangles=triangles,
        whole_patches=np.append(float(NONE), patch_of_cell),
        neighbours=neighbours,
    )


def _neighbours(layouts: Records, every: Records, patch_of_cell: Ints) -> Ints:
    """Return the patches of the cells next to each, [cell, u or v, before or after]."""
    layout = layouts[every["surface"]]
    found = np.full((len(every), 2, 2), NONE)
    axes = (
        (every["column"], layout["columns"], layout["rows"]),
        (every["row"], layout["rows"], np.ones(len(every), np.int64)),
    )
    for axis, (place, count, stride) in enumerate(axes):
        cells = np.flatnonzero(place < count - 1)
        next_cells = cells + stride[cells]
        found[next_cells, axis, 0] = patch_of_cell[cells]
        found[cells, axis, 1] = patch_of_cell[next_cells]
    return found


class _Plan:
    """The room from above."""

    def __init__(self, interior: Interior) -> None:
        self._surfaces = interior.surfaces
        prisms = interior.prisms
        self._ends_m = ends_m(interior.surfaces)
        is_wall = prisms["sides"] == 1
        self._outline = shapely.Polygon(self._ends_m[prisms["first_side"][is_wall], 0])
        self._walls = int(is_wall.sum())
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

    def free_part(self, number: int) -> shapely.Geometry | None:
        """Of a surface, in its (u, v): what is inside the room and in no solid. None for all."""
        surface = self._surfaces[number]
        corner_m = surface["corner_m"]
        owner = surface["prism"] - self._walls
        if surface["v"][2]:
            return self._free_upright(number, owner)
        whole = self._footprints[owner] & self._outline if owner >= 0 else self._outline
        near = self._tree.query(whole, "intersects")
        free = whole - shapely.union_all(
            self._footprints[near[self._heights_m[near] > corner_m[2]]]
        )
        frame = np.column_stack([surface["u"][:2], surface["v"][:2]])
        return shapely.transform(free, lambda points_m: (points_m - corner_m[:2]) @ frame)

    def _free_upright(self, number: int, owner: int) -> shapely.Geometry | None:
        surface = self._surfaces[number]
        foot = shapely.LineString(self._ends_m[number] + _OFF_M * surface["normal"][:2])
        near = self._tree.query(foot, "intersects")
        covered = [(foot & self._footprints[n], self._heights_m[n]) for n in near]
        if owner >= 0 and not self._outline.covers(foot):
            covered += [
                (part, 2 * surface["v_length_m"])
                for part in shapely.get_parts(foot - self._outline)
            ]
        boxes = []
        for stretch, height_m in covered:
            if not stretch.is_empty:
                u_m = (shapely.get_coordinates(stretch) - surface["corner_m"][:2]) @ surface["u"][
                    :2
                ]
                boxes.append(shapely.box(u_m.min() - _OFF_M, -1, u_m.max() + _OFF_M, height_m))
        whole = shapely.box(0, 0, surface["u_length_m"], surface["v_length_m"])
        return whole - shapely.union_all(boxes) if boxes else None
