"""The import of a spreadsheet's APs and UEs into a scenario."""

import math
import re
from collections import Counter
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
from vlcgui.scenario.editing.importing.products import (
    is_allowed,
    with_the_files_sizes,
    without_repeated_watts,
)
from vlcgui.scenario.model import Scenario, draft_of, validated
from vlcgui.scenario.parts import MAX_ROOM_M, Ap, Ue

_MOST_PROBLEMS_TOLD = 5  # more lines would bury the first, so the rest are only counted
_MOST_ROUNDS = 40  # of validation, each of which blames a few rows; this bounds a preview's time
_FAR_M = 30  # a list that starts further out than this may have another origin
_FARTHEST_M = 1e12  # a larger coordinate is left for validation to refuse
_MARGIN_M = 1.0  # at least so much is left between a shifted list and the room's origin
_WIDEST_PITCH_M = 50  # between neighbours; more is likelier to be centimetres or millimetres
_ON_THE_FLOOR_M = 0.05  # a z below this is rounding, or a number in the wrong unit
_SIDES = ("size_c0_m", "size_c90_m")
_EXTRAS = {"size_m": "size", "input_w": "electrical power", "price": "price"}


class Preview(NamedTuple):
    """What an import would give, also where some rows are bad."""

    scenario: Scenario  # with the rows that are good
    notes: list[str]
    rows: list[DeviceRow]  # each with its problem, if it has one
    problem: str  # why none can be taken


def import_devices(path: Path, base: Scenario, choices: Choices | None = None) -> Imported:
    """Return `base` with a list's devices in place of its own. Any bad row raises ScenarioError.

    The room grows if the list needs that.
    """
    sheets = read_sheets(path)
    try:
        devices = device_list(sheets, choices or Choices())
        found = preview(devices, base, keep=False, folder=path.parent)
        _refuse_problems(found)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    return Imported(found.scenario, found.notes)


def _refuse_problems(found: Preview) -> None:
    if found.problem:
        raise ScenarioError(found.problem)
    problems = [row.problem for row in found.rows if row.problem]
    if len(problems) > _MOST_PROBLEMS_TOLD:
        problems[_MOST_PROBLEMS_TOLD:] = [f"and {len(problems) - _MOST_PROBLEMS_TOLD} more"]
    if problems:
        raise ScenarioError("\n".join(problems))


def preview(found: DeviceList, base: Scenario, keep: bool, folder: Path) -> Preview:
    """Return `base` with the list's good rows, and the problem of each other row.

    The APs and UEs of `base` go unless `keep` is set. Photometric files are looked for in `folder`.
    """
    if found.problem:
        return Preview(scenario=base, notes=found.notes, rows=found.rows, problem=found.problem)
    rows = [_fit_for_its_kind(_with_one_size(row), base) for row in found.rows]
    points_m = np.reshape(
        [_place_of(row) for row in rows if not row.problem and _place_of(row)], (-1, 2)
    )
    if problem := _doubt_on_the_unit(points_m, found.states_units):
        return Preview(scenario=base, notes=found.notes, rows=rows, problem=problem)
    shift_m, shift_notes = _shift_m(points_m, base)
    _shift_rows(rows, *shift_m)
    notes = [*found.notes, *shift_notes, *_drop_bad_extras(rows), *_lift_off_the_floor(rows, base)]
    notes += [*_notes_on_defaults(rows, base), *_notes_on_twins(rows)]
    for _ in range(_MOST_ROUNDS):  # an error tells of a few rows only
        data, row_indices = _merged(rows, base, keep)
        room_notes = _grow_room(data)
        try:
            scenario = validated(data, folder)
        except ScenarioError as error:
            message = str(error)
            if not _blame_rows(rows, row_indices, message):
                break
        else:
            imported = Imported(scenario, notes + room_notes)
            scenario, notes = _with_products(imported, found, len(base.aps) if keep else 0)
            return Preview(scenario=scenario, notes=notes, rows=rows, problem="")
    problem = _with_places(message, rows, row_indices)
    return Preview(scenario=base, notes=notes, rows=rows, problem=problem)


