"""The table in a sheet: where its header is, and what each of its columns holds."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.lists.headings import (
    EXTRAS,
    MEANINGS,
    Column,
    column_of,
    is_a_size,
    unit_in,
    words_of,
)
from vlcgui.readers.lists.numbers import is_number
from vlcgui.readers.lists.sheets import HEADER_WITHIN_ROWS, Row

_ROWS_FOR_THE_WIDTH = 50  # enough to count the columns of a list that has no header


class Choices(NamedTuple):
    """What the user has said of a list."""

    columns: Mapping[str, str] = {}  # by meaning: a heading, a number from 1, or nothing for none
    unit: str = ""  # of the lengths that state none
    sheet: str = ""


class SheetTable(NamedTuple):
    """A sheet, split into its header and its body, with the meanings of its columns."""

    sheet: str
    header_row: int  # 0 if there is none
    headings: list[str]
    columns: dict[int, Column]  # by their index in a row
    body: list[Row]
    notes: list[str]
    problem: str  # why no row can be read

    @property
    def names(self) -> set[str]:
        """The meanings that its columns have, as keys of `MEANINGS`."""
        return {column.name for column in self.columns.values()}


def table_of(sheet: str, rows: list[Row], choices: Choices) -> SheetTable:
    """Return the table in a sheet's rows. What keeps it from being read is in its `problem`."""
    start = _header_index(rows, choices)
    header_row, header = rows[start] if start >= 0 else (0, [])
    body = rows[start + 1 :]
    headings = [str(cell) for cell in header] if header else _numbered_headings(body)
    columns, notes, problems = _columns(headings, choices)
    if start > 0:
        _, above_the_header = rows[start - 1]
        columns = _with_units(columns, _carried_right(above_the_header))
    if body and _is_a_row_of_units(body[0][1], columns):
        columns = _with_units(columns, body[0][1])
        body = body[1:]
    for column in columns.values():
        if column.unit and column.unit not in column.units:
            problems.append(
                f'row {header_row}: the unit of "{column.heading}" must '
                f"be one of {', '.join(column.units)}"
            )
    problems += _missing_coordinates(columns, headings if header else [])
    if unused := [text for place, text in enumerate(headings) if text and place not in columns]:
        notes.append(f"Columns that were not used: {', '.join(unused)}.")
    return SheetTable(
        sheet=sheet,
        header_row=header_row,
        headings=headings,
        columns=columns,
        body=body,
        notes=notes,
        problem="\n".join(problems),
    )


def _numbered_headings(body: list[Row]) -> list[str]:
    width = max((len(cells) for _, cells in body[:_ROWS_FOR_THE_WIDTH]), default=0)
    return [f"Column {n + 1}" for n in range(width)]


def _missing_coordinates(columns: dict[int, Column], header: list[str]) -> list[str]:
    """Return the problem that no column is x or y, or no problem."""
    names = {column.name for column in columns.values()}
    missing = [axis for axis in "xy" if axis not in names]
    if not missing:
        return []
    there = "there is no header row"
    if header:
        there = f"the columns are {listed(filter(None, header), 12)}"
    return [
        f"no column is known as {' or '.join(missing)}: {there}. Say "
        f"which it is, as in --column {missing[0]}=2"
    ]


def _header_index(rows: list[Row], choices: Choices) -> int:
    """Return the index of the header among the rows, or -1 if there is none.

    It is the first row that names x and y, or else the row before the first with two numbers.
    """
    start = [cells for _, cells in rows[:HEADER_WITHIN_ROWS]]
    for index, cells in enumerate(start):
        names = {column.name for column in map(column_of, cells) if column}
        names |= {
            name
            for name, text in choices.columns.items()
            if not text.isdecimal() and _place_of(text, cells) is not None
        }
        if {"x", "y"} <= names:
            return index
    first = next((n for n, cells in enumerate(start) if sum(map(is_number, cells)) > 1), 1)
    return min(first, len(start)) - 1


def _place_of(text: str, headings: list[Any]) -> int | None:
    """Return the index of the column that a user gave by its heading, or by its number from 1."""
    if text.isdecimal() and 0 < int(text[:9]) <= len(headings):
        return int(text) - 1
    return next(
        (n for n, each in enumerate(headings) if text and words_of(each) == words_of(text)), None
    )


def _columns(
    headings: list[str], choices: Choices
) -> tuple[dict[int, Column], list[str], list[str]]:
    """Return the columns by their index, the notes and the problems.

    The user's choices come first. Of several headings with one meaning, a plain one wins.
    """
    columns: dict[int, Column] = {}
    notes = []
    problems = []
    for name, text in choices.columns.items():
        if name not in MEANINGS:
            raise ScenarioError(f"--column {name}: must be one of {', '.join(MEANINGS)}")
        if (place := _place_of(text, headings)) is not None:
            columns[place] = Column(headings[place], name, unit_in(headings[place], name))
        elif text:
            problems.append(
                f'there is no column "{text}" for {name}; there are {listed(headings, 12)}'
            )
    found = {
        place: column
        for place, column in enumerate(map(column_of, headings))
        if column and place not in columns and column.name not in choices.columns
    }
    for name in dict.fromkeys(column.name for column in found.values()):
        alike = {place: column for place, column in found.items() if column.name == name}
        best = {place: column for place, column in alike.items() if column.is_plain} or alike
        (place, column), *others = best.items()
        if name == "z" and not column.is_plain and any(map(is_a_size, headings)):
            notes.append(
                f'"{column.heading}" stands beside other sizes, so it is '
                "the fitting's own and no position."
            )
            continue
        if others and name in EXTRAS:
            twins = listed(f'"{each.heading}"' for each in best.values())
            notes.append(f"{twins} may be the same column, so none was used.")
            continue
        columns[place] = column
        if others and (column.units or name == "type"):
            twins = " and ".join(each.heading for each in best.values())
            problems.append(
                f"{twins} are the same column; say which counts, as in --column {name}={place + 1}"
            )
    return dict(sorted(columns.items())), notes, problems


def _carried_right(cells: list[Any]) -> list[Any]:
    """Return the row above the header, with each cell carried into the empty ones to its right.

    So "Position [mm]" stands above X, Y and Z. Only cells that end with a bracket are kept.
    """
    carried: list[Any] = []
    for cell in [*cells, "", ""]:
        carried.append(cell if cell != "" else "".join(map(str, carried[-1:])))
    return [cell if re.search(r"[)\]]$", str(cell)) else "" for cell in carried]


def _with_units(columns: dict[int, Column], cells: list[Any]) -> dict[int, Column]:
    """Return the columns, where each that has no unit takes that of its cell in this row."""
    return {
        place: column._replace(
            unit=column.unit or unit_in("".join(map(str, cells[place : place + 1])), column.name)
        )
        for place, column in columns.items()
    }


def _is_a_row_of_units(cells: list[Any], columns: dict[int, Column]) -> bool:
    """Return whether a row has a unit, and no digit, in the column of x."""
    of_x = [
        cells[place]
        for place, column in columns.items()
        if column.name == "x" and place < len(cells)
    ]
    return any(unit_in(cell, "x") and not re.search(r"\d", str(cell)) for cell in of_x)
