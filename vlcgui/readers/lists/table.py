"""Finds a sheet's header, and what each of its columns holds."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.lists.headings import MEANINGS, Column, column_of, is_a_size, unit_in, words_of
from vlcgui.readers.lists.numbers import is_number
from vlcgui.readers.lists.sheets import HEADER_WITHIN_ROWS, Row


class Choices(NamedTuple):
    """What the user has said of a list."""

    columns: Mapping[str, str] = {}  # by meaning: a heading, a number from 1, or nothing for none
    unit: str = ""  # of the lengths that state none
    sheet: str = ""


class Table(NamedTuple):
    sheet: str
    header_row: int  # 0 if there is none
    headings: list[str]
    columns: dict[int, Column]  # by place
    body: list[Row]
    notes: list[str]
    problem: str  # why no row can be read

    @property
    def names(self) -> set[str]:
        return {column.name for column in self.columns.values()}


def table_of(sheet: str, rows: list[Row], choices: Choices) -> Table:
    start = _header_index(rows, choices)
    number, header = rows[start] if start >= 0 else (0, [])
    body = rows[start + 1 :]
    width = max((len(cells) for _, cells in rows[start + 1 :][:50]), default=0)
    headings = (
        [str(cell) for cell in header] if header else [f"Column {n + 1}" for n in range(width)]
    )
    columns, notes, problems = _columns(headings, choices)
    if start > 0:
        columns = _with_units(columns, _carried_right(rows[start - 1][1]))
    if body and _is_a_row_of_units(body[0][1], columns):
        columns = _with_units(columns, body[0][1])
        body = body[1:]
    for place, column in columns.items():
        if column.unit and column.unit not in column.units:
            problems.append(
                f'row {number}: the unit of "{column.heading}" must '
                f"be one of {', '.join(column.units)}"
            )
        elif "mm" in column.units and not column.unit:
            columns[place] = column._replace(unit=choices.unit)
    if missing := [
        name for name in "xy" if all(column.name != name for column in columns.values())
    ]:
        there = (
            f"the columns are {listed(filter(None, headings), 12)}"
            if header
            else "there is no header row"
        )
        problems.append(
            f"no column is known as {' or '.join(missing)}: {there}. Say "
            f"which it is, as in --column {missing[0]}=2"
        )
    if unused := [text for place, text in enumerate(headings) if text and place not in columns]:
        notes.append(f"Columns that were not used: {', '.join(unused)}.")
    return Table(sheet, number, headings, columns, body, notes, "\n".join(problems))


def _header_index(rows: list[Row], choices: Choices) -> int:
    """The first with x and y; or else the last row of text before the first with two numbers."""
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
    if text.isdecimal() and 0 < int(text[:9]) <= len(headings):
        return int(text) - 1
    return next(
        (n for n, each in enumerate(headings) if text and words_of(each) == words_of(text)), None
    )


def _columns(
    headings: list[str], choices: Choices
) -> tuple[dict[int, Column], list[str], list[str]]:
    """With notes, and with problems."""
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
        n: c
        for n, c in enumerate(map(column_of, headings))
        if c and n not in columns and c.name not in choices.columns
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
        columns[place] = column
        if others and (column.units or name == "type"):
            twins = " and ".join(each.heading for each in best.values())
            problems.append(
                f"{twins} are the same column; say which counts, as in --column {name}={place + 1}"
            )
    return dict(sorted(columns.items())), notes, problems


def _carried_right(cells: list[Any]) -> list[Any]:
    """Such as "Position [mm]", above X, Y and Z. Only a unit in brackets counts there."""
    carried: list[Any] = []
    for cell in [*cells, "", ""]:
        carried.append(cell if cell != "" else "".join(map(str, carried[-1:])))
    return [cell if re.search(r"[)\]]$", str(cell)) else "" for cell in carried]


def _with_units(columns: dict[int, Column], cells: list[Any]) -> dict[int, Column]:
    return {
        place: column._replace(
            unit=column.unit or unit_in("".join(map(str, cells[place : place + 1])), column.name)
        )
        for place, column in columns.items()
    }


def _is_a_row_of_units(cells: list[Any], columns: dict[int, Column]) -> bool:
    of_x = [
        cells[place]
        for place, column in columns.items()
        if column.name == "x" and place < len(cells)
    ]
    return any(unit_in(cell, "x") and not re.search(r"\d", str(cell)) for cell in of_x)