def _with_products(imported: Imported, found: DeviceList, kept_count: int) -> Imported:
    """Complete the new lamps from their luminaires. A list with sizes is taken at its word."""
    keys = {("aps", name) for name in imported.scenario.ap_ids[kept_count:]}
    imported = imported._replace(scenario=without_repeated_watts(imported.scenario, keys))
    has_sizes = any(table.names & {"size_c0", "size_c90"} for table in found.tables)
    return imported if has_sizes else with_the_files_sizes(imported, keys)


def _with_one_size(row: DeviceRow) -> DeviceRow:
    """Return a copy of the row with its two sides as one field."""
    fields = dict(row.fields)
    if size_m := tuple(fields.pop(side) for side in _SIDES if side in fields):
        fields["size_m"] = size_m
    return row._replace(fields=fields)


def _drop_bad_extras(rows: list[DeviceRow]) -> list[str]:
    """Drop the sizes, electrical watts and prices that no lamp can have, and return notes."""
    notes = []
    for field, what in _EXTRAS.items():
        bad = [r for r in rows if field in r.fields and not is_allowed(field, r.fields[field])]
        for row in bad:
            del row.fields[field]
        if bad:
            where = listed(row.place for row in bad)
            notes.append(f"The {what} in {where} is not possible, and was left out.")
    return notes


def _lift_off_the_floor(rows: list[DeviceRow], base: Scenario) -> list[str]:
    """Drop the z of 0 that a flat drawing gives, and return notes on that and on low lamps.

    A lamp that shines upwards may stand on the floor. A UE may lie there, unless all is flat.
    """
    with_a_z = [row for row in rows if "z_m" in row.fields and not row.problem]
    on_the_floor = [row for row in with_a_z if 0 <= row.fields["z_m"] < _ON_THE_FLOOR_M]
    is_flat = len(on_the_floor) == len(with_a_z)
    lifted = [
        row
        for row in on_the_floor
        if (row.fields.get("tilt_deg", 0) < 90 if row.kind == "aps" else is_flat)
    ]
    for row in lifted:
        del row.fields["z_m"]
    lamps = (row for row in with_a_z if row.kind == "aps" and "z_m" in row.fields)
    low = [row.place for row in lamps if 0 <= row.fields["z_m"] <= base.receiver.height_m]
    notes = []
    if lifted:
        where = "every row" if len(lifted) == len(rows) else listed(row.place for row in lifted)
        notes.append(f"The height is about 0 in {where}, as in a flat drawing, and was not used.")
    if low:
        notes.append(f"Check the height in {listed(low)}: the lamp is no higher than the devices.")
    return notes


def _shift_rows(rows: list[DeviceRow], dx_m: float, dy_m: float) -> None:
    if not (dx_m or dy_m):
        return
    for row in filter(_place_of, rows):
        row.fields["x_m"] = round(row.fields["x_m"] + dx_m, 4)
        row.fields["y_m"] = round(row.fields["y_m"] + dy_m, 4)


def _place_of(row: DeviceRow) -> tuple[float, float] | None:
    """Return a row's (x, y) in metres, or None if either is missing or absurd."""
    at_m = row.fields.get("x_m", math.nan), row.fields.get("y_m", math.nan)
    return at_m if all(abs(each) < _FARTHEST_M for each in at_m) else None


def _fit_for_its_kind(row: DeviceRow, base: Scenario) -> DeviceRow:
    """Return a copy of the row without the fields that its kind lacks.

    A value in such a field, other than 0, is the row's problem. A UE at the receivers' height needs
    no z of its own.
    """
    fields = dict(row.fields)
    for field in fields.keys() - (Ap if row.kind == "aps" else Ue).model_fields.keys():
        if fields.pop(field):
            row = row._replace(problem=f"{row.place}: a UE has no {field}; leave that cell empty")
    if row.kind == "ues" and fields.get("z_m") == base.receiver.height_m:
        del fields["z_m"]
    return row._replace(fields=fields)


def _doubt_on_the_unit(points_m: Floats, states_units: bool) -> str:
    """Return the problem that points without a unit are too far apart to be metres, or ""."""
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
    """Return the shift (x, y) that brings the points to the room's origin, and a note on it.

    Points that fit the room's drawing are taken as the drawing's. Others are centred in the room if
    some are negative or all are far out. Otherwise the shift is zero.
    """
    size_m = np.array([base.room.width_m, base.room.depth_m])
    none = np.zeros(2)
    if not len(points_m):
        return none, []
    low_m = points_m.min(axis=0)
    high_m = points_m.max(axis=0)
    if base.drawing and (origin_m := np.array([base.drawing.x_m, base.drawing.y_m])).any():
        if_shifted = _share_inside(points_m - origin_m, size_m)
        if if_shifted > max(0.5, _share_inside(points_m, size_m) - 1e-9):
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


