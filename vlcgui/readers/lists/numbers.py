"""Numbers as they stand in cells: with either decimal mark, with thousands, and with units."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from vlcgui._errors import ScenarioError
from vlcgui.readers.lists.headings import Column
from vlcgui.readers.text_files import COULD_BE_THOUSANDS

_NUMBER = re.compile(r"([+-]?[\d.,' ]*\d[.,]?(?:e[+-]?\d{1,3})?) ?([a-z°]*)")


def is_number(cell: Any) -> bool:
    return bool(_NUMBER.fullmatch(_plain(cell)))


def has_a_unit(cell: Any) -> bool:
    return bool((match := _NUMBER.fullmatch(_plain(cell))) and match[2])


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The marks that some number uses in a way that thousands cannot explain."""
    matches = (_NUMBER.fullmatch(_plain(cell)) for cell in cells if isinstance(cell, str))
    clear = (match[1] for match in matches if match and not COULD_BE_THOUSANDS.fullmatch(match[1]))
    return {
        mark
        for digits in clear
        for mark in re.findall("[.,]", digits)[-1:]
        if digits.count(mark) == 1
    }


def is_flux_in_thousands(cell: Any, column: Column) -> bool:
    """No luminaire gives 3.4 lm."""
    match = (
        _NUMBER.fullmatch(_plain(cell)) if isinstance(cell, str) and column.name == "flux" else None
    )
    return bool(
        match and COULD_BE_THOUSANDS.fullmatch(match[1]) and "klm" not in (match[2], column.unit)
    )


def number_in(cell: Any, column: Column, marks: set[str]) -> float:
    match = _NUMBER.fullmatch(_plain(cell))
    if not match or (match[2] and match[2] not in column.units):
        raise ScenarioError(f'{column.heading} must be a number, not "{cell}"')
    digits = match[1]
    factor = Decimal(column.units.get(match[2] or column.unit, "1"))
    mark = "".join(re.findall("[.,]", digits)[-1:])
    if is_flux_in_thousands(cell, column):
        mark = ""
    elif isinstance(cell, str) and COULD_BE_THOUSANDS.fullmatch(digits):
        # 1,875 m or degrees cannot be thousands. In millimetres or watts it can be either.
        could_be_either = factor < Decimal("0.1") or column.name == "power"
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


def _plain(cell: Any) -> str:
    return (
        unicodedata.normalize("NFKC", str(cell)).lower().replace("−", "-").replace("’", "'").strip()
    )
