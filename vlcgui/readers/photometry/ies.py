"""The reader of IES LM-63 (.ies) files, whose numbers follow a line that starts with TILT=."""

import re
from collections.abc import Sequence

from vlcgui._errors import ScenarioError
from vlcgui.readers.photometry.datasheet import Datasheet, stated_number
from vlcgui.readers.photometry.ies_datasheet import ies_datasheet
from vlcgui.readers.photometry.numbers import Numbers, Word
from vlcgui.readers.photometry.table import Photometry, implied_mirrors, planes_of, whole
from vlcgui.readers.photometry.type_b import from_type_b

TILT_LINE = re.compile(r"^\s*TILT\s*=\s*(.*?)\s*$", re.IGNORECASE)
_FROM_1995_ON = re.compile(r"\W*IES.*LM\W*63\W*(199[5-9]|20\d\d|95|02|19)\b", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")
_TYPE_C = 1  # LM-63's code for C-γ coordinates, which indoor luminaires use
_TYPE_B = 2  # its code for those of floodlights
_TYPE_A = 3  # its code for those of vehicles' lamps


def read_ies(lines: Sequence[str]) -> tuple[Photometry, Datasheet]:
    """Return the intensities in candela, with the ballast factors applied, and the product."""
    start = next((n for n, line in enumerate(lines) if TILT_LINE.match(line)), None)
    if start is None:
        raise ScenarioError("not an IES file: it has no TILT= line")
    numbers = Numbers(_words(lines, start + 1))
    _pass_over_tilt(lines[start].partition("=")[2].strip(), numbers)
    multiplier = numbers.take(3, "the lamps, their lumens and the multiplier")[2]
    vertical_count = numbers.count("the number of vertical angles", 2)
    horizontal_count = numbers.count("the number of horizontal angles")
    if (kind := numbers.count("the photometric type", _TYPE_C, _TYPE_A)) == _TYPE_A:
        raise ScenarioError("photometric type A is not supported, only types C and B")
    opening = [stated_number(word) for word in numbers.take_words(4, "the units and the size")]
    ballast, ballast_lamp = numbers.take(2, "the ballast factor")
    input_w = stated_number(*numbers.take_words(1, "the watts"))
    sheet = ies_datasheet(lines[:start], opening, input_w)
    multiplier *= ballast or 1
    if not any(map(_FROM_1995_ON.match, lines[:start])):  # later editions use that place otherwise
        multiplier *= ballast_lamp or 1
    vertical_deg = numbers.take(vertical_count, "a vertical angle")
    horizontal_deg = numbers.take(horizontal_count, "a horizontal angle")
    rows = numbers.last_rows(horizontal_count, vertical_count, multiplier)
    if kind == _TYPE_B:
        return from_type_b(horizontal_deg, vertical_deg, rows), sheet
    planes = planes_of(horizontal_deg, rows)
    return whole(vertical_deg, planes, *implied_mirrors(planes)), sheet


def _words(lines: Sequence[str], first: int) -> list[Word]:
    """Return the words from that index on. Spaces, semicolons or commas may separate them."""
    words = [
        (n, word)
        for n, line in enumerate(lines[first:], first + 1)
        for word in line.replace(";", " ").split()
    ]
    # A comma is a decimal mark if every comma in the data can be one, and a separator otherwise.
    if any("." in w or ("," in w and not _DECIMAL_COMMA.fullmatch(w)) for _, w in words):
        return [(n, piece) for n, word in words for piece in word.split(",") if piece]
    return words


def _pass_over_tilt(tilt: str, numbers: Numbers) -> None:
    """Skip the tilt table, which tells only how a discharge lamp dims as it is tilted."""
    if tilt.upper() == "INCLUDE":
        numbers.next("the lamp's geometry")
        numbers.take(2 * numbers.count("the number of tilt angles", 0), "the tilt table")
    elif tilt.upper() != "NONE":
        raise ScenarioError(f"TILT={tilt[:40]}: a separate tilt file is not supported")
