"""EULUMDAT. Not by eulumdat-py: that reads a file that was cut short as if the rest were zeros."""

import re
from collections.abc import Sequence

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

_FLUX_LINE, _WATTS_LINE = 29, 32  # of the first lamp set; further sets are alternatives
_GROUPED = re.compile(r"[+-]?\d{1,3}(?P<mark>[.,'’ \xa0\u202f])\d{3}((?P=mark)\d{3})*([.,]\d+)?")
_LEAST_LM_PER_W = 1
_MOST_LM_PER_W = 683
_MIRRORS = {2: [ACROSS_C0_C180], 3: [ACROSS_C90_C270], 4: [ACROSS_C0_C180, ACROSS_C90_C270]}


def read_eulumdat(lines: Sequence[str]) -> Photometry:
    symmetry = _at(lines, 3).count("the symmetry", 0, 4)
    c_count = _at(lines, 4).count("the number of C planes")
    gamma_count = _at(lines, 6).count("the number of γ angles", 2)
    sets = _at(lines, 26).count("the number of lamp sets", 1, 100)
    # The intensities are per 1000 lm.
    multiplier = abs(_flux_lm(lines)) / 1000 * (_at(lines, 24).next("the conversion factor") or 1)
    first = 26 + 6 * sets + 10  # after the ten direct ratios
    numbers = Numbers(
        [(n, w) for n, line in enumerate(lines[first:], first + 1) for w in line.split()]
    )
    c_deg = numbers.take(c_count, "a C angle")
    gamma_deg = numbers.take(gamma_count, "a γ angle")
    start, stored = {
        0: (0, c_count),
        1: (0, 1),
        2: (0, c_count // 2 + 1),
        3: (3 * c_count // 4, c_count // 2 + 1),
        4: (0, c_count // 4 + 1),
    }[symmetry]
    angles = [c_deg[(start + n) % c_count] for n in range(stored)]
    planes = planes_of(angles, numbers.last_rows(stored, gamma_count, multiplier))
    return whole(gamma_deg, planes, *_MIRRORS.get(symmetry) or implied_mirrors(planes))


def _at(lines: Sequence[str], line: int) -> Numbers:
    return Numbers([(line, text.strip()) for text in lines[line - 1 : line]])


def _flux_lm(lines: Sequence[str]) -> float:
    word = "".join(lines[_FLUX_LINE - 1 : _FLUX_LINE]).strip()
    what = "the lamps' flux"
    if COULD_BE_THOUSANDS.fullmatch(word):
        small = float(word.replace(",", "."))
        readings = _plausible(lines, word[-4], small)
        if len(readings) != 1:
            raise thousands_or_decimal(_FLUX_LINE, what, word)
        return readings[0]
    if (grouped := _GROUPED.fullmatch(word)) and not decimal_marks([word]):
        return Numbers([(_FLUX_LINE, word.replace(grouped["mark"], ""))]).next(what)
    return _at(lines, _FLUX_LINE).next(what)


def _plausible(lines: Sequence[str], mark: str, small: float) -> list[float]:
    """Of a flux such as 1,000: the readings that the watts allow, or else the other numbers."""
    readings = [small, round(1000 * small)]
    watts = re.match(r"\s*(\d+([.,]\d+)?)", "".join(lines[_WATTS_LINE - 1 : _WATTS_LINE]))
    if watts and (power_w := float(watts[1].replace(",", "."))):
        return [lm for lm in readings if _LEAST_LM_PER_W <= abs(lm) / power_w <= _MOST_LM_PER_W]
    marks = decimal_marks(line.strip() for line in lines[12:])
    if marks and mark not in marks:
        return readings[1:]
    return readings[:1] if marks and abs(small) >= 100 else readings
