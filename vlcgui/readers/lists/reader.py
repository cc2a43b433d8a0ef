"""A list's rows as lamps and receivers, with every assumption that was made on the way."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.lists.headings import words_of
from vlcgui.readers.lists.numbers import (
    decimal_marks,
    has_a_unit,
    is_flux_in_thousands,
    is_number,
    number_in,
)
from vlcgui.readers.lists.sheets import Row
from vlcgui.readers.lists.table import Choices, Table, table_of

_KINDS = {
    "aps": re.compile(
        "(ap|access point|lamp|led|luminaire|light|tx|lampe|luminaria|lampara)s?|(leuchte|lampe)n?"
    ),
    "ues": re.compile(
        "(ue|user|receiver|rx|recepteur|utilisateur|usuario)s?|empfanger|(be)?nutzer|receptor(es)?"
    ),
}
_TOTALS = re.compile(
    "(sub|grand)?(totals?|totale?s|totaux)|sum|(zwischen|gesamt)?summe|gesamt|somme|suma"
)
_YES = ("true", "1", "yes", "x", "wahr", "vrai", "verdadero")
_TALLEST_FITTING_M = 0.7
_DIMMEST_LM = 20


class DeviceRow(NamedTuple):
    place: str  # such as "row 3", or "Lamps, row 3"
    cells: list[Any]
    kind: str  # "aps" or "ues"
    fields: dict[str, Any]  # under the names and in the units of the scenario file
    problem: str = ""


class DeviceList(NamedTuple):
    tables: list[Table]
    rows: list[DeviceRow]
    notes: list[str]  # what the user should know of how the file was read
    problem: str  # why no row can be taken
    states_units: bool = True


def device_list(sheets: dict[str, list[Row]], choices: Choices) -> DeviceList:
    if not any(sheets.values()):
        return DeviceList([table_of("", [], Choices())], [], [], "the list is empty")
    if choices.sheet and choices.sheet not in sheets:
        raise ScenarioError(
            f'--sheet: there is no "{choices.sheet}"; there are {listed(sheets, 12)}'
        )
    every = [
        table_of(name, rows, choices)
        for name, rows in sheets.items()
        if choices.sheet in ("", name)
    ]
    tables = [each for each in every if {"x", "y"} <= each.names]
    tables = tables or [max(every, key=lambda each: len(each.body))]
    readings = [_Reading(table, names_the_sheet=len(tables) > 1) for table in tables]
    rows = [row for each in readings for row in each.rows]
    notes = [note for each in readings for note in each.notes]
    if others := [each.sheet for each in every if each not in tables and each.body]:
        notes.append(f"Sheets without x and y were passed over: {listed(others, 12)}.")
    problem = "\n".join(filter(None, (each.problem for each in tables)))
    with_lamps = [
        each.table.sheet for each in readings if any(row.kind == "aps" for row in each.rows)
    ]
    if not problem and len(with_lamps) > 1:
        problem = (
            f"the sheets {listed(with_lamps, 12)} each hold lamps; choose one, as with --sheet"
        )
    if not (problem or rows):
        problem = f"there is no AP or UE below the header in row {tables[0].header_row}"
    return DeviceList(
        tables,
        rows,
        list(dict.fromkeys(notes)),
        problem,
        all(each.states_units for each in readings),
    )


class _Reading:
    def __init__(self, table: Table, names_the_sheet: bool) -> None:
        self.table = table
        self.notes = list(table.notes)
        self._prefix = f"{table.sheet}, " * names_the_sheet
        self._places = {column.name: place for place, column in table.columns.items()}
        body = list(self._devices_among(table.body))
        numeric = [name for name, place in self._places.items() if table.columns[place].units]
        self._marks = decimal_marks(
            self._cell(cells, name) for _, cells in body for name in numeric
        )
        self._types = dict.fromkeys(_text(self._cell(cells, "type")) for _, cells in body)
        self._usual_kind = _kind_of(table.sheet) or "aps"
        self.rows = [self._row(*each) for each in body]
        self.states_units = (
            "x" not in self._places
            or bool(table.columns[self._places["x"]].unit)
            or any(has_a_unit(self._cell(cells, "x")) for _, cells in body)
        )
        self._note_the_kinds()
        self._without_own_heights()
        self._without_repeated_names()
        self._note_the_doubts()

    def _cell(self, cells: list[Any], name: str) -> Any:
        place = self._places.get(name, len(cells))
        return cells[place] if place < len(cells) else ""

    def _devices_among(self, body: list[Row]) -> Iterator[Row]:
        passed = []
        for number, cells in body:
            texts = [str(cell) for cell in cells if cell != ""]
            if texts == list(filter(None, self.table.headings)) or (
                len(texts) == 1 and texts[0].startswith("#")
            ):
                continue
            has_a_place = all(is_number(self._cell(cells, axis)) for axis in "xy")
            is_total = any(_TOTALS.fullmatch("".join(words_of(text)[:1])) for text in texts[:2])
            is_a_title = len(texts) == 1 and not (is_number(texts[0]) or _kind_of(texts[0]))
            if is_a_title or (
                is_total and not (has_a_place and _kind_of(self._cell(cells, "type")))
            ):
                passed.append(number)
            else:
                yield number, cells
        self._note("Titles and totals were passed over: row {}.", passed)

    def _row(self, number: int, cells: list[Any]) -> DeviceRow:
        row = DeviceRow(f"{self._prefix}row {number}", cells, self._usual_kind, {})
        word = _text(self._cell(cells, "type"))
        try:
            if self.table.problem:
                return row
            if (
                self.table.header_row
                and not self.table.sheet
                and any(c != "" for c in cells[len(self.table.headings) :])
            ):
                raise ScenarioError(
                    "has more cells than the header; are decimal commas splitting numbers?"
                )
            # Beside rows that say AP, another word is no product's name.
            if not _kind_of(word) and any(words_of(each) == ["ap"] for each in self._types):
                raise ScenarioError(f'the type must be AP or UE, not "{word}"')
            fields = {
                column.field: number_in(cell, column, self._marks) if column.units else _text(cell)
                for column in self.table.columns.values()
                if column.name != "type" and (cell := self._cell(cells, column.name)) != ""
            }
        except ScenarioError as error:
            return row._replace(problem=f"{row.place}: {error}")
        if "locked" in fields:
            fields["locked"] = str(fields["locked"]).lower() in _YES
        return row._replace(kind=_kind_of(word) or row.kind, fields=fields)

    def _note_the_kinds(self) -> None:
        kind = {"aps": "lamps", "ues": "UEs"}[self._usual_kind]
        if "type" not in self._places:
            of_sheet = f" of {self.table.sheet}" * bool(self._prefix)
            self.notes.append(
                f"There is no type column, so all rows{of_sheet} were taken as {kind}."
            )
        elif not any(words_of(each) == ["ap"] for each in self._types):
            self._note(
                f"These types were taken as {kind}: {{}}.",
                (f'"{each}"' for each in self._types if not _kind_of(each)),
            )

    def _without_own_heights(self) -> None:
        column = self.table.columns.get(self._places.get("z", -1))
        lamps = [row.fields for row in self.rows if row.kind == "aps" and "z_m" in row.fields]
        if (
            column
            and not column.is_plain
            and lamps
            and all(each["z_m"] <= _TALLEST_FITTING_M for each in lamps)
        ):
            self.notes.append(
                f'"{column.heading}" is so small that it is the fitting\'s own, and no position.'
            )
            for each in lamps:
                del each["z_m"]

    def _without_repeated_names(self) -> None:
        """In a schedule they are the products'. In a list of our own form, they are a mistake."""
        names = [(row.kind, row.fields["id"]) for row in self.rows if "id" in row.fields]
        if len(set(names)) < len(names) and not any(
            words_of(each) in (["ap"], ["ue"]) for each in self._types
        ):
            self.notes.append("The names repeat, so the rows were numbered instead.")
            for row in self.rows:
                row.fields.pop("id", None)

    def _note_the_doubts(self) -> None:
        if column := self.table.columns.get(self._places.get("flux", -1)):
            cells = (self._cell(row.cells, "flux") for row in self.rows)
            self._note(
                "A flux such as {} was read as thousands of lumens.",
                [c for c in cells if is_flux_in_thousands(c, column)][:1],
            )
        dim = (
            row.place
            for row in self.rows
            if 0 < row.fields.get("luminous_flux_lm", 0) < _DIMMEST_LM
        )
        self._note(
            f"The flux is below {_DIMMEST_LM} lm; was a mark of "
            f"thousands read as a decimal one? See {{}}.",
            dim,
        )
        if "power" in self._places and not any(map(_kind_of, self._types)):
            self.notes.append(
                "The power was taken as optical signal power. A "
                "schedule's watts are usually electrical."
            )

    def _note(self, sentence: str, items: Iterable[object]) -> None:
        if words := [str(each) for each in items]:
            self.notes.append(sentence.replace("{}", listed(words, 6)))


def _kind_of(cell: Any) -> str:
    words = " ".join(words_of(cell))
    return next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(words)), "")


def _text(cell: Any) -> str:
    """On one line, and without the mark that keeps it from being a formula."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    text = re.sub(r"\s*[\t\r\n]\s*", " ", text)
    return text[1:] if re.match(r"' *[=+@-]", text) else text
