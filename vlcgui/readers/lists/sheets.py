"""The cells of a CSV or xlsx file, as people really save them."""

import csv
import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from vlcgui._checkpoint import checkpoint
from vlcgui._errors import ScenarioError
from vlcgui._warnings import ignoring_warnings
from vlcgui.readers.file_kinds import kind_of, naming_other_kinds
from vlcgui.readers.lists.headings import column_of
from vlcgui.readers.lists.number_formats import formatted
from vlcgui.readers.text_files import decode, naming_source, read_bytes

Row = tuple[int, list[Any]]  # its number in the file, and its cells: text, or numbers from xlsx


class HiddenCells(list[Any]):
    """The cells of a row that its sheet hides, by a filter or by hand, or shows struck out."""


_MOST_ROWS = 50_000  # far more than a scenario has devices; it bounds the time of reading
_MOST_UNPACKED_BYTES = 100 * 2**20  # a small xlsx file can unpack to gigabytes
HEADER_WITHIN_ROWS = 100  # leaves room for a title block above the header


def read_sheets(path: Path) -> dict[str, list[Row]]:
    """Return the rows that are not empty, by the name of their sheet. A CSV file's is ""."""
    try:
        return sheets_in(read_bytes(path), path.name)
    except ScenarioError as error:
        raise naming_source(path, error) from None


def sheets_in(raw: bytes, name: str) -> dict[str, list[Row]]:
    """Return the sheets of a file's content, which tells xlsx from CSV whatever the name is."""
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError("an old .xls or a protected workbook; save it as .xlsx or CSV")
    with naming_other_kinds(raw, name, "a CSV or xlsx list", "CSV", "xlsx"):
        if raw.startswith(b"PK\x03\x04"):
            return dict(_worksheets(raw))
        if kind_of(raw, name)[0] not in ("", "CSV", "LDT", "binary"):
            raise ScenarioError("not a list")
        return {"": max(_by_each_delimiter(decode(raw)), key=_delimiter_score, default=[])}


def _delimiter_score(rows: list[Row]) -> tuple[int, int]:
    """Return how well a delimiter split the rows, as a key to sort by.

    The best sets the most known headings apart, or else gives the most rows of one length.
    """
    start = rows[:HEADER_WITHIN_ROWS]
    headings = max(
        (len({c.name for c in map(column_of, cells) if c}) for _, cells in start), default=0
    )
    lengths = Counter(len(cells) for _, cells in start if len(cells) > 1)
    return (headings if headings > 1 else 0), max(lengths.values(), default=0)


def _filled(rows: list[Row], sheet_xml: bytes) -> list[Row]:
    """Return the rows with each merged cell's value copied down from its first row."""
    from openpyxl.utils import range_boundaries

    by_number = dict(rows)
    for reference in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', sheet_xml):
        checkpoint()
        column, first, _, last = range_boundaries(reference.decode())
        value = by_number.get(first, [])[column - 1 : column]
        if not value:
            continue
        for number in range(first + 1, min(last, rows[-1][0]) + 1):
            if cells := by_number.get(number):
                cells += [""] * (column - len(cells))
                cells[column - 1 : column] = value
    return rows


def _with_hidden_marked(rows: list[Row], sheet_xml: bytes, struck: set[int]) -> list[Row]:
    """Return the rows, with `HiddenCells` for those that are hidden, flat or struck out."""
    hidden = set(struck)
    number = 0
    for tag in re.findall(rb"<(?:\w+:)?row\b[^>]*>", sheet_xml):
        attributes = dict(re.findall(rb"""(\w+)\s*=\s*["']([^"']*)""", tag))
        number = int(attributes.get(b"r", number + 1))
        if attributes.get(b"hidden") in (b"1", b"true") or attributes.get(b"ht") == b"0":
            hidden.add(number)
    return [(number, HiddenCells(cells) if number in hidden else cells) for number, cells in rows]


