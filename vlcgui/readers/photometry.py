"""Makers' photometric files: IES LM-63 (1986 to 2019) and EULUMDAT."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.readers.text_files import decode

MOST_ANGLES = 2000

_Planes = dict[float, list[float]]  # candela by γ, for each C
_TILT = re.compile(r"^\s*TILT\s*=\s*(.*?)\s*$", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")


class Photometry(NamedTuple):
    c_deg: tuple[float, ...]
    gamma_deg: tuple[float, ...]
    candela: tuple[tuple[float, ...], ...]  # [C, γ]


def read_photometry(raw: bytes, file_name: str) -> Photometry:
    lines = re.split(r"\r*\n|\r", decode(raw, names_matter=False).partition("\x1a")[0])
    is_ies = file_name.lower().endswith(".ies") or any(map(_TILT.match, lines))
    gamma_deg, planes = _read_ies(lines) if is_ies else _read_ldt(lines)
    c_deg = tuple(sorted(planes))
    return Photometry(c_deg, tuple(gamma_deg), tuple(tuple(planes[c]) for c in c_deg))


class _Numbers:
    """Numbers one after another, each with the number of its line."""

    def __init__(self, words: Iterable[tuple[int, str]]) -> None:
        self._words = iter(words)
        self._line = 0

    def take(self, count: int, what: str) -> list[float]:
        return [self.next(what) for _ in range(count)]

    def next(self, what: str) -> float:
        self._line, word = next(self._words, (0, ""))
        if not self._line:
            raise ScenarioError(f"the file ends before {what}")
        try:
            number = float(word.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ScenarioError(f'line {self._line}: {what} must be a number, not "{word[:30]}"')
        return number

    def count(self, what: str, least: int = 1, most: int = MOST_ANGLES) -> int:
        number = self.next(what)
        if not (number.is_integer() and least <= number <= most):
            raise ScenarioError(
                f"line {self._line}: {what} must be from {least} to {most}, not {number:g}"
            )
        return int(number)

    def expect_end(self) -> None:
        line, word = next(self._words, (0, ""))
        if re.fullmatch(r"[\d.,+-]+", word):
            raise ScenarioError(f"line {line}: there are more values than the angles call for")


def _read_ies(lines: Sequence[str]) -> tuple[list[float], _Planes]:
    start = next((n for n, line in enumerate(lines) if _TILT.match(line)), None)
    if start is None:
        raise ScenarioError("not an IES file: it has no TILT= line")
    words = [
        (n, word)
        for n, line in enumerate(lines[start + 1 :], start + 2)
        for word in line.replace(";", " ").split()
    ]
    # A comma is a decimal mark if every comma in the data can be one, and a separator otherwise.
    if any(
        "." in word or ("," in word and not _DECIMAL_COMMA.fullmatch(word)) for _, word in words
    ):
        words = [(n, part) for n, word in words for part in word.split(",") if part]
    numbers, tilt = _Numbers(words), lines[start].partition("=")[2].strip()
    if tilt.upper() == "INCLUDE":  # how a discharge lamp dims as it is tilted: passed over
        numbers.next("the lamp's geometry")
        numbers.take(2 * numbers.count("the number of tilt angles", 0), "the tilt table")
    elif tilt.upper() != "NONE":
        raise ScenarioError(f"TILT={tilt[:40]}: a separate tilt file is not supported")
    multiplier = numbers.take(3, "the lamps, their lumens and the multiplier")[2]
    gamma_count = numbers.count("the number of vertical angles", 2)
    c_count = numbers.count("the number of horizontal angles")
    if (kind := numbers.count("the photometric type", 1, 3)) != 1:
        raise ScenarioError(f"photometric type {' CBA'[kind]} is not supported, only type C")
    numbers.take(4, "the units and the size")
    multiplier *= numbers.take(3, "the ballast factor and the watts")[0] or 1
    gamma_deg, c_deg = (
        numbers.take(gamma_count, "a vertical angle"),
        numbers.take(c_count, "a horizontal angle"),
    )
    planes = _read_planes(numbers, c_deg, gamma_count, multiplier)
    symmetry = {(0, 90): 4, (0, 180): 2, (90, 270): 3}.get((round(c_deg[0]), round(c_deg[-1])), 0)
    return gamma_deg, _mirrored(planes, symmetry)


def _read_ldt(lines: Sequence[str]) -> tuple[list[float], _Planes]:
    """Not by eulumdat-py: that reads a file that was cut short as if the rest were zeros."""

    def at(line: int) -> _Numbers:
        return _Numbers([(line, lines[line - 1].strip())] if line <= len(lines) else [])

    symmetry = at(3).count("the symmetry", 0, 4)
    c_count, gamma_count = (
        at(4).count("the number of C planes"),
        at(6).count("the number of γ angles", 2),
    )
    sets = at(26).count("the number of lamp sets", 1, 100)
    # The intensities are per 1000 lm of the first lamp set; further sets are alternatives.
    multiplier = (
        abs(at(29).next("the lamps' flux")) / 1000 * (at(24).next("the conversion factor") or 1)
    )
    first = 26 + 6 * sets + 10  # after the ten direct ratios
    numbers = _Numbers(
        (n, word) for n, line in enumerate(lines[first:], first + 1) for word in line.split()
    )
    c_deg, gamma_deg = numbers.take(c_count, "a C angle"), numbers.take(gamma_count, "a γ angle")
    start, stored = {
        0: (0, c_count),
        1: (0, 1),
        2: (0, c_count // 2 + 1),
        3: (3 * c_count // 4, c_count // 2 + 1),
        4: (0, c_count // 4 + 1),
    }[symmetry]
    angles = [c_deg[(start + n) % c_count] for n in range(stored)]
    return gamma_deg, _mirrored(_read_planes(numbers, angles, gamma_count, multiplier), symmetry)


def _read_planes(
    numbers: _Numbers, c_deg: Sequence[float], gamma_count: int, multiplier: float
) -> _Planes:
    planes: _Planes = {}
    for c in c_deg:
        # A goniophotometer's noise can dip below zero.
        row = [
            float(f"{max(v, 0) * multiplier:.7g}")
            for v in numbers.take(gamma_count, "an intensity")
        ]
        planes.setdefault(round(c, 6) % 360, row)
    numbers.expect_end()
    return planes


def _mirrored(planes: _Planes, symmetry: int) -> _Planes:
    """EULUMDAT's numbers: 2 is about the plane C0-C180, 3 about C90-C270, and 4 about both."""
    mirrors: dict[int, list[Callable[[float], float]]] = {2: [lambda c: -c], 3: [lambda c: 180 - c]}
    for mirror in mirrors[2] + mirrors[3] if symmetry == 4 else mirrors.get(symmetry, []):
        planes = {round(mirror(c) % 360, 6) % 360: row for c, row in planes.items()} | planes
    return planes
