"""The unit that a spreadsheet's format shows behind a number, as `0.0 "ft"` does."""

import functools
import re

from vlcgui.readers.lists.headings import MEANINGS

# The last ones cannot be read, and are known so that their numbers are refused.
_UNITS = {*MEANINGS["x"].units, *MEANINGS["power"].units, *MEANINGS["flux"].units, "yd", "dm", "km"}
_SIGNS = {"'": "ft", "′": "ft", "’": "ft", '"': "in", "''": "in", "″": "in", "”": "in"}
# A part of a format is quoted text, an escaped letter, something unseen, or a plain character.
_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|General|(.)', re.DOTALL)


class WithUnit(float):
    """A number from a cell whose format has a unit. As a text, it has that unit too."""

    unit = ""

    def __str__(self) -> str:
        return f"{float(self):.15g} {self.unit}"


def formatted(value: float, number_format: str) -> float:
    """Return a cell's number as a `WithUnit` if its format shows a unit, or else as it is."""
    unit, divisor = _unit_of(number_format)
    if not unit:
        return value
    shown = WithUnit(value / divisor)
    shown.unit = unit
    return shown


@functools.lru_cache(256)
def _unit_of(number_format: str) -> tuple[str, int]:
    """Return the units in a format for positive numbers, and by what it divides them."""
    shown = ""
    codes = ""
    for quoted, escaped, plain in _PART.findall(number_format):
        if plain == ";":
            break
        is_a_code = plain in tuple("0#?.,")
        codes += plain if is_a_code else ""
        shown += " " if is_a_code else quoted + escaped + plain
    words = (_SIGNS.get(word, word) for word in re.findall(r"\w+|''|\S", shown.lower()))
    thousands = len(codes) - len(codes.rstrip(","))  # each comma at the end drops three digits
    return " and ".join(word for word in words if word in _UNITS), 1000**thousands
