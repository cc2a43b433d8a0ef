"""Two settings that a sweep can vary besides the fields: the number of lamps, and their pitch."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import ValidationError
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.editing.edits import set_fields
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS, MAX_ROOM_M, Count, Number, Part, Room, described
from vlcgui.scenario.validation.messages import explain

SECTION = "lamps"  # a sweep names these settings lamps.count and lamps.pitch_m
_MOST_UNEVEN = 2.0  # the pitch one way over that the other way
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

    Lamps are laid out after the room has changed, and before their own fields do.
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
    ceiling = Ceiling(set_fields(scenario, others))
    return ceiling.lit_by(_places_m(ceiling, wanted).tolist()).with_fields(of_aps)


def _places_m(ceiling: Ceiling, wanted: SweptLamps) -> Floats:
    """Return the places [lamp, 2] of the lamps that are wanted beside the locked ones."""
    count = None if wanted.count is None else wanted.count - len(ceiling.locked)
    if count is not None and count < 0:
        raise ScenarioError(
            f"{SECTION}.count: must be at least {len(ceiling.locked)}, the locked lamps"
        )
    if wanted.pitch_m:
        return _at_pitch(ceiling, wanted.pitch_m, count)
    return _spread(ceiling, count or 0)


def _at_pitch(ceiling: Ceiling, pitch_m: float, count: int | None) -> Floats:
    """Return the places of a square grid: as many as fit, or so many around the middle."""
    room = ceiling.scenario.room
    if room.width_m * room.depth_m / pitch_m**2 > 100 * MAX_APS:
        raise ScenarioError(
            f"{SECTION}.pitch_m: that needs more than the limit of {MAX_APS:,} lamps"
        )
    sizes_m = np.array([room.width_m, room.depth_m])
    most_columns, most_rows = np.maximum(1, np.floor(sizes_m / pitch_m + 0.5)).astype(int)
    if count is None:
        return _centred(ceiling, pitch_m, most_columns, most_rows)
    rows_in_proportion = round(math.sqrt(count * room.depth_m / room.width_m))
    rows = min(most_rows, max(1, math.ceil(count / most_columns), rows_in_proportion))
    columns = min(most_columns, math.ceil(count / rows))
    points_m = _centred(ceiling, pitch_m, columns, rows)
    if len(points_m) < count:
        points_m = _centred(ceiling, pitch_m, most_columns, most_rows)
    if len(points_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: only {counted(len(points_m), 'lamp')} fit at that pitch"
        )
    from_the_middle_m = np.hypot(*(points_m - sizes_m / 2).T).round(6)
    return points_m[np.argsort(from_the_middle_m, kind="stable")[:count]]


def _centred(ceiling: Ceiling, pitch_m: float, columns: int, rows: int) -> Floats:
    """Return the allowed places of a square grid that is centred in the room's box."""
    room = ceiling.scenario.room
    x_m = room.width_m / 2 + pitch_m * (np.arange(columns) - (columns - 1) / 2)
    y_m = room.depth_m / 2 + pitch_m * (np.arange(rows) - (rows - 1) / 2)
    return ceiling.crossings_m(x_m, y_m)


def _spread(ceiling: Ceiling, count: int) -> Floats:
    """Return that many places, evenly spread.

    They are a grid's, if one has just that many allowed places, or else from Lloyd's algorithm.
    """
    if not count:
        return np.empty((0, 2))
    room = ceiling.scenario.room
    for columns, rows in _grid_shapes(room, count):
        points_m = _cell_centres_m(ceiling, columns, rows)
        if len(points_m) == count:
            return points_m
    area_m2 = max(ceiling.allowed.area, 1e-3 * room.width_m * room.depth_m)
    step_m = math.sqrt(area_m2 / (_POINTS_A_LAMP * count))
    points_m = _cell_centres_m(
        ceiling, math.ceil(room.width_m / step_m), math.ceil(room.depth_m / step_m)
    )
    if len(points_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: there is no ceiling left for {counted(count, 'lamp')}"
        )
    return _relaxed(points_m, count)


def _grid_shapes(room: Room, count: int) -> list[tuple[int, int]]:
    """Return the columns and rows that give `count` to twice as many cells, the squarest first."""

    def unevenness(shape: tuple[int, int]) -> float:
        columns, rows = shape
        return abs(math.log(room.width_m / columns / (room.depth_m / rows)))

    shapes = [
        (columns, rows)
        for columns in range(1, count + 1)
        for rows in range(math.ceil(count / columns), 2 * count // columns + 1)
    ]
    even_enough = (each for each in shapes if unevenness(each) <= math.log(_MOST_UNEVEN) + 1e-9)
    return sorted(even_enough, key=unevenness)


def _cell_centres_m(ceiling: Ceiling, columns: int, rows: int) -> Floats:
    """Return the allowed centres of equal cells that fill the room's box."""
    room = ceiling.scenario.room
    x_m = (np.arange(columns) + 0.5) / columns * room.width_m
    y_m = (np.arange(rows) + 0.5) / rows * room.depth_m
    return ceiling.crossings_m(x_m, y_m)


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
