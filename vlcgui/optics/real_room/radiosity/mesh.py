"""The radiosity mesh: the reflecting surfaces, cut into patches.

Each surface has a grid of equal cells. A cell that a wall or an obstacle runs through falls into
one patch for each of its free fragments, so no patch carries light from one side to the other.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from vlcgui._arrays import NONE, Bools, Floats, Ints, Records
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.free_regions import FreeRegions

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
_SPARE_CELLS = 1e-4  # a side that is longer than whole cells by only this gets no further cell


class Mesh(NamedTuple):
    """The patches of a room. Those that are whole cells come first."""

    layouts: Records  # [surface]: its grid, which has no cells where it is black
    cells: Records
    patches: Records
    triangles: Records  # of the patches in cut cells, in their surface's (u, v)
    whole_patches: Floats  # [1 + cell]: its patch, or NONE if it is cut; first, NONE for no cell
    neighbours: NDArray[np.int32]  # [patch, u or v, before or after]: whole ones, or NONE


class _CutCells(NamedTuple):
    """What walls and obstacles leave of some cells."""

    is_whole: Bools  # [cell]
    fragments: Records  # [fragment]: the free polygons of the other cells
    cells: Ints  # [fragment]: the cell that it lies in


def mesh_of(interior: Interior, patch_m: float) -> Mesh:
    """Return the mesh whose cells are as large as they can be, up to `patch_m` on a side."""
    layouts = _grids_of(interior.surfaces, patch_m)
    uncut, size_m = _uncut_patches(interior.surfaces, layouts)
    return _assembled(layouts, uncut, _cut_all(interior, layouts, uncut, size_m))


def _grids_of(surfaces: Records, patch_m: float) -> Records:
    """Return each surface's LAYOUT."""
    layouts = np.zeros(len(surfaces), LAYOUT)
    for field, side in (("columns", "u_length_m"), ("rows", "v_length_m")):
        along_side = np.ceil(surfaces[side] / patch_m - _SPARE_CELLS).clip(1)
        layouts[field] = np.where(surfaces["reflectance"] > 0, along_side, 0)
    counts = layouts["columns"] * layouts["rows"]
    layouts["first_cell"] = np.cumsum(counts) - counts
    return layouts


def _uncut_patches(surfaces: Records, layouts: Records) -> tuple[Records, Floats]:
    """Return a PATCH for each cell as if none were cut, and the cells' sizes [cell, u or v]."""
    surface_of = np.repeat(np.arange(len(surfaces)), layouts["columns"] * layouts["rows"])
    layout = layouts[surface_of]
    width_m = surfaces["u_length_m"][surface_of] / layout["columns"]
    height_m = surfaces["v_length_m"][surface_of] / layout["rows"]
    uncut = np.zeros(len(surface_of), PATCH)
    uncut["surface"] = surface_of
    place_on_surface = np.arange(len(uncut)) - layout["first_cell"]
    uncut["column"], uncut["row"] = divmod(place_on_surface, layout["rows"])
    uncut["area_m2"] = width_m * height_m
    return uncut, np.column_stack([width_m, height_m])


def _cut_all(interior: Interior, layouts: Records, uncut: Records, size_m: Floats) -> _CutCells:
    """Cut the cells of every surface down to its free region."""
    regions = FreeRegions(interior)
    low_m = size_m * np.column_stack([uncut["column"], uncut["row"]])
    counts = layouts["columns"] * layouts["rows"]
    is_whole = np.ones(len(uncut), bool)
    fragments = [np.empty(0, object)]
    cells = [np.empty(0, np.int64)]
    for number in np.flatnonzero(counts).tolist():
        checkpoint()
        free = regions.of_surface(number)
        if free is not None:
            own = layouts["first_cell"][number] + np.arange(counts[number])
            cut = _cut(free, low_m[own], low_m[own] + size_m[own])
            is_whole[own] = cut.is_whole
            fragments.append(cut.fragments)
            cells.append(own[cut.cells])
    return _CutCells(is_whole, np.concatenate(fragments), np.concatenate(cells))


