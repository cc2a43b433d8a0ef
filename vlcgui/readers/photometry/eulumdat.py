"""The reader of EULUMDAT (.ldt) files, in which each value has a line of its own.

The library eulumdat-py is not used: it reads a file that was cut short as if the rest were zeros.
"""

import re
from collections.abc import Sequence

from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.photometry.datasheet import Datasheet, Outline, stated_name, stated_number
from vlcgui.readers.photometry.numbers import Numbers, decimal_marks, thousands_or_decimal
from vlcgui.readers.photometry.table import (
    ACROSS_C0_C180,
    ACROSS_C90_C270,
    Photometry,
    implied_mirrors,
    planes_of,
    whole,
)
from vlcgui.readers.text_files import COULD_BE_THOUSANDS

# The format's line numbers count from 1. Further lamp sets are alternatives to the first.
_MAKER_LINE = 1
_PRODUCT_LINE = 9
_ARTICLE_LINE = 10
_LAST_TEXT_LINE = 12  # the date; the luminaire's sizes follow
_HOUSING_LINE = 13  # its length, and then its width
_FACE_LINE = 16  # the luminous area's length, and then its width
_SIDES_LINE = 18  # the first of the luminous sides' four heights
_LAMP_SETS_LINE = 26  # holds their number
_FLUX_LINE = 29  # of the first lamp set
_WATTS_LINE = 32  # of the first lamp set
_LINES_PER_LAMP_SET = 6  # number, type, flux, colour, colour rendering and watts
_DIRECT_RATIO_LINES = 10  # between the lamp sets and the angles
# A number whose thousands are set apart, such as 12'500 or 1.250,5.
_GROUPED = re.compile(r"[+-]?\d{1,3}(?P<mark>[.,'’ \xa0\u202f])\d{3}((?P=mark)\d{3})*([.,]\d+)?")
_LEAST_LM_PER_W = 1  # below the efficacy of any lamp for lighting
_MOST_LM_PER_W = 683  # the physical limit, that of light at 555 nm
# The planes of symmetry, by the file's symmetry indicator Isym.
_MIRRORS = {2: [ACROSS_C0_C180], 3: [ACROSS_C90_C270], 4: [ACROSS_C0_C180, ACROSS_C90_C270]}


def read_eulumdat(lines: Sequence[str]) -> tuple[Photometry, Datasheet]:
    """Return the intensities in candela, with the planes that symmetry saves, and the product."""
    symmetry = _at(lines, 3).count("the symmetry", 0, 4)
    c_count = _at(lines, 4).count("the number of C planes")
    gamma_count = _at(lines, 6).count("the number of γ angles", 2)
    lamp_sets = _at(lines, _LAMP_SETS_LINE).count("the number of lamp sets", 1, 100)
    flux_klm = abs(_flux_lm(lines)) / 1000  # the file's intensities are in cd/klm
    multiplier = flux_klm * (_at(lines, 24).next("the conversion factor") or 1)
    numbers = _after(lines, _LAMP_SETS_LINE + _LINES_PER_LAMP_SET * lamp_sets + _DIRECT_RATIO_LINES)
    c_deg = numbers.take(c_count, "a C angle")
    gamma_deg = numbers.take(gamma_count, "a γ angle")
    stored_deg = _stored_c_deg(c_deg, symmetry)
    planes = planes_of(stored_deg, numbers.last_rows(len(stored_deg), gamma_count, multiplier))
    mirrors = _MIRRORS.get(symmetry) or implied_mirrors(planes)
    return whole(gamma_deg, planes, *mirrors), _datasheet(lines)


def _datasheet(lines: Sequence[str]) -> Datasheet:
    """Return the product of a file that is known to have all its lines."""

    def metres(first_line: int, count: int) -> list[float]:
        return [METRES_IN["mm"] * stated_number(text) for text in lines[first_line - 1 :][:count]]

    return Datasheet(
        maker=stated_name(lines[_MAKER_LINE - 1]),
        product=stated_name(lines[_PRODUCT_LINE - 1]),
        article=stated_name(lines[_ARTICLE_LINE - 1]),
        input_w=stated_number(lines[_WATTS_LINE - 1]),
        face=_outline(*metres(_FACE_LINE, 2)),
        housing=_outline(*metres(_HOUSING_LINE, 2)),
        side_heights_m=tuple(metres(_SIDES_LINE, 4)),
    )


def _outline(length_m: float, width_m: float) -> Outline:
    """Return the outline of a length and a width. Without a width, the length is a diameter.

    European laboratories lay a luminaire's length along C90, whereas LM-63's is along C0.
    """
    return Outline(along_c0_m=width_m or length_m, along_c90_m=length_m, is_round=width_m == 0)


def _stored_c_deg(c_deg: list[float], symmetry: int) -> list[float]:
    """Return the C angles that have intensities in the file, which lists the others too."""
    count = len(c_deg)
    first, stored = {
        0: (0, count),  # no symmetry
        1: (0, 1),  # about the vertical axis
        2: (0, count // 2 + 1),  # C0 to C180
        3: (3 * count // 4, count // 2 + 1),  # C270 to C90
        4: (0, count // 4 + 1),  # C0 to C90
    }[symmetry]
    return [c_deg[(first + n) % count] for n in range(stored)]


def _after(lines: Sequence[str], line: int) -> Numbers:
    numbered = enumerate(lines[line:], line + 1)
    return Numbers([(number, word) for number, text in numbered for word in text.split()])


def _at(lines: Sequence[str], line: int) -> Numbers:
    """Return a cursor on that one line, which is empty if the file ends before it."""
    return Numbers([(line, text.strip()) for text in lines[line - 1 : line]])


def _flux_lm(lines: Sequence[str]) -> float:
    """Return the first lamp set's flux, which some makers write with a mark of thousands."""
    word = "".join(lines[_FLUX_LINE - 1 : _FLUX_LINE]).strip()
    what = "the lamps' flux"
    if COULD_BE_THOUSANDS.fullmatch(word):
        readings = _plausible_fluxes_lm(lines, word)
        if len(readings) != 1:
            raise thousands_or_decimal(_FLUX_LINE, what, word)
        return readings[0]
    if (grouped := _GROUPED.fullmatch(word)) and not decimal_marks([word]):
        return Numbers([(_FLUX_LINE, word.replace(grouped["mark"], ""))]).next(what)
    return _at(lines, _FLUX_LINE).next(what)


def _plausible_fluxes_lm(lines: Sequence[str], word: str) -> list[float]:
    """Return which of its two readings a flux such as "1,000" can have.

    The luminous efficacy decides if the file gives watts, and otherwise its other decimal marks do.
    """
    as_decimal = float(word.replace(",", "."))
    as_thousands = round(1000 * as_decimal)
    both = [as_decimal, as_thousands]
    watts = re.match(r"\s*(\d+([.,]\d+)?)", "".join(lines[_WATTS_LINE - 1 : _WATTS_LINE]))
    if watts and (power_w := float(watts[1].replace(",", "."))):
        return [lm for lm in both if _LEAST_LM_PER_W <= abs(lm) / power_w <= _MOST_LM_PER_W]
    mark = word[-4]
    marks = decimal_marks(line.strip() for line in lines[_LAST_TEXT_LINE:])
    if marks and mark not in marks:
        return [as_thousands]
    return [as_decimal] if marks and abs(as_decimal) >= 100 else both
