"""Puts a spreadsheet's APs and UEs into a scenario."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.lists.reader import DeviceList, DeviceRow, device_list
from vlcgui.readers.lists.sheets import read_sheets
from vlcgui.readers.lists.table import Choices
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.model import Scenario, draft_of, validated
from vlcgui.scenario.parts import MAX_ROOM_M, Ap, Ue

_MOST_PROBLEMS_TOLD = 5
_MOST_ROUNDS = 40
_FAR_M = 30
_FARTHEST_M = 1e12
_MARGIN_M = 1.0
_WIDEST_PITCH_M = 50  # between neighbours; more is likelier to be centimetres or millimetres


class Preview(NamedTuple):
    scenario: Scenario  # with the rows that are good
    notes: list[str]
    rows: list[DeviceRow]  # each with its problem, if it has one
    problem: str  # why none can be taken


def import_devices(path: Path, base: Scenario, choices: Choices | None = None) -> Imported:
    """`base` gives all but the devices. Its room grows if the list needs that."""
    sheets = read_sheets(path)
    try:
        found = preview(device_list(sheets, choices or Choices()), base, False, path.parent)
        if (
            problems := [found.problem]
            if found.problem
            else [row.problem for row in found.rows if row.problem]
        ):
            more = len(problems) - _MOST_PROBLEMS_TOLD
            raise ScenarioError(
                "\n".join(problems[:_MOST_PROBLEMS_TOLD] + [f"and {more} more"] * (more > 0))
            )
    except ScenarioError as error:
        raise naming_source(path, error) from None
    return Imported(found.scenario, found.notes)


def preview(found: DeviceList, base: Scenario, keep: bool, folder: Path) -> Preview:
    """The devices of `base` go, unless they are kept."""
    if found.problem:
        return Preview(base, found.notes, found.rows, found.problem)
    rows = [_fit_for_its_kind(row, base) for row in found.rows]
    points_m = np.reshape(
        [_place_of(row) for row in rows if not row.problem and _place_of(row)], (-1, 2)
    )
    if problem := _doubt_on_the_unit(points_m, found.states_units):
        return Preview(base, found.notes, rows, problem)
    (dx_m, dy_m), notes = _shift_m(points_m, base)
    for row in (each for each in rows if _place_of(each)):
        if dx_m or dy_m:
            row.fields.update(
                x_m=round(row.fields["x_m"] + dx_m, 4), y_m=round(row.fields["y_m"] + dy_m, 4)
            )
    notes = [*found.notes, *notes, *_on_defaults(rows, base)]
    for _ in range(_MOST_ROUNDS):  # an error tells of a few rows only
        data, numbers = _merged(rows, base, keep)
        grown = _grow_room(data)
        try:
            return Preview(validated(data, folder), notes + grown, rows, "")
        except ScenarioError as error:
            if not _mark(rows, numbers, message := str(error)):
                break
    return Preview(base, notes, rows, _with_places(message, rows, numbers))


def _place_of(row: DeviceRow) -> tuple[float, float] | None:
    at_m = row.fields.get("x_m", math.nan), row.fields.get("y_m", math.nan)
    return at_m if all(abs(each) < _FARTHEST_M for each in at_m) else None


def _fit_for_its_kind(row: DeviceRow, base: Scenario) -> DeviceRow:
    fields = dict(row.fields)
    for field in fields.keys() - (Ap if row.kind == "aps" else Ue).model_fields.keys():
        if fields.pop(field):
            row = row._replace(problem=f"{row.place}: a UE has no {field}; leave that cell empty")
    if row.kind == "ues" and fields.get("z_m") == base.receiver.height_m:
        del fields["z_m"]
    return row._replace(fields=fields)


def _doubt_on_the_unit(points_m: Floats, states_units: bool) -> str:
    if len(points_m) < 2 or states_units:
        return ""
    # The middle of the points, so that one wrong row is not blamed on the unit.
    span_m = float(np.median(abs(points_m - np.median(points_m, axis=0)).max(axis=1))) * 2
    if span_m / math.sqrt(len(points_m)) <= _WIDEST_PITCH_M:
        return ""
    return (
        f"x and y state no unit, and in metres they would span "
        f"{np.ptp(points_m, axis=0).max():,.0f} m; give it, as in --units mm"
    )


def _shift_m(points_m: Floats, base: Scenario) -> tuple[Floats, list[str]]:
    """For coordinates from another origin than the room's corner."""
    size_m = np.array([base.room.width_m, base.room.depth_m])
    none = np.zeros(2)
    if not len(points_m):
        return none, []
    low_m = points_m.min(axis=0)
    high_m = points_m.max(axis=0)
    if base.drawing and (origin_m := np.array([base.drawing.x_m, base.drawing.y_m])).any():
        fits = [
            ((at >= 0) & (at <= size_m)).all(axis=1).mean()
            for at in (points_m - origin_m, points_m)
        ]
        if fits[0] > max(0.5, fits[1] - 1e-9):
            return -origin_m, ["x and y were taken as those of the drawing."]
    is_far = (high_m > size_m) & (low_m > np.maximum(_FAR_M, 2 * (high_m - low_m)))
    if not ((low_m < 0) | is_far).any() or (high_m - low_m).max() > MAX_ROOM_M:
        return none, []
    shift_m = (np.maximum(_MARGIN_M, (size_m - (high_m - low_m)) / 2) - low_m).round(3)
    return shift_m, [
        (
            "The origin is not the room's corner, so all were shifted "
            "by {:+.10g} m in x and {:+.10g} m in y."
        ).format(*shift_m)
    ]