def _cut(free: shapely.Geometry, low_m: Floats, high_m: Floats) -> _CutCells:
    """Cut the cells between those corners [cell, 2] down to a region, and drop the slivers."""
    shapely.prepare(free)
    cores = shapely.box(*(low_m + _RIM_M).T, *(high_m - _RIM_M).T)
    is_whole = shapely.covers(free, cores)
    cut = np.flatnonzero(~is_whole & shapely.intersects(free, cores))
    left = shapely.intersection(shapely.box(*low_m[cut].T, *high_m[cut].T), free)
    fragments, places = shapely.get_parts(left, return_index=True)
    has_area = shapely.area(fragments) > _RIM_M * np.max(high_m - low_m)
    return _CutCells(is_whole, fragments[has_area], cut[places[has_area]])


def _assembled(layouts: Records, uncut: Records, cut: _CutCells) -> Mesh:
    """Return the mesh with a patch for each whole cell, and then one for each fragment."""
    whole_count = cut.is_whole.sum()
    triangles, fragment_of = _triangulated(cut.fragments)
    triangles["patch"] = whole_count + fragment_of

    cut_patches = uncut[cut.cells]
    cut_patches["area_m2"] = shapely.area(cut.fragments)
    _assign_triangles(cut_patches, fragment_of)
    cells = np.zeros(len(uncut), CELL)
    _assign_triangles(cells, cut.cells[fragment_of])

    patch_of_cell = np.where(cut.is_whole, np.cumsum(cut.is_whole) - 1, NONE)
    patches = np.concatenate([uncut[cut.is_whole], cut_patches])
    neighbours = np.full((len(patches), 2, 2), NONE, np.int32)
    neighbours[:whole_count] = _neighbours(layouts, uncut, patch_of_cell)[cut.is_whole]
    return Mesh(
        layouts=layouts,
        cells=cells,
        patches=patches,
        triangles=triangles,
        whole_patches=np.append(float(NONE), patch_of_cell),
        neighbours=neighbours,
    )


def _triangulated(fragments: Records) -> tuple[Records, Ints]:
    """Return the triangles of the fragments, and the fragment that each belongs to."""
    shapes, fragment_of = shapely.get_parts(
        shapely.constrained_delaunay_triangles(fragments), return_index=True
    )
    corners_m = shapely.get_coordinates(shapes).reshape(-1, 4, 2)[:, :3]  # the fourth is the first
    triangles = np.zeros(len(shapes), TRIANGLE)
    triangles["u_m"] = corners_m[..., 0]
    triangles["v_m"] = corners_m[..., 1]
    triangles["area_m2"] = shapely.area(shapes)
    return triangles, fragment_of


def _assign_triangles(owners: Records, owner_of: Ints) -> None:
    """Give patches or cells their runs of triangles. `owner_of` [triangle] must be ascending."""
    owners["triangles"] = np.bincount(owner_of, minlength=len(owners))
    owners["first_triangle"] = np.cumsum(owners["triangles"]) - owners["triangles"]


def _neighbours(layouts: Records, uncut: Records, patch_of_cell: Ints) -> Ints:
    """Return the patches of the cells next to each, [cell, u or v, before or after]."""
    layout = layouts[uncut["surface"]]
    found = np.full((len(uncut), 2, 2), NONE)
    axes = (
        (uncut["column"], layout["columns"], layout["rows"]),
        (uncut["row"], layout["rows"], np.ones(len(uncut), np.int64)),
    )
    for axis, (place, count, stride) in enumerate(axes):
        cells = np.flatnonzero(place < count - 1)
        next_cells = cells + stride[cells]
        found[next_cells, axis, 0] = patch_of_cell[cells]
        found[cells, axis, 1] = patch_of_cell[next_cells]
    return found
