"""The numbers in a list's cells, which may have either decimal mark, thousands and a unit."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from vlcgui._errors import ScenarioError
from vlcgui.readers.lists.feet import inches_in
from vlcgui.readers.lists.headings import Column
from vlcgui.readers.text_files import COULD_BE_THOUSANDS

# Its groups are the digits with their marks, and the unit.
_NUMBER = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d{1,3})?) ?([a-z°]*)")

_WHOLE_NUMBER = re.compile(r"[+-]?(\d*|\d{1,3}([.,' ]\d{3})+)(e[+-]?\d+)?")
_ANY_MARK = re.compile("[.,' ]")
_EITHER_MARK = ("power", "electrical", "price")  # 1,875 may be a decimal or thousands in these
_CURRENCY = re.compile(r"[$€£¥]|^\s*(eur|usd|gbp|chf)\b|[.,][-–]\s*$", re.IGNORECASE)


def is_number(cell: Any) -> bool:
    return bool(_NUMBER.fullmatch(_plain(cell))) or inches_in(cell) is not None


def without_currency(cell: Any) -> Any:
    """Return a price such as "€ 120,-" as its number alone."""
    return _CURRENCY.sub("", cell).strip() if isinstance(cell, str) else cell


def unit_of(cell: Any) -> str:
    """Return the unit that a cell states. Feet with inches are "ft"."""
    if (match := _NUMBER.fullmatch(_plain(cell))) and (match[2] or inches_in(cell) is None):
        return match[2]
    if inches_in(cell) is None:
        return ""
    return "ft" if re.search(r"(?<!')'(?!')|f", _plain(cell).replace("′", "'")) else "in"


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """Return the decimal marks of those cells whose mark cannot be one of thousands."""
    marks = set()
    for cell in cells:
        match = _NUMBER.fullmatch(_plain(cell)) if isinstance(cell, str) else None
        if match and not COULD_BE_THOUSANDS.fullmatch(digits := match[1]):
            mark = _last_mark(digits)
            if mark and digits.count(mark) == 1:
                marks.add(mark)
    return marks


def is_flux_in_thousands(cell: Any, column: Column) -> bool:
    """Return whether a cell is a flux such as "3.400". No luminaire gives only 3.4 lm."""
    if not isinstance(cell, str) or column.name != "flux":
        return False
    match = _NUMBER.fullmatch(_plain(cell))
    return bool(
        match and COULD_BE_THOUSANDS.fullmatch(match[1]) and "klm" not in (match[2], column.unit)
    )


def number_in(cell: Any, column: Column, marks: set[str]) -> float:
    """Return a cell's number in the scenario's unit. `marks` are the sheet's decimal marks."""
    not_a_number = ScenarioError(f'{column.heading} must be a number, not "{cell}"')
    match = _NUMBER.fullmatch(_plain(cell))
    inches = None if match and match[2] else inches_in(cell)
    if inches is not None and "in" in column.units:
        return float(inches * Decimal(column.units["in"]))
    if not match:
        raise not_a_number
    digits, unit = match.groups()
    if unit and unit not in column.units:
        raise not_a_number
    factor = Decimal(column.units.get(unit or column.unit, "1"))
    mark = _decimal_mark(cell, digits, factor, column, marks)
    whole = digits
    fraction = ""
    if mark and digits.count(mark) == 1:
        whole, fraction = digits.split(mark)
    if not _WHOLE_NUMBER.fullmatch(whole) or _ANY_MARK.search(fraction):
        raise not_a_number
    whole = _ANY_MARK.sub("", whole)
    return float(Decimal(f"{whole}.{fraction}" if fraction else whole) * factor)


def _decimal_mark(cell: Any, digits: str, factor: Decimal, column: Column, marks: set[str]) -> str:
    """Return the decimal mark that holds for a cell, or "" for none. A doubtful one is refused."""
    if is_flux_in_thousands(cell, column):
        return ""
    mark = _last_mark(digits)
    if isinstance(cell, str) and COULD_BE_THOUSANDS.fullmatch(digits):
        # 1,875 m or degrees cannot be thousands. In millimetres or watts it can be either.
        could_be_either = factor < Decimal("0.1") or column.name in _EITHER_MARK
        if could_be_either and len(marks) == 1:
            return next(iter(marks))
        if could_be_either and (mark == "," or factor < 1 or marks):
            raise ScenarioError(
                f'{column.heading}: "{cell}" may mean a decimal or thousands; '
                "write it without that mark"
            )
    return mark


def _last_mark(digits: str) -> str:
    marks = re.findall("[.,]", digits)
    return marks[-1] if marks else ""


def _plain(cell: Any) -> str:
    """Return a cell's text in lower case, with typographic signs and spaces made plain."""
    return (
        unicodedata.normalize("NFKC", str(cell)).lower().replace("−", "-").replace("’", "'").strip()
    )