def _tidy(rows: Iterator[Any]) -> list[Row]:
    """Return the rows that are not empty, each with its number and with its cells stripped."""
    tidy = []
    for number, cells in enumerate(rows, start=1):
        cells = [_tidy_cell(cell) for cell in cells]
        if any(cell != "" for cell in cells):
            tidy.append((number, cells))
        if len(tidy) > _MOST_ROWS:
            raise ScenarioError(f"more than the limit of {_MOST_ROWS:,} rows")
    return tidy


def _tidy_cell(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.replace("\xa0", " ").strip(" \t\r\n\u200b\ufeff")
    return "" if cell is None else cell


def _by_each_delimiter(text: str) -> Iterator[list[Row]]:
    """Yield the rows of a CSV text once for each delimiter with which it can be read."""
    text = re.sub(r"\r+\n", "\n", text).rstrip("\x1a\0")
    for delimiter in "\t;|,":
        lines = io.StringIO(text, newline=None)
        try:
            yield _tidy(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue


def _as_shown(cell: Any) -> Any:
    """Return a cell's value, with the unit that its format shows, or with its text unescaped."""
    if isinstance(cell.value, str):  # Excel writes some characters as _xFFFF_
        return re.sub("_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), cell.value)
    if type(cell.value) in (int, float):
        return formatted(cell.value, cell.number_format or "")
    return cell.value


def _member_of(title: str, archive: zipfile.ZipFile) -> str:
    """Return the member of an xlsx archive that holds a sheet. openpyxl keeps that private."""
    (workbook,) = (
        path for kind, path in _links_of("", archive).values() if kind == "officeDocument"
    )
    for sheet in ElementTree.fromstring(archive.read(workbook)).iterfind(".//{*}sheet"):
        if sheet.get("name") == title:
            link = next(value for name, value in sheet.items() if name.endswith("}id"))
            return _links_of(workbook, archive)[link][1]
    raise KeyError(title)


def _links_of(member: str, archive: zipfile.ZipFile) -> dict[str, tuple[str, str]]:
    """Return the kind and the path of each member that this one refers to, by the link's id."""
    folder, name = posixpath.split(member)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for link in links
    }


def _worksheets(raw: bytes) -> list[tuple[str, list[Row]]]:
    """Return the name and the rows of each visible sheet of an xlsx workbook.

    The workbook is opened twice: each sheet of values has a twin that holds its formulas.
    """
    import openpyxl

    def cells(sheet: Any, struck: set[int]) -> Iterator[Any]:
        """Yield each row's values, and add the numbers of those that are struck out."""
        sheet.reset_dimensions()  # some programs write wrong ones
        for number, row in enumerate(sheet.iter_rows(), start=1):
            if all(cell.font.strike for cell in row if cell.value is not None):
                struck.add(number)
            yield map(_as_shown, row)

    def rows_of(sheet: Any, twin: Any) -> list[Row]:
        # A formula that was never calculated stays as its text, and so is refused as a number.
        struck = set[int]()
        pairs = zip(cells(sheet, set()), cells(twin, struck), strict=True)
        rows = _tidy([f if v is None else v for v, f in zip(*pair, strict=True)] for pair in pairs)
        # Read so, a sheet tells no merged cell or hidden row; read in full, it makes every cell.
        sheet_xml = archive.read(_member_of(sheet.title, archive))
        return _with_hidden_marked(_filled(rows, sheet_xml), sheet_xml, struck)

    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise ScenarioError(
                f"unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MB"
            )
        with ignoring_warnings():
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=only).worksheets
                for only in (True, False)
            )
            pairs = zip(values, formulas, strict=True)
            return [
                (sheet.title, rows_of(sheet, twin))
                for sheet, twin in pairs
                if sheet.sheet_state == "visible"
            ]
    except ScenarioError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways
        raise ScenarioError(f"not a readable xlsx workbook: {error}") from None