def _on_defaults(rows: list[DeviceRow], base: Scenario) -> Iterator[str]:
    lamps = [row for row in rows if row.kind == "aps" and not row.problem]
    usual = {
        "z_m": ("height", f"{_usual_height_m(base):g} m"),
        "power_w": ("power", f"{Ap.model_fields['power_w'].default:g} W"),
    }
    for field, (what, value) in usual.items():
        if without := [row.place for row in lamps if field not in row.fields]:
            where = "any lamp" if len(without) == len(lamps) else listed(without)
            yield f"There is no {what} for {where}, so {value} was assumed."


def _usual_height_m(base: Scenario) -> float:
    return min(Ap.model_fields["z_m"].default, base.room.height_m)


def _merged(
    rows: list[DeviceRow], base: Scenario, keep: bool
) -> tuple[dict[str, Any], dict[str, int]]:
    """Also the number of each device's row, by its place in the scenario."""
    data = draft_of(base)
    numbers = {}
    if not keep:
        data.update(aps=[], ues=[])
    for number, row in enumerate(rows):
        if not row.problem:
            numbers[f"{row.kind}[{len(data[row.kind])}]"] = number
            data[row.kind].append(
                ({"z_m": _usual_height_m(base)} if row.kind == "aps" else {}) | row.fields
            )
    return data, numbers


def _mark(rows: list[DeviceRow], numbers: dict[str, int], message: str) -> bool:
    """Whether any row was to blame."""
    blamed = {
        numbers[m[0]]: line
        for line in message.splitlines()
        if (m := re.search(r"\w+\[\d+\]", line)) and m[0] in numbers
    }
    for number, line in blamed.items():
        rows[number] = rows[number]._replace(problem=_with_places(line, rows, numbers))
    return bool(blamed)


def _with_places(message: str, rows: list[DeviceRow], numbers: dict[str, int]) -> str:
    def place(found: re.Match[str]) -> str:
        return (
            rows[numbers[found[1]]].place + ", " * bool(found[2])
            if found[1] in numbers
            else found[0]
        )

    return re.sub(r"((?:aps|ues)\[\d+\])(\.?)", place, message)


def _grow_room(data: dict[str, Any]) -> list[str]:
    room = data["room"]
    before = dict(data["room"])
    for axis, size in (("x_m", "width_m"), ("y_m", "depth_m"), ("z_m", "height_m")):
        values_m = (device.get(axis) or 0 for device in data["aps"] + data["ues"])
        furthest_m = max(
            (each for each in values_m if each <= (MAX_ROOM_M if axis != "z_m" else 100)), default=0
        )
        if room[size] < furthest_m and (axis == "z_m" or not room["outline_m"]):
            room[size] = math.ceil(furthest_m)
    size = "{width_m:g} × {depth_m:g} × {height_m:g} m".format(**room)
    return [f"The room was enlarged to {size} to hold the list."] if room != before else []
