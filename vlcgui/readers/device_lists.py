"""A spreadsheet's list of APs and UEs."""

import re
import unicodedata
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.readers.sheets import Row, read_sheet
from vlcgui.readers.text_files import COULD_BE_THOUSANDS

_LENGTH = {
    "m": "1",
    "cm": "0.01",
    "mm": "0.001",
    "ft": "0.3048",
    "in": "0.0254",
    "metres": "1",
    "meters": "1",
}
_ANGLE = {"deg": "1", "°": "1", "degrees": "1"}
_TEXT: dict[str, str] = {}
# By a heading's words: the field, and its units with their factors.
_COLUMNS = {
    **dict.fromkeys(("type", "kind"), ("type", _TEXT)),
    **dict.fromkeys(("id", "name", "label"), ("id", _TEXT)),
    **dict.fromkeys(("z", "height"), ("z_m", _LENGTH)),
    **dict.fromkeys(("flux", "luminous flux"), ("luminous_flux_lm", {"lm": "1"})),
    "x": ("x_m", _LENGTH),
    "y": ("y_m", _LENGTH),
    "power": ("power_w", {"w": "1", "mw": "0.001", "kw": "1000", "watts": "1"}),
    "semi angle": ("semi_angle_deg", _ANGLE),
    "tilt": ("tilt_deg", _ANGLE),
    "azimuth": ("azimuth_deg", _ANGLE),
    "band": ("band", {"": "1"}),
    "cell": ("cell", {"": "1"}),
    "photometry": ("photometry", _TEXT),
}
_KINDS = {
    **dict.fromkeys(("ap", "access point", "lamp", "led", "luminaire", "tx"), "aps"),
    **dict.fromkeys(("ue", "user", "receiver", "rx"), "ues"),
}
_NUMBER = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d{1,3})?) ?([a-z°]*)")


class DeviceRow(NamedTuple):
    number: int  # in the file
    kind: str  # "aps" or "ues"
    fields: dict[str, Any]  # under the names and in the units of the scenario file


class DeviceList(NamedTuple):
    rows: list[DeviceRow]
    notes: list[str]  # what the user should know of how the file was read


class _Column(NamedTuple):
    heading: str
    field: str
    unit: str

    @property
    def units(self) -> dict[str, str]:
        return next(units for field, units in _COLUMNS.values() if field == self.field)


def _plain(cell: Any) -> str:
    return (
        unicodedata.normalize("NFKC", str(cell)).lower().replace("−", "-").replace("’", "'").strip()
    )


def _column(cell: Any) -> _Column | None:
    words = re.findall(r"[^\W_]+|°", _plain(cell))
    is_bracketed = bool(re.search(r"[(\[/]", str(cell)))
    for name, unit in (
        (words, ""),
        (words[:-1], "".join(words[-1:])),
        (words[:-2], "".join(words[-1:])),
    ):
        field, units = _COLUMNS.get(" ".join(name), ("", _TEXT))
        is_in_unit = len(name) >= len(words) - 1 or words[-2] == "in"
        if field and is_in_unit and (not unit or unit in units or (units and is_bracketed)):
            return _Column(str(cell), field, unit)
    return None


def _is_header(cells: list[Any]) -> bool:
    return {"type", "x_m", "y_m"} <= {column.field for cell in cells if (column := _column(cell))}


