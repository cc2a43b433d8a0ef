"""Puts a spreadsheet's APs and UEs into a scenario."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.readers.device_lists import DeviceList, DeviceRow, read_device_list
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.model import Scenario, draft_of, validated
from vlcgui.scenario.parts import MAX_ROOM_M, Ap, Ue


class Imported(NamedTuple):
    scenario: Scenario
    notes: list[str]  # what the user should know of how the file was read


def import_devices(path: Path, base: Scenario, keep: bool = False) -> Imported:
    """`base` gives all else. Its room grows if the list needs that. Its devices go, unless kept."""
    try:
        return _merged(read_device_list(path), base, keep, path.parent)
    except ScenarioError as error:
        raise naming_source(path, error) from None


def _merged(listed: DeviceList, base: Scenario, keep: bool, folder: Path) -> Imported:
    data = draft_of(base)
    if not keep:
        data.update(aps=[], ues=[])
    row_of: dict[str, int] = {}
    for row in listed.rows:
        row_of[f"{row.kind}[{len(data[row.kind])}]"] = row.number
        data[row.kind].append(_device(row, base))
    notes = listed.notes + _grow_room(data)
    try:
        return Imported(validated(data, folder), notes)
    except ScenarioError as error:
        message = re.sub(
            r"(?:aps|ues)\[\d+\]",
            lambda m: f"row {row_of[m[0]]}" if m[0] in row_of else m[0],
            str(error),
        )
        raise ScenarioError(re.sub(r"(row \d+)\.", r"\1, ", message)) from None


def _device(row: DeviceRow, base: Scenario) -> dict[str, Any]:
    device = dict(row.fields)
    for field in device.keys() - (Ap if row.kind == "aps" else Ue).model_fields.keys():
        if device.pop(field):
            raise ScenarioError(f"row {row.number}: a UE has no {field}; leave that cell empty")
    if row.kind == "ues" and device.get("z_m") == base.receiver.height_m:
        del device["z_m"]
    return device


def _grow_room(data: dict[str, Any]) -> list[str]:
    room, before = data["room"], dict(data["room"])
    for axis, size in (("x_m", "width_m"), ("y_m", "depth_m"), ("z_m", "height_m")):
        furthest_m = max(device.get(axis) or 0 for device in data["aps"] + data["ues"])
        if room[size] < furthest_m <= (MAX_ROOM_M if axis != "z_m" else 100):
            room[size] = math.ceil(furthest_m)
    size = "{width_m:g} × {depth_m:g} × {height_m:g} m".format(**room)
    return [f"The room was enlarged to {size} to hold the list."] if room != before else []
