"""A list's rows as lamps and receivers, with every assumption that was made on the way."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui._wording import listed
from vlcgui.readers.lists.bare_lengths import with_units
from vlcgui.readers.lists.headings import EXTRAS, words_of
from vlcgui.readers.lists.numbers import (
    decimal_marks,
    is_flux_in_thousands,
    is_number,
    number_in,
    unit_of,
    without_currency,
)
from vlcgui.readers.lists.sheets import HiddenCells, Row
from vlcgui.readers.lists.table import Choices, SheetTable, table_of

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
_TALLEST_FITTING_M = 0.7  # a "Height" up to this is a luminaire's own, and no mounting height
_DIMMEST_LM = 20  # a smaller flux was probably meant in thousands


class DeviceRow(NamedTuple):
    """A row of a list as an AP or a UE, or with the problem that keeps it from being one."""

    place: str  # such as "row 3", or "Lamps, row 3"
    cells: list[Any]
    kind: str  # "aps" or "ues"
    fields: dict[str, Any]  # under the names and in the units of the scenario file
    problem: str = ""


class DeviceList(NamedTuple):
    """All that was read from a list: its tables, their rows, and what was assumed."""

    tables: list[SheetTable]
    rows: list[DeviceRow]
    notes: list[str]  # what the user should know of how the file was read
    problem: str  # why no row can be taken
    states_units: bool = True


def device_list(sheets: dict[str, list[Row]], choices: Choices) -> DeviceList:
    """Return the devices of all sheets that have x and y, or of the one that was chosen."""
    if not any(sheets.values()):
        empty = table_of("", [], Choices())
        return DeviceList(tables=[empty], rows=[], notes=[], problem="the list is empty")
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
    if not tables:  # the longest is shown, so that the user can say which columns they are
        tables = [max(every, key=lambda each: len(each.body))]
    readers = [
        _TableReader(table, choices.unit, names_the_sheet=len(tables) > 1) for table in tables
    ]
    notes = [note for each in readers for note in each.notes]
    if others := [each.sheet for each in every if each not in tables and each.body]:
        notes.append(f"Sheets without x and y were passed over: {listed(others, 12)}.")
    return DeviceList(
        tables=tables,
        rows=[row for each in readers for row in each.rows],
        notes=list(dict.fromkeys(notes)),
        problem=_problem_of(readers),
        states_units=all(each.states_units for each in readers),
    )


def _problem_of(readers: list["_TableReader"]) -> str:
    """Return why no row of the list can be taken, or "" if they can."""
    if problems := [each.table.problem for each in readers if each.table.problem]:
        return "\n".join(problems)
    with_lamps = [
        each.table.sheet for each in readers if any(row.kind == "aps" for row in each.rows)
    ]
    if len(with_lamps) > 1:
        return f"the sheets {listed(with_lamps, 12)} each hold lamps; choose one, as with --sheet"
    if not any(each.rows for each in readers):
        table = readers[0].table
        shown = " shown" if any(isinstance(cells, HiddenCells) for _, cells in table.body) else ""
        return f"there is no AP or UE{shown} below the header in row {table.header_row}"
    return ""


class _TableReader:
    """The reader of one table. Once it is made, `rows` and `notes` hold what it found."""

    def __init__(self, table: SheetTable, unit: str, names_the_sheet: bool) -> None:
        self.table = table
        self.notes = list(table.notes)
        self._prefix = f"{table.sheet}, " if names_the_sheet else ""
        self._places = {column.name: place for place, column in table.columns.items()}
        body = list(self._devices_among(table.body))
        numeric = {name for name, place in self._places.items() if table.columns[place].units}
        self._marks = decimal_marks(
            self._cell(cells, name) for _, cells in body for name in numeric.difference(EXTRAS)
        )
        self._types = dict.fromkeys(_text(self._cell(cells, "type")) for _, cells in body)
        self._has_the_type_ap = any(words_of(each) == ["ap"] for each in self._types)
        self._usual_kind = _kind_of(table.sheet) or "aps"
        self._give_units(body, unit)
        self.rows = [self._row(*each) for each in body]
        self.states_units = (
            "x" not in self._places
            or bool(self.table.columns[self._places["x"]].unit)
            or any(unit_of(self._cell(cells, "x")) for _, cells in body)
        )
        self._note_the_kinds()
        self._read_extras()
        self._drop_own_heights()
        self._drop_repeated_names()
        self._note_the_doubts()

    def _cell(self, cells: list[Any], name: str) -> Any:
        """Return a row's cell in the column of that meaning, or "" if it has none."""
        place = self._places.get(name, len(cells))
        return cells[place] if place < len(cells) else ""

    def _give_units(self, body: list[Row], given: str) -> None:
        """Give the table's columns a unit for the lengths that state none."""
        columns = {each.name: each for each in self.table.columns.values()}
        by_name = {name: [self._cell(cells, name) for _, cells in body] for name in columns}
        kinds = [_kind_of(self._cell(cells, "type")) or self._usual_kind for _, cells in body]
        columns, notes = with_units(columns, by_name, kinds, self._marks, given)
        by_place = {place: columns[each.name] for place, each in self.table.columns.items()}
        self.table = self.table._replace(columns=by_place)
        self.notes += notes

    def _devices_among(self, body: list[Row]) -> Iterator[Row]:
        """Yield the shown rows that are no repeated header, comment, title or total."""
        passed = []
        hidden = [number for number, cells in body if isinstance(cells, HiddenCells)]
        self._note(f"What is hidden or struck out was left out: {self._prefix}row {{}}.", hidden)
        for number, cells in body:
            if isinstance(cells, HiddenCells):
                continue
            texts = [str(cell) for cell in cells if cell != ""]
            is_the_header = texts == list(filter(None, self.table.headings))
            is_a_comment = len(texts) == 1 and texts[0].startswith("#")
            if is_the_header or is_a_comment:
                continue
            has_a_place = all(is_number(self._cell(cells, axis)) for axis in "xy")
            is_a_device = has_a_place and _kind_of(self._cell(cells, "type"))
            says_total = any(_TOTALS.fullmatch("".join(words_of(text)[:1])) for text in texts[:2])
            is_a_title = len(texts) == 1 and not (is_number(texts[0]) or _kind_of(texts[0]))
            if is_a_title or (says_total and not is_a_device):
                passed.append(number)
            else:
                yield number, cells
        self._note("Titles and totals were passed over: row {}.", passed)

    def _row(self, number: int, cells: list[Any]) -> DeviceRow:
        """Return the device of a row. An error in its cells becomes its `problem`."""
        place = f"{self._prefix}row {number}"
        row = DeviceRow(place=place, cells=cells, kind=self._usual_kind, fields={})
        if self.table.problem:
            return row
        try:
            self._refuse_extra_cells(cells)
            return row._replace(kind=self._kind_in(cells), fields=self._fields_in(cells))
        except ScenarioError as error:
            return row._replace(problem=f"{place}: {error}")

    def _refuse_extra_cells(self, cells: list[Any]) -> None:
        is_csv_with_a_header = self.table.header_row and not self.table.sheet
        if is_csv_with_a_header and any(cell != "" for cell in cells[len(self.table.headings) :]):
            raise ScenarioError(
                "has more cells than the header; are decimal commas splitting numbers?"
            )

    def _kind_in(self, cells: list[Any]) -> str:
        """Return whether a row is among the "aps" or the "ues"."""
        word = _text(self._cell(cells, "type"))
        kind = _kind_of(word)
        # Beside rows that say AP, another word is no product's name.
        if not kind and self._has_the_type_ap:
            raise ScenarioError(f'the type must be AP or UE, not "{word}"')
        return kind or self._usual_kind

    def _fields_in(self, cells: list[Any]) -> dict[str, Any]:
        """Return a row's values under the names and in the units of the scenario file."""
        fields: dict[str, Any] = {}
        for column in self.table.columns.values():
            cell = self._cell(cells, column.name)
            if column.name in ("type", *EXTRAS) or cell == "":
                continue
            if column.units:
                fields[column.field] = number_in(cell, column, self._marks)
            else:
                fields[column.field] = _text(cell)
        if "locked" in fields:
            fields["locked"] = str(fields["locked"]).lower() in _YES
        return fields

    def _read_extras(self) -> None:
        """Add the lamps' sizes, electrical watts and prices. A cell that is no number is noted."""
        lamps = [row for row in self.rows if row.kind == "aps" and row.fields]
        for column in (each for each in self.table.columns.values() if each.name in EXTRAS):
            cells = [without_currency(self._cell(row.cells, column.name)) for row in lamps]
            marks = decimal_marks(cells) or self._marks
            unread = []
            for row, cell in zip(lamps, cells, strict=True):
                try:
                    if cell != "":
                        row.fields[column.field] = number_in(cell, column, marks)
                except ScenarioError:
                    unread.append(row.place)
            if unread:
                self.notes.append(
                    f'"{column.heading}" is no plain number in {listed(unread, 6)}, '
                    "and was left out there."
                )
            if lamps and column.name == "electrical" and not column.is_plain:
                self.notes.append(
                    f'"{column.heading}" was taken as electrical power, not as optical power.'
                )

    def _note_the_kinds(self) -> None:
        """Note which rows were taken as lamps or as UEs without saying so."""
        kind = {"aps": "lamps", "ues": "UEs"}[self._usual_kind]
        if "type" not in self._places:
            of_sheet = f" of {self.table.sheet}" if self._prefix else ""
            self.notes.append(
                f"There is no type column, so all rows{of_sheet} were taken as {kind}."
            )
        elif not self._has_the_type_ap:
            self._note(
                f"These types were taken as {kind}: {{}}.",
                (f'"{each}"' for each in self._types if not _kind_of(each)),
            )

    def _drop_own_heights(self) -> None:
        """Drop the lamps' z if a column such as "Height" holds only the fittings' own sizes."""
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

    def _drop_repeated_names(self) -> None:
        """Drop all names if some repeat, as the products' names do in a luminaire schedule.

        In a list of our own form, with the types AP and UE, they stay, to be refused as a mistake.
        """
        names = [(row.kind, row.fields["id"]) for row in self.rows if "id" in row.fields]
        if len(set(names)) < len(names) and not any(
            words_of(each) in (["ap"], ["ue"]) for each in self._types
        ):
            self.notes.append("The names repeat, so the rows were numbered instead.")
            for row in self.rows:
                row.fields.pop("id", None)

    def _note_the_doubts(self) -> None:
        """Note the fluxes and powers that may have been meant otherwise."""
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
        if self._may_be_electrical():
            self.notes.append(
                "The power was taken as optical power. A schedule's watts are usually "
                'electrical: if these are, choose "electrical" for their column.'
            )

    def _may_be_electrical(self) -> bool:
        """Return whether nothing in the list confirms that its power is that of the signal."""
        is_of_a_network = self._has_the_type_ap or any(row.kind == "ues" for row in self.rows)
        if "power" not in self._places or "electrical" in self._places or is_of_a_network:
            return False
        heading = self.table.columns[self._places["power"]].heading
        return {"optical", "signal"}.isdisjoint(words_of(heading))

    def _note(self, sentence: str, items: Iterable[object]) -> None:
        """Add the sentence with the items in place of its {}, unless there are none."""
        if words := [str(each) for each in items]:
            self.notes.append(sentence.replace("{}", listed(words, 6)))


def _kind_of(cell: Any) -> str:
    """Return "aps" or "ues" for a word such as "Lamp" or "Empfänger", and "" for any other."""
    words = " ".join(words_of(cell))
    return next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(words)), "")


def _text(cell: Any) -> str:
    """Return a cell's text on one line, without an apostrophe that guards against a formula."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    text = re.sub(r"\s*[\t\r\n]\s*", " ", text)
    return text[1:] if re.match(r"' *[=+@-]", text) else text
