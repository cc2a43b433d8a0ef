"""The unit of the lengths that state none, as a person would tell it from the rest of the list."""

import contextlib
import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from vlcgui._errors import ScenarioError
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.lists.headings import Column
from vlcgui.readers.lists.numbers import is_number, number_in, unit_of

_HEIGHTS_M = {"aps": (1.7, 25), "ues": (0.3, 2.5)}  # at which lamps hang, and devices are held
# The units in which a height may be, beside an x in that unit, with the likeliest first.
_OF_A_HEIGHT = {
    "m": ("m", "mm", "cm"),
    "cm": ("cm", "m", "mm"),
    "mm": ("mm", "m", "cm"),
    "ft": ("ft", "in", "m", "mm"),
    "in": ("in", "ft", "m", "mm"),
}


def with_units(
    columns: Mapping[str, Column],
    cells: Mapping[str, Sequence[Any]],
    kinds: Sequence[str],
    marks: set[str],
    given: str,
) -> tuple[dict[str, Column], list[str]]:
    """Return the columns by their meanings, with a unit for their bare lengths, and notes.

    Each column has a cell for each of the `kinds`. `given` is the unit that the user gave, if any.
    """
    lengths = {name: each for name, each in columns.items() if "mm" in each.units}
    stated = {name: _stated_unit(each, cells[name]) for name, each in lengths.items()}
    of_the_plan = stated.get("x") or stated.get("y") or ""
    found = dict(columns)
    notes = []
    for name, column in lengths.items():
        if column.unit or not _bare(cells[name]):
            continue
        unit = given or stated[name] or (of_the_plan if name in ("x", "y", "z") else "")
        if name == "z":
            kind = "aps" if "aps" in kinds else "ues"
            heights = [cell for cell, each in zip(cells[name], kinds, strict=True) if each == kind]
            first = [each for each in (unit, of_the_plan) if each] or ["m"]
            unit = _unit_of_heights(column, heights, kind, marks, first)
        found[name] = column._replace(unit=unit)
        if (unit or "m") != (given or "m"):
            notes.append(
                f'Where "{column.heading}" has no unit, it was read in {UNIT_NAMES[unit]}.'
            )
    return found, notes


def _stated_unit(column: Column, cells: Sequence[Any]) -> str:
    """Return the unit of a column's heading, or the one of all its cells that have one, or ""."""
    stated = {column.unit} if column.unit else set(map(unit_of, cells)) - {""}
    factors = {float(column.units.get(unit, 0)) for unit in stated}
    return next((unit for unit, metres in METRES_IN.items() if {metres} == factors), "")


def _unit_of_heights(
    column: Column, cells: Sequence[Any], kind: str, marks: set[str], units: Sequence[str]
) -> str:
    """Return the likeliest unit in which the bare heights of those "aps" or "ues" are usual.

    `units` are tried first. If none fits, it is metres for a number that is low enough for them.
    """
    low_m, high_m = _HEIGHTS_M[kind]
    # A bare "Height" may be the fitting's own, which another unit would make a mounting height.
    others = _OF_A_HEIGHT[units[0]] if column.is_plain else ("m",)

    def usual_m(unit: str) -> float:
        heights_m = []
        for cell in _bare(cells):
            with contextlib.suppress(ScenarioError):
                heights_m.append(number_in(cell, column._replace(unit=unit), marks))
        return statistics.median([each for each in heights_m if each] or [0])

    fitting = (unit for unit in (*units, *others) if low_m <= usual_m(unit) <= high_m)
    return next(fitting, "m" if column.is_plain and 0 < usual_m("m") < low_m else units[0])


def _bare(cells: Sequence[Any]) -> list[Any]:
    return [cell for cell in cells if is_number(cell) and not unit_of(cell)]
