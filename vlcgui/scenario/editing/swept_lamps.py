"""Two settings that a sweep can vary besides the fields: the number of lamps, and their pitch."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui._errors import ScenarioError
from vlcgui._wording import named
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.editing.ceiling_grid import axes_at
from vlcgui.scenario.editing.edits import set_fields
from vlcgui.scenario.floor import direction_of_walls_deg, outline_of
from vlcgui.scenario.lamps.misfits import Misfits
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS, MAX_ROOM_M, Count, Number, Part, described
from vlcgui.scenario.validation.messages import explain

SECTION = "lamps"  # a sweep names these settings lamps.count and lamps.pitch_m
_MOST_UNEVEN = 2.0  # the pitch one way over that the other way
_MOST_UNEVEN_IF_SIZED = 4.0  # likewise; long lamps may fit only in rows that are closer together
_OF_THE_SHAPE = re.compile(r"aps\.(\*\.)?(size_m|photometry|tilt_deg)\b")  # paths, for all lamps
_POINTS_A_LAMP = 60  # that sample the ceiling for Lloyd's algorithm; more is finer and slower
_RELAXATIONS = 30  # the rounds of Lloyd's algorithm; more is more even and slower


class SweptLamps(Part):
    """The lamps that a point of a sweep asks for: their number, their pitch, or both."""

    count: Count | None = described(
        None, "Number of lamps", "", "With the locked ones.", ge=1, le=MAX_APS
    )
    pitch_m: Number | None = described(
        None, "Pitch of the lamps", "m", "Of a square grid.", ge=0.1, le=MAX_ROOM_M
    )


def with_swept(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Return the scenario at one point of a sweep, whose changes are given by their paths.

    Lamps are laid out after the room has changed, and before their own fields do. Only the
    fields that give them their outline come first.
    """
    of_the_layout = {}
    of_aps = {}
    others = {}
    for path, value in changes.items():
        if path.startswith(f"{SECTION}."):
            of_the_layout[path.partition(".")[2]] = value
        elif path.startswith("aps"):
            of_aps[path] = value
        else:
            others[path] = value
    if not of_the_layout:
        return scenario.with_fields(changes)
    try:
        wanted = SweptLamps(**of_the_layout)
    except ValidationError as error:
        raise ScenarioError(f"{SECTION}.{explain(error, SweptLamps)}") from None
    of_the_shape = {path: of_aps[path] for path in of_aps if _OF_THE_SHAPE.match(path)}
    ceiling = Ceiling(set_fields(scenario, others | (of_the_shape if scenario.aps else {})))
    layout = ceiling.lit_by(_places_m(ceiling, wanted).tolist()).with_fields(of_aps)
    if of_aps:
        _check_the_fit(layout, of_aps)
    return layout


def _check_the_fit(layout: Scenario, paths: Iterable[str]) -> None:
    """Raise ScenarioError if the fields at those paths have spoilt the fit of the new lamps."""
    misfits = Misfits(layout)
    numbers = np.concatenate([misfits.through_a_wall(), misfits.overlapping()])
    if new := sorted({n for n in numbers.tolist() if not layout.aps[n].locked}):
        raise ScenarioError(
            f"{', '.join(paths)}: then {named(layout.ap_ids, new)} would not fit on the ceiling"
        )


class _Box:
    """The rectangle around a room, which the lamps' rows and columns fill.

    It follows the walls if the lamps have a size, since those lie along them. Else it follows x.
    """

    def __init__(self, ceiling: Ceiling) -> None:
        room = ceiling.scenario.room
        self.ceiling = ceiling
        turn_deg = direction_of_walls_deg(room) if ceiling.fit else 0
        self._axes = axes_at(turn_deg)
        corners_m = np.array([(0, 0), (room.width_m, room.depth_m)])
        if turn_deg:
            corners_m = shapely.get_coordinates(outline_of(room)) @ self._axes.T
        self._low_m = corners_m.min(axis=0)
        self.sizes_m = np.ptp(corners_m, axis=0)
        self.middle_m = (self._low_m + self.sizes_m / 2) @ self._axes

    def centred_m(self, pitch_m: float, columns: int, rows: int) -> Floats:
        """Return the allowed places of a square grid that is centred in the box."""
        along_m, across_m = (
            size_m / 2 + pitch_m * (np.arange(count) - (count - 1) / 2)
            for size_m, count in zip(self.sizes_m, (columns, rows), strict=True)
        )
        return self._crossings_m(along_m, across_m)

    def cell_centres_m(self, columns: int, rows: int) -> Floats:
        """Return the allowed centres of equal cells that fill the box."""
        along_m, across_m = (
            (np.arange(count) + 0.5) / count * size_m
            for size_m, count in zip(self.sizes_m, (columns, rows), strict=True)
        )
        return self._crossings_m(along_m, across_m)

    def _crossings_m(self, along_m: Floats, across_m: Floats) -> Floats:
        """Return the allowed points [point, 2] at those distances from the corner, row by row."""
        in_the_box_m = np.stack(np.meshgrid(along_m, across_m), axis=-1).reshape(-1, 2)
        points_m = ((self._low_m + in_the_box_m) @ self._axes).round(4)
        return points_m[self.ceiling.allows(points_m)]


