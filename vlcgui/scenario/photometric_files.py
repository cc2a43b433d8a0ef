"""Makers' photometric files: IES LM-63 (1986 to 2019) and EULUMDAT."""

import itertools
import math
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from vlcgui._errors import ScenarioError
from vlcgui.scenario.luminaire import MOST_ANGLES, Luminaire
from vlcgui.scenario.messages import explain
from vlcgui.scenario.text_files import decode, naming_source, read_bytes

_Planes = dict[float, list[float]]  # candela by γ, for each C
_TILT = re.compile(r"^\s*TILT\s*=\s*(.*?)\s*$", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?")


def with_luminaires(data: Any, folder: Path) -> Any:
    """A scenario's content with the files that its APs name read in, and unused tables dropped."""
    if not isinstance(data, dict) or not isinstance(data.get("aps"), list | tuple):
        return data
    given = data.get("luminaires", ())
    if not isinstance(given, list | tuple):
        return data
    tables = {
        str(t.get("name") if isinstance(t, dict) else getattr(t, "name", t)): t for t in given
    }
    names: dict[str, str] = {}  # by what the APs say
    aps = []
    for index, ap in enumerate(data["aps"]):
        source = ap.get("photometry") if isinstance(ap, dict) else getattr(ap, "photometry", None)
        if isinstance(source, str) and source not in names:
            try:
                names[source] = source if source in tables else _embed(folder, source, tables)
            except ScenarioError as error:
                raise ValueError(f"aps[{index}].photometry: {error}") from None
        is_renamed = isinstance(source, str) and names[source] != source
        aps.append({**dict(ap), "photometry": names[str(source)]} if is_renamed else ap)
    used = [table for name, table in tables.items() if name in names.values()]
    return data | {"aps": aps, "luminaires": used}


def _embed(folder: Path, source: str, tables: dict[str, Any]) -> str:
    path = folder / source
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        path = folder / source.replace("\\", "/")  # written on Windows
    if not os.path.isfile(path):  # noqa: PTH113
        raise ScenarioError(f"{path}: no such IES or LDT file")
    luminaire = read_luminaire(path)
    name, copies = luminaire.name, itertools.count(2)
    while (
        tables.setdefault(name, renamed := luminaire.model_copy(update={"name": name})) != renamed
    ):
        name = f"{luminaire.name} ({next(copies)})"
    return name


def read_luminaire(path: Path) -> Luminaire:
    try:
        return parse_luminaire(read_bytes(path), path.name)
    except ScenarioError as error:
        raise naming_source(path, error) from None


def parse_luminaire(raw: bytes, file_name: str) -> Luminaire:
    lines = re.split(r"\r*\n|\r", decode(raw, names_matter=False).partition("\x1a")[0])
    is_ies = file_name.lower().endswith(".ies") or any(map(_TILT.match, lines))
    gamma_deg, planes = _read_ies(lines) if is_ies else _read_ldt(lines)
    c_deg = sorted(planes)
    name = "".join(char for char in file_name if char.isprintable())[-90:].strip() or "luminaire"
    try:
        candela = tuple(tuple(planes[c]) for c in c_deg)
        return Luminaire(name=name, c_deg=tuple(c_deg), gamma_deg=tuple(gamma_deg), candela=candela)
    except ValidationError as error:
        raise ScenarioError(explain(error, Luminaire)) from None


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
