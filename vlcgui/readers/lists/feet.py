"""Lengths in feet and inches, such as 5' - 6 1/2"."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

_DECIMAL = r"\d+(?:[.,]\d+)?"
_FEET_AND_INCHES = re.compile(
    rf"""(?P<sign>[-+]?)\s*
    (?:(?P<feet>{_DECIMAL})\s*(?:'(?!')|ft\.?|feet|foot)\s*-?\s*)?
    (?P<inches>{_DECIMAL}(?![\d/]))?[\s-]*(?:(?P<above>\d+)/(?P<below>0*[1-9]\d*))?
    \s*(?P<mark>"|''|in\.?|inch|inches)?
    (?:\s*a\.?f\.?f\.?)?  # above the finished floor""",
    re.VERBOSE,
)
_PLAIN_SIGNS = str.maketrans("’‘´`′”“⁄−–", "'''''\"\"/--")
_INCHES_IN_A_FOOT = 12
_LONGEST = 40  # letters; it bounds the time that the pattern takes


def inches_in(cell: Any) -> Decimal | None:
    """Return the length of a text in feet, inches or both, or None if it is no such text."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    spaced = re.sub("(?=[¼-¾⅐-⅞])", " ", cell.translate(_PLAIN_SIGNS))  # or 6½ would become 61/2
    text = unicodedata.normalize("NFKC", spaced).translate(_PLAIN_SIGNS).lower().strip()
    found = _FEET_AND_INCHES.fullmatch(text)
    if not found or not (found["feet"] or (found["mark"] and (found["inches"] or found["above"]))):
        return None
    feet, inches = (Decimal((found[name] or "0").replace(",", ".")) for name in ("feet", "inches"))
    if found["feet"] and (inches >= _INCHES_IN_A_FOOT or re.match(r"\d{3}", found["inches"] or "")):
        return None  # the Swiss write thousands so: 1'500
    inches += Decimal(found["above"] or 0) / Decimal(found["below"] or 1)
    return (feet * _INCHES_IN_A_FOOT + inches) * (-1 if found["sign"] == "-" else 1)
