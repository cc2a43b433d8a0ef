"""A grid of runs over one or two fields, and over one or two layouts."""

import decimal
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics import SchemeResult, half_interval, samples_of
from vlcgui.studies.runs import Case, RunResult

MAX_POINTS = 10_000
MAX_FIELDS = 2


class Estimate(NamedTuple):
    value: float | None
    ci95: float | None  # the half-width

    @property
    def low(self) -> float:
        return (self.value or 0) - (self.ci95 or 0)

    @property
    def high(self) -> float:
        return (self.value or 0) + (self.ci95 or 0)


class Point(NamedTuple):
    layout: str
    values: tuple[Any, ...]
    scenario: Scenario


@dataclass(frozen=True)
class Sweep:
    """The seed is the same at every point, so all schemes and values see the same UEs."""

    layouts: Mapping[str, Scenario]
    fields: Mapping[str, Sequence[Any]]
    schemes: Sequence[Scheme]
    points: Sequence[Point]

    @property
    def cases(self) -> list[Case]:
        return [Case(point.scenario, self.schemes) for point in self.points]

    def finished(self, results: Sequence[RunResult]) -> Iterator[tuple[Point, RunResult]]:
        return zip(self.points, results, strict=False)


def plan_sweep(
    layouts: Mapping[str, Scenario], varied: Sequence[str], schemes: Sequence[Scheme]
) -> Sweep:
    """Checks every point before any is run. `varied` holds texts such as FIELD=A,B,C."""
    fields = dict(map(parse_values, varied))
    if len(fields) < len(varied) or len(fields) > MAX_FIELDS:
        raise ScenarioError(f"--vary: takes at most {MAX_FIELDS} fields, and each only once")
    if len(layouts) * math.prod(map(len, fields.values())) > MAX_POINTS:
        raise ScenarioError(f"--vary: a sweep may have at most {MAX_POINTS:,} points")
    points = []
    for values in itertools.product(*fields.values()):
        for name, scenario in layouts.items():
            changes = dict(zip(fields, values, strict=True))
            try:
                points.append(Point(name, values, scenario.with_fields(changes)))
            except ScenarioError as error:
                given = ", ".join(f"{path}={value}" for path, value in changes.items())
                raise naming_source(f"{name} with {given}", error) from None
    return Sweep(layouts, fields, schemes, points)


def parse_values(text: str) -> tuple[str, list[Any]]:
    """Values are split at commas, or at semicolons if there are any. A:B:STEP is a range."""
    path, _, listing = (part.strip() for part in text.partition("="))
    items = [item.replace(",", ".") for item in listing.split(";")]
    items = [item.strip() for item in (items if len(items) > 1 else listing.split(","))]
    if not path or not any(items):
        raise ScenarioError(f"{text}: must be FIELD=A,B,C, such as receiver.half_fov_deg=55,60")
    texts = [value for item in items if item for value in _expand(item)]
    values = [parse_assignment(f"{path}={value}")[1] for value in texts]
    if any(isinstance(value, list | dict) for value in values):
        raise ScenarioError(f"{text}: values must be numbers or words")
    return path, list(dict.fromkeys(values))


def _expand(item: str) -> list[str]:
    if ":" not in item:
        return [item]
    try:
        first, last, step = map(decimal.Decimal, item.split(":"))
        count = math.floor((last - first) / step) + 1
    except (ValueError, ArithmeticError):
        count = 0
    if not 0 < count <= MAX_POINTS:
        raise ScenarioError(
            f"{item}: a range must be FIRST:LAST:STEP, of 1 to {MAX_POINTS:,} values"
        )
    return [str(first + n * step) for n in range(count)]


def estimate(result: SchemeResult, metric: str) -> Estimate:
    return Estimate(getattr(result, metric), half_interval(samples_of(result, metric)))


def paired_difference(one: SchemeResult, other: SchemeResult, metric: str) -> Estimate:
    """Snapshot by snapshot, which takes out the luck of the draw that both share."""
    ours, theirs = samples_of(one, metric), samples_of(other, metric)
    if not len(ours) or len(ours) != len(theirs):
        return Estimate(None, None)
    return Estimate(float((ours - theirs).mean()), half_interval(ours - theirs))
