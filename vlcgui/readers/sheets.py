"""The cells of a CSV or xlsx file, as people really save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from vlcgui._errors import ScenarioError
from vlcgui.readers.file_kinds import naming_other_kinds
from vlcgui.readers.text_files import decode, read_bytes

Row = tuple[int, list[Any]]  # its number in the file, and its cells: text, or numbers from xlsx

_MOST_ROWS = 50_000
_MOST_UNPACKED_BYTES = 100 * 2**20
_HEADER_WITHIN_ROWS = 100


def read_sheet(path: Path, is_header: Callable[[list[Any]], bool]) -> list[Row]:
    """The rows that are not empty, from the header on."""
    raw = read_bytes(path)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError("an old .xls or a protected workbook; save it as .xlsx or CSV")
    with naming_other_kinds(raw, path.name, "a CSV or xlsx list", "CSV", "xlsx"):
        return _from_the_header_on(raw, is_header)


def _from_the_header_on(raw: bytes, is_header: Callable[[list[Any]], bool]) -> list[Row]:
    is_workbook = raw.startswith(b"PK\x03\x04")
    found = {}
    for name, rows in _worksheets(raw) if is_workbook else _by_each_delimiter(decode(raw)):
        start = next(
            (n for n, (_, cells) in enumerate(rows[:_HEADER_WITHIN_ROWS]) if is_header(cells)), None
        )
        if start is not None:
            found[name] = rows[start:]
    if not found:
        raise ScenarioError(
            "no header row with the columns type, x and y (id, z and power are optional)"
        )
    if is_workbook and len(found) > 1:
        raise ScenarioError(f"the sheets {' and '.join(found)} each hold a list; keep one")
    return next(iter(found.values()))


def _tidy(rows: Iterator[Any]) -> list[Row]:
    tidy = []
    for number, cells in enumerate(rows, start=1):
        cells = [
            c.strip(" \t\r\n\xa0\u200b\ufeff") if isinstance(c, str) else "" if c is None else c
            for c in cells
        ]
        if any(cell != "" for cell in cells):
            tidy.append((number, cells))
        if len(tidy) > _MOST_ROWS:
            raise ScenarioError(f"more than the limit of {_MOST_ROWS:,} rows")
    return tidy


def _by_each_delimiter(text: str) -> Iterator[tuple[str, list[Row]]]:
    text = re.sub(r"\r+\n", "\n", text).rstrip("\x1a\0")
    for delimiter in ",;\t|":
        try:
            yield (
                delimiter,
                _tidy(
                    csv.reader(
                        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True
                    )
                ),
            )
        except csv.Error:
            continue


def _unescaped(cell: Any) -> Any:
    """Excel writes a character that XML forbids as _xFFFF_."""
    if not isinstance(cell, str):
        return cell
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), cell)


def _worksheets(raw: bytes) -> list[tuple[str, list[Row]]]:
    import openpyxl

    def cells(sheet: Any) -> Iterator[Any]:
        sheet.reset_dimensions()  # some programs write wrong ones
        return (map(_unescaped, row) for row in sheet.iter_rows(values_only=True))

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
            > _MOST_UNPACKED_BYTES
        ):
            raise ScenarioError(
                f"unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MB"
            )
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=only).worksheets
                for only in (True, False)
            )
            # A formula that was never calculated stays as its text, and so is refused as a number.
            return [
                (
                    sheet.title,
                    _tidy(
                        [f if v is None else v for v, f in zip(*pair, strict=True)]
                        for pair in zip(cells(sheet), cells(twin), strict=True)
                    ),
                )
                for sheet, twin in zip(values, formulas, strict=True)
                if sheet.sheet_state == "visible"
            ]
    except ScenarioError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise ScenarioError(f"not a readable xlsx workbook: {error}") from None