def _places_m(ceiling: Ceiling, wanted: SweptLamps) -> Floats:
    """Return the places [lamp, 2] of the lamps that are wanted beside the locked ones."""
    count = None if wanted.count is None else wanted.count - len(ceiling.locked)
    if count is not None and count < 0:
        raise ScenarioError(
            f"{SECTION}.count: must be at least {len(ceiling.locked)}, the locked lamps"
        )
    if not wanted.pitch_m:
        return _spread(_Box(ceiling), count or 0)
    points_m = _at_pitch(_Box(ceiling), wanted.pitch_m, count)
    if len(ceiling.overlaps(points_m)):
        raise ScenarioError(
            f"{SECTION}.pitch_m: {ceiling.in_words(len(points_m))} would overlap at "
            f"{wanted.pitch_m:g} m"
        )
    if ceiling.fit and count is None and not len(points_m):
        raise ScenarioError(f"{SECTION}.pitch_m: {ceiling.in_words(0)} fit at that pitch")
    return points_m


def _at_pitch(box: _Box, pitch_m: float, count: int | None) -> Floats:
    """Return the places of a square grid: as many as fit, or so many around the middle."""
    width_m, depth_m = box.sizes_m
    if width_m * depth_m / pitch_m**2 > 100 * MAX_APS:
        raise ScenarioError(
            f"{SECTION}.pitch_m: that needs more than the limit of {MAX_APS:,} lamps"
        )
    most_columns, most_rows = _fullest_shape(box, pitch_m)
    if count is None:
        return box.centred_m(pitch_m, most_columns, most_rows)
    rows_in_proportion = round(math.sqrt(count * depth_m / width_m))
    rows = min(most_rows, max(1, math.ceil(count / most_columns), rows_in_proportion))
    columns = min(most_columns, math.ceil(count / rows))
    points_m = box.centred_m(pitch_m, columns, rows)
    if len(points_m) < count:
        points_m = box.centred_m(pitch_m, most_columns, most_rows)
    if len(points_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: only {box.ceiling.in_words(len(points_m))} fit at that pitch"
        )
    from_the_middle_m = np.hypot(*(points_m - box.middle_m).T).round(6)
    return points_m[np.argsort(from_the_middle_m, kind="stable")[:count]]


def _fullest_shape(box: _Box, pitch_m: float) -> tuple[int, int]:
    """Return the columns and rows of the square grid that fills the box.

    Where lamps with a size do not fit in the two outer lines, one line fewer holds more of them.
    """
    columns, rows = np.maximum(1, np.floor(box.sizes_m / pitch_m + 0.5)).astype(int).tolist()
    if not box.ceiling.fit:
        return columns, rows
    shapes = itertools.product((max(1, columns - 1), columns), (max(1, rows - 1), rows))
    return max(shapes, key=lambda shape: len(box.centred_m(pitch_m, *shape)))


def _spread(box: _Box, count: int) -> Floats:
    """Return that many places, evenly spread.

    They are a grid's, if one has just that many allowed places, or else from Lloyd's algorithm.
    Where those would overlap, they are chosen among lamps that are packed side by side.
    """
    if not count:
        return np.empty((0, 2))
    ceiling = box.ceiling
    for columns, rows in _grid_shapes(box, count):
        points_m = box.cell_centres_m(columns, rows)
        if len(points_m) == count and not len(ceiling.overlaps(points_m)):
            return points_m
    area_m2 = max(ceiling.allowed.area, 1e-3 * box.sizes_m.prod())
    step_m = math.sqrt(area_m2 / (_POINTS_A_LAMP * count))
    points_m = box.cell_centres_m(*(math.ceil(size_m / step_m) for size_m in box.sizes_m))
    if len(points_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: there is no ceiling left for {ceiling.in_words(count)}"
        )
    spread_m = _relaxed(points_m, count)
    if not len(ceiling.overlaps(spread_m)):
        return spread_m
    packed_m = points_m[ceiling.packed(points_m)]
    if len(packed_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: no way was found to fit {ceiling.in_words(count)} on the ceiling"
        )
    return _relaxed(packed_m, count)


def _grid_shapes(box: _Box, count: int) -> list[tuple[int, int]]:
    """Return the columns and rows that give `count` to twice as many cells, the squarest first."""
    width_m, depth_m = box.sizes_m.tolist()
    most_uneven = _MOST_UNEVEN_IF_SIZED if box.ceiling.fit else _MOST_UNEVEN

    def unevenness(shape: tuple[int, int]) -> float:
        columns, rows = shape
        return abs(math.log(width_m / columns / (depth_m / rows)))

    shapes = [
        (columns, rows)
        for columns in range(1, count + 1)
        for rows in range(math.ceil(count / columns), 2 * count // columns + 1)
    ]
    even_enough = (each for each in shapes if unevenness(each) <= math.log(most_uneven) + 1e-9)
    return sorted(even_enough, key=unevenness)


def _relaxed(points_m: Floats, count: int) -> Floats:
    """Return `count` of the points [point, 2], spread by Lloyd's algorithm (k-means).

    In each round, a lamp moves to the point of its Voronoi cell that is nearest to the cell's
    centroid. So it stays on an allowed point.
    """
    lamps_m = np.random.default_rng(0).permutation(points_m)[:count]
    for _ in range(_RELAXATIONS):
        checkpoint()
        owner = KDTree(lamps_m).query(points_m)[1]
        sizes = np.bincount(owner, minlength=count)
        middles_m = np.column_stack(
            [np.bincount(owner, each, count) / sizes for each in points_m.T]
        )
        in_order = np.lexsort((np.hypot(*(points_m - middles_m[owner]).T), owner))
        lamps_m = points_m[in_order[np.cumsum(sizes) - sizes]]
    return lamps_m
