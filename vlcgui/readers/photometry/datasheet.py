"""What a photometric file says about its product, beside the intensities."""

import contextlib
import math
import re
import unicodedata
from typing import NamedTuple

_NUMBER = re.compile(r"([+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?)\s*(w|watts?|mm)?", re.IGNORECASE)
# What a script other than the Latin one becomes when it is read in a Western code page.
_GARBLED = re.compile("[\xa1-\xff]{4}|\ufffd")


class Outline(NamedTuple):
    """A rectangle or an ellipse, as seen along the lamp's axis."""

    along_c0_m: float
    along_c90_m: float
    is_round: bool


class Datasheet(NamedTuple):
    """A product as its file states it, which may be nonsense.

    A text that cannot be read is empty, and such a number is NaN.
    """

    maker: str
    product: str
    article: str
    input_w: float  # the electrical power
    face: Outline  # the luminous area
    housing: Outline | None
    side_heights_m: tuple[float, ...]  # of the luminous sides that face C0, C90, C180 and C270


def stated_number(word: str) -> float:
    """Return the number of a word such as "29,5" or "30 W", or NaN if it is none."""
    found = _NUMBER.fullmatch(word.strip())
    return float(found[1].replace(",", ".")) if found else math.nan


def stated_name(line: str) -> str:
    """Return a name without its quotes and spare spaces, or nothing if it is not legible."""
    with contextlib.suppress(UnicodeError):  # some makers encode their text as UTF-8 twice
        line = line.encode("cp1252").decode("utf-8")
    # The category Cf is that of marks which show nothing, such as a soft hyphen.
    letters = (char for char in line if unicodedata.category(char) != "Cf")
    name = " ".join(unicodedata.normalize("NFC", "".join(letters)).split())
    if name.startswith('"') and name.endswith('"'):
        name = name[1:-1].strip()
    is_legible = name.isprintable() and not _GARBLED.search(name)
    return name if is_legible and any(map(str.isalnum, name)) else ""
