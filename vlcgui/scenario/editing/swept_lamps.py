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
from vlcgui.scenario.parts import MAX_APS, MAX_ROOM_M, Count, Number, Part, described
from vlcgui.scenario.validation.messages import explain

SECTION = "lamps"
_MOST_UNEVEN = 2.0  # the pitch one way over that the other way
_POINTS_A_LAMP = 60
_RELAXATIONS = 30


class SweptLamps(Part):
    count: Count | None = described(
        None, "Number of lamps", "", "With the locked ones.", ge=1, le=MAX_APS
    )
    pitch_m: Number | None = described(
        None, "Pitch of the lamps", "m", "Of a square grid.", ge=0.1, le=MAX_ROOM_M
    )


def with_swept(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Lamps are laid out after the room has changed, and before their own fields do."""
    given = {p.partition(".")[2]: v for p, v in changes.items() if p.startswith(f"{SECTION}.")}
    if not given:
        return scenario.with_fields(changes)
    try:
        wanted = SweptLamps(**given)
    except ValidationError as error:
        raise ScenarioError(f"{SECTION}.{explain(error, SweptLamps)}") from None
    others = {path: value for path, value in changes.items() if not path.startswith(f"{SECTION}.")}
    of_aps = {path: value for path, value in others.items() if path.startswith("aps")}
    ceiling = Ceiling(set_fields(scenario, {p: v for p, v in others.items() if p not in of_aps}))
    count = None if wanted.count is None else wanted.count - len(ceiling.locked)
    if count is not None and count < 0:
        raise ScenarioError(
            f"{SECTION}.count: must be at least {len(ceiling.locked)}, the locked lamps"
        )
    points_m = (
        _at_pitch(ceiling, wanted.pitch_m, count)
        if wanted.pitch_m
        else _spread(ceiling, count or 0)
    )
    return ceiling.lit_by(points_m.tolist()).with_fields(of_aps)


def _at_pitch(ceiling: Ceiling, pitch_m: float, count: int | None) -> Floats:
    """As many as fit, or a block of so many around the middle."""
    room = ceiling.scenario.room
    if room.width_m * room.depth_m / pitch_m**2 > 100 * MAX_APS:
        raise ScenarioError(
            f"{SECTION}.pitch_m: that needs more than the limit of {MAX_APS:,} lamps"
        )
    sizes_m = np.array([room.width_m, room.depth_m])
    shape = np.maximum(1, np.floor(sizes_m / pitch_m + 0.5)).astype(int)
    if count is not None:
        rows = min(
            shape[1],
            max(1, math.ceil(count / shape[0]), round(math.sqrt(count * sizes_m[1] / sizes_m[0]))),
        )
        block = _centred(ceiling, pitch_m, (min(shape[0], math.ceil(count / rows)), rows))
        points_m = block if len(block) >= count else _centred(ceiling, pitch_m, tuple(shape))
        if len(points_m) < count:
            raise ScenarioError(
                f"{SECTION}.count: only {counted(len(points_m), 'lamp')} fit at that pitch"
            )
        return points_m[
            np.argsort(np.hypot(*(points_m - sizes_m / 2).T).round(6), kind="stable")[:count]
        ]
    return _centred(ceiling, pitch_m, tuple(shape))


def _centred(ceiling: Ceiling, pitch_m: float, shape: tuple[int, ...]) -> Floats:
    sizes_m = ceiling.scenario.room.width_m, ceiling.scenario.room.depth_m
    return ceiling.crossings_m(
        *(
            size_m / 2 + pitch_m * (np.arange(n) - (n - 1) / 2)
            for size_m, n in zip(sizes_m, shape, strict=True)
        )
    )


def _spread(ceiling: Ceiling, count: int) -> Floats:
    """In rows and columns, where some have just that many; else each in the middle of its share."""
    room = ceiling.scenario.room

    def grid_m(columns: int, rows: int) -> Floats:
        x_m, y_m = ((np.arange(n) + 0.5) / n for n in (columns, rows))
        return ceiling.crossings_m(x_m * room.width_m, y_m * room.depth_m)

    def unevenness(shape: tuple[int, int]) -> float:
        return abs(math.log(room.width_m / shape[0] / (room.depth_m / shape[1])))

    shapes = [
        (c, r) for c in range(1, count + 1) for r in range(math.ceil(count / c), 2 * count // c + 1)
    ]
    for shape in sorted(
        (s for s in shapes if unevenness(s) <= math.log(_MOST_UNEVEN) + 1e-9), key=unevenness
    ):
        if len(points_m := grid_m(*shape)) == count:
            return points_m
    if not count:
        return np.empty((0, 2))
    step_m = math.sqrt(
        max(ceiling.allowed.area, 1e-3 * room.width_m * room.depth_m) / (_POINTS_A_LAMP * count)
    )
    points_m = grid_m(math.ceil(room.width_m / step_m), math.ceil(room.depth_m / step_m))
    if len(points_m) < count:
        raise ScenarioError(
            f"{SECTION}.count: there is no ceiling left for {counted(count, 'lamp')}"
        )
    return _relaxed(points_m, count)


def _relaxed(points_m: Floats, count: int) -> Floats:
    """Lloyd's method: each lamp goes to the allowed point nearest to the middle of those it has."""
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