def _share_inside(points_m: Floats, size_m: Floats) -> float:
    return float(((points_m >= 0) & (points_m <= size_m)).all(axis=1).mean())


def _notes_on_defaults(rows: list[DeviceRow], base: Scenario) -> Iterator[str]:
    """Yield a note for the height, and one for the power, if some lamps had none."""
    lamps = [row for row in rows if row.kind == "aps" and not row.problem]
    usual = {
        "z_m": ("height", f"{_usual_height_m(base):g} m"),
        "power_w": ("optical power", f"{Ap.model_fields['power_w'].default:g} W"),
    }
    for field, (what, value) in usual.items():
        if without := [row.place for row in lamps if field not in row.fields]:
            where = "any lamp" if len(without) == len(lamps) else listed(without)
            yield f"There is no {what} for {where}, so {value} was assumed."


def _notes_on_twins(rows: list[DeviceRow]) -> Iterator[str]:
    """Yield a note if lamps lie over each other, as those of several floors do."""
    lamps = [row for row in rows if row.kind == "aps" and not row.problem]
    keys = [
        (_place_of(row), row.fields.get("tilt_deg"), row.fields.get("azimuth_deg")) for row in lamps
    ]
    counts = Counter(keys)
    if twins := [row.place for row, key in zip(lamps, keys, strict=True) if counts[key] > 1]:
        yield f"Some lamps share a place: {listed(twins)}. Does the list hold several floors?"


def _usual_height_m(base: Scenario) -> float:
    return min(Ap.model_fields["z_m"].default, base.room.height_m)


def _merged(
    rows: list[DeviceRow], base: Scenario, keep: bool
) -> tuple[dict[str, Any], dict[str, int]]:
    """Return a draft of `base` with the good rows, and each row's index by a path like "aps[3]"."""
    data = draft_of(base)
    row_indices = {}
    if not keep:
        data.update(aps=[], ues=[])
    for number, row in enumerate(rows):
        if not row.problem:
            row_indices[f"{row.kind}[{len(data[row.kind])}]"] = number
            defaults = {"z_m": _usual_height_m(base)} if row.kind == "aps" else {}
            data[row.kind].append(defaults | row.fields)
    return data, row_indices


def _blame_rows(rows: list[DeviceRow], row_indices: dict[str, int], message: str) -> bool:
    """Give each row that a line of the message is about that problem. Return whether any was."""
    blamed = {
        row_indices[path[0]]: line
        for line in message.splitlines()
        if (path := re.search(r"\w+\[\d+\]", line)) and path[0] in row_indices
    }
    for number, line in blamed.items():
        rows[number] = rows[number]._replace(problem=_with_places(line, rows, row_indices))
    return bool(blamed)


def _with_places(message: str, rows: list[DeviceRow], row_indices: dict[str, int]) -> str:
    """Return a message with the list's rows in place of paths: "row 5, x_m" for "aps[3].x_m"."""

    def place(found: re.Match[str]) -> str:
        path, dot = found.groups()
        if path not in row_indices:
            return found[0]
        return rows[row_indices[path]].place + (", " if dot else "")

    return re.sub(r"((?:aps|ues)\[\d+\])(\.?)", place, message)


def _grow_room(data: dict[str, Any]) -> list[str]:
    """Enlarge a draft's room to hold its devices, and return a note if it grew.

    A room with an outline grows only in height.
    """
    room = data["room"]
    before = dict(data["room"])
    for axis, size in (("x_m", "width_m"), ("y_m", "depth_m"), ("z_m", "height_m")):
        values_m = (device.get(axis) or 0 for device in data["aps"] + data["ues"])
        limit_m = 100 if axis == "z_m" else MAX_ROOM_M  # those of a `Room`
        furthest_m = max((each for each in values_m if each <= limit_m), default=0)
        if room[size] < furthest_m and (axis == "z_m" or not room["outline_m"]):
            room[size] = math.ceil(furthest_m)
    size = "{width_m:g} × {depth_m:g} × {height_m:g} m".format(**room)
    return [f"The room was enlarged to {size} to hold the list."] if room != before else []
