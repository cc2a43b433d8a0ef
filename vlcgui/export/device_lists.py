"""The listed APs and UEs as a spreadsheet, in the form that the import reads."""

import io
from pathlib import Path

import openpyxl

from vlcgui._files import write_atomically
from vlcgui.export.markup import fit_for_xlsx
from vlcgui.export.tables import DataTable, csv_bytes
from vlcgui.scenario.lamps.output import input_w_of
from vlcgui.scenario.model import Scenario


def device_table(scenario: Scenario) -> DataTable:
    """Return a row for each AP and listed UE, and a column for each field that any has.

    A size takes two columns. The electrical watts are given also where they are the luminaire's.
    A UE's path and its own traffic fit no cell, and are left out.
    """
    data = scenario.to_dict()
    for entry, ap in zip(data["aps"], scenario.aps, strict=True):
        entry.pop("size_m", None)
        if ap.size_m or ap.photometry:  # empty cells keep a point from taking its file's size
            entry["size_c0_m"], entry["size_c90_m"] = ap.size_m or (None, None)
        if (input_w := input_w_of(scenario, ap)) is not None:
            entry["input_w"] = input_w
    for entry in data["ues"]:
        entry.pop("path", None)
        entry.pop("traffic", None)
    devices = [
        {"type": kind[:2].upper(), **device} for kind in ("aps", "ues") for device in data[kind]
    ]
    first_columns = ["type", "id", "x_m", "y_m", "z_m", "power_w"]
    header = list(dict.fromkeys(first_columns + [key for device in devices for key in device]))
    return DataTable(header, [[device.get(key) for key in header] for device in devices])


def write_devices(path: Path, scenario: Scenario) -> None:
    """Write the devices as a workbook if the name ends in .xlsx, and otherwise as CSV."""
    table = device_table(scenario)
    if path.suffix.lower() != ".xlsx":
        write_atomically(path, csv_bytes(table, {}))
        return
    book = openpyxl.Workbook()
    stream = io.BytesIO()
    for row in (table.header, *table.rows):
        book.active.append([fit_for_xlsx(cell) if isinstance(cell, str) else cell for cell in row])
    for cell in (cell for row in book.active for cell in row if isinstance(cell.value, str)):
        cell.data_type = "s"  # never a formula
    book.save(stream)
    write_atomically(path, stream.getvalue())