def read_device_list(path: Path) -> DeviceList:
    (first, header), *body = read_sheet(path, _is_header)
    columns = {place: column for place, cell in enumerate(header) if (column := _column(cell))}
    for column in columns.values():
        if column.unit and column.unit not in column.units:
            raise ScenarioError(
                f'row {first}: the unit of "{column.heading}" must be one of '
                + ", ".join(column.units)
            )
        if len(twins := [c.heading for c in columns.values() if c.field == column.field]) > 1:
            raise ScenarioError(f"row {first}: {' and '.join(twins)} are the same column; keep one")
    ignored = [
        str(cell) for place, cell in enumerate(header) if cell != "" and place not in columns
    ]
    notes = [f"Columns that were not used: {', '.join(ignored)}."] if ignored else []
    marks = _decimal_marks(body, [place for place, column in columns.items() if column.units])
    devices, is_text_file = [], path.suffix.lower() != ".xlsx"
    for number, cells in body:
        if list(filter(None, cells)) == list(filter(None, header)) or (
            _plain(cells[0]).startswith("#") and not any(cells[1:])
        ):
            continue
        try:
            if is_text_file and any(cell != "" for cell in cells[len(header) :]):
                raise ScenarioError(
                    "has more cells than the header; are decimal commas splitting numbers?"
                )
            kind, device = _device(
                {c: cells[n] for n, c in columns.items() if cells[n : n + 1] not in ([], [""])},
                marks,
            )
        except ScenarioError as error:
            raise ScenarioError(f"row {number}: {error}") from None
        devices.append(DeviceRow(number, kind, device))
    if not devices:
        raise ScenarioError(f"there is no AP or UE below the header in row {first}")
    return DeviceList(devices, notes)


def _device(cells: dict[Any, Any], marks: set[str]) -> tuple[str, dict[str, Any]]:
    device = {
        column.field: _number(cell, column, marks) if column.units else _text(cell)
        for column, cell in cells.items()
    }
    word = device.pop("type", "")
    if (kind := _KINDS.get(_plain(word))) is None:
        raise ScenarioError(f'the type must be AP or UE, not "{word}"')
    return kind, device


def _text(cell: Any) -> str:
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    return (
        text[1:] if re.match(r"' *[=+@-]", text) else text
    )  # the mark that keeps it from being a formula


def _decimal_marks(rows: list[Row], places: list[int]) -> set[str]:
    """The marks that some number uses in a way that thousands cannot explain."""
    texts = (
        _plain(cells[n])
        for _, cells in rows
        for n in places
        if n < len(cells) and isinstance(cells[n], str)
    )
    digits = [match[1] for text in texts if (match := _NUMBER.fullmatch(text))]
    last_marks = (
        (re.findall("[.,]", each)[-1:], each)
        for each in digits
        if not COULD_BE_THOUSANDS.fullmatch(each)
    )
    return {mark[0] for mark, each in last_marks if mark and each.count(mark[0]) == 1}


def _number(cell: Any, column: _Column, marks: set[str]) -> float:
    match = _NUMBER.fullmatch(_plain(cell))
    if not match or (match[2] and match[2] not in column.units):
        raise ScenarioError(f'{column.heading} must be a number, not "{cell}"')
    digits, factor = match[1], Decimal(column.units.get(match[2] or column.unit, "1"))
    mark = "".join(re.findall("[.,]", digits)[-1:])
    if isinstance(cell, str) and COULD_BE_THOUSANDS.fullmatch(digits):
        # 1,875 m or degrees cannot be thousands. In millimetres or watts it can be either.
        could_be_either = factor < Decimal("0.1") or column.field in ("power_w", "luminous_flux_lm")
        if could_be_either and len(marks) == 1:
            mark = next(iter(marks))
        elif could_be_either and (mark == "," or factor < 1 or marks):
            raise ScenarioError(
                f'{column.heading}: "{cell}" may mean a decimal or thousands; '
                "write it without that mark"
            )
    whole, _, fraction = (
        digits.rpartition(mark) if mark and digits.count(mark) == 1 else (digits, "", "")
    )
    if not re.fullmatch(r"[+-]?(\d*|\d{1,3}([.,' ]\d{3})+)(e[+-]?\d+)?", whole) or re.search(
        "[.,' ]", fraction
    ):
        raise ScenarioError(f'{column.heading} must be a number, not "{cell}"')
    return float(
        Decimal(re.sub("[.,' ]", "", whole) + (f".{fraction}" if fraction else "")) * factor
    )
