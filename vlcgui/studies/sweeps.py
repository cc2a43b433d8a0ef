"""A parameter sweep: a grid of runs over one or two fields, and over one or two layouts."""

import contextlib
import decimal
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from vlcgui._checkpoint import doing
from vlcgui._errors import ScenarioError
from vlcgui._results import Origin
from vlcgui.network.own_gains import OwnGains
from vlcgui.readers.text_files import naming_source
from vlcgui.scenario.editing.swept_lamps import SECTION, with_swept
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import parse_assignment, section_of
from vlcgui.scenario.parts import ID_PREFIX, Receiver, Room, Run
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics.in_use import length_notes, use_words
from vlcgui.simulation.metrics.result import (
    SchemeResult,
    half_interval,
    samples_of,
    value_of,
    without_distributions,
)
from vlcgui.simulation.origins import origin_of
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.journal import Journal
from vlcgui.studies.runs import Progress, run_cases
from vlcgui.studies.workload import Case, Workload

MAX_POINTS = 10_000  # all are checked before any is run, so a mistyped range must be refused
MAX_FIELDS = 2  # more could not be shown in one chart


class Estimate(NamedTuple):
    """A figure with its 95% confidence interval. In `low` and `high`, what is None counts as 0."""

    value: float | None
    ci95: float | None  # the half-width

    @property
    def low(self) -> float:
        return (self.value or 0) - (self.ci95 or 0)

    @property
    def high(self) -> float:
        return (self.value or 0) + (self.ci95 or 0)


class Point(NamedTuple):
    """One run of a sweep: its layout, the values of its fields, and the settings to report.

    It keeps no scenario, which may hold a thousand lamps.
    """

    layout: str
    values: tuple[Any, ...]
    room: Room
    receiver: Receiver
    link: Link
    run: Run
    use_words: tuple[str, ...]
    length_notes: tuple[str, ...]


Figures = dict[str, SchemeResult]  # of one point, by scheme, without the distributions


@dataclass(frozen=True)
class Sweep:
    """A checked sweep. Iterating over it gives the case of each point.

    All points of a layout share its seed, unless that is swept. So all schemes and values see the
    same UEs (common random numbers).
    """

    layouts: Mapping[str, Scenario]
    fields: Mapping[str, Sequence[Any]]
    schemes: Sequence[Scheme]
    points: Sequence[Point]
    workload: Workload
    lights: Sequence[Mapping[str, float]] = ()  # for each point, once they have been measured
    gains: OwnGains | None = None

    @property
    def origin(self) -> Origin:
        return origin_of(next(iter(self.layouts.values())), self.schemes, self.gains)

    def __iter__(self) -> Iterator[Case]:
        for point in self.points:
            changes = dict(zip(self.fields, point.values, strict=True))
            yield Case(
                with_swept(self.layouts[point.layout], changes), self.schemes, gains=self.gains
            )

    def run(
        self, executor: Executor, progress: Progress | None, journal: Journal | None
    ) -> Iterator[Figures]:
        """Yield the figures of each point in turn."""
        for result in run_cases(self, self.workload, executor, progress, journal):
            yield {name: without_distributions(each) for name, each in result.schemes.items()}

    def finished(self, results: Sequence[Figures]) -> Iterator[tuple[Point, Figures]]:
        """Return the points that have results so far, each with its figures."""
        return zip(self.points, results, strict=False)


def plan_sweep(
    layouts: Mapping[str, Scenario],
    varied: Sequence[str],
    schemes: Sequence[Scheme],
    gains: OwnGains | None = None,
) -> Sweep:
    """Return a sweep whose every point is checked. `varied` holds texts such as FIELD=A,B,C."""
    fields = dict(map(parse_values, varied))
    if len(fields) < len(varied) or len(fields) > MAX_FIELDS:
        raise ScenarioError(f"--vary: takes at most {MAX_FIELDS} fields, and each only once")
    return sweep_of(layouts, fields, schemes, gains, "--vary")


def sweep_of(
    layouts: Mapping[str, Scenario],
    fields: Mapping[str, Sequence[Any]],
    schemes: Sequence[Scheme],
    gains: OwnGains | None,
    called: str,
) -> Sweep:
    """Return the same for each field's values. `called` is what an error calls those."""
    count = len(layouts) * math.prod(map(len, fields.values()))
    if count > MAX_POINTS:
        raise ScenarioError(f"{called}: a sweep may have at most {MAX_POINTS:,} points")
    points: dict[tuple[str, tuple[Any, ...]], Point] = {}

    def checked_cases() -> Iterator[Case]:
        with doing("Checking the points") as reached:
            for name, layout in layouts.items():
                for values, each in _variants(name, layout, fields):
                    reached(len(points) / count)
                    if gains and (misfit := gains.misfit(each)):
                        raise ScenarioError(f"gains, for {name} with {values}: {misfit}")
                    points[name, values] = Point(
                        layout=name,
                        values=values,
                        room=each.room,
                        receiver=each.receiver,
                        link=each.link,
                        run=each.run,
                        use_words=use_words(each),
                        length_notes=tuple(length_notes(each)),
                    )
                    yield Case(each, schemes)

    workload = Workload.of(checked_cases())
    order = itertools.product(itertools.product(*fields.values()), layouts)
    return Sweep(
        layouts=layouts,
        fields=fields,
        schemes=schemes,
        points=[points[name, values] for values, name in order],
        workload=workload,
        gains=gains,
    )


def _variants(
    name: str, layout: Scenario, fields: Mapping[str, Sequence[Any]]
) -> Iterator[tuple[tuple[Any, ...], Scenario]]:
    """Yield each combination of the fields' values, with the layout changed to it.

    Changing a list of devices is slow, so such a field is changed in the outer loop.
    """
    lists = [path for path in fields if section_of(path) in ID_PREFIX]
    slow = lists if len(lists) == 1 and SECTION not in map(section_of, fields) else []
    quick = [path for path in fields if path not in slow]
    for slow_values in itertools.product(*map(fields.__getitem__, slow)):
        base = layout
        pending = dict(zip(slow, slow_values, strict=True))
        given = dict(pending)
        with contextlib.suppress(ScenarioError):  # it may be good together with the other field
            base = layout.with_fields(pending)
            pending = {}
        for quick_values in itertools.product(*map(fields.__getitem__, quick)):
            changes = dict(zip(quick, quick_values, strict=True))
            given |= changes
            try:
                yield tuple(given[path] for path in fields), with_swept(base, pending | changes)
            except ScenarioError as error:
                setting = ", ".join(f"{path}={given[path]}" for path in fields)
                raise naming_source(f"{name} with {setting}", error) from None


def parse_values(text: str) -> tuple[str, list[Any]]:
    """Return the field's path and its values, from a text such as FIELD=A,B,C.

    If there are semicolons, they separate the values, and a comma is a decimal point.
    FIRST:LAST:STEP is a range.
    """
    path, _, listing = (each.strip() for each in text.partition("="))
    items = listing.replace(",", ".").split(";") if ";" in listing else listing.split(",")
    items = [item.strip() for item in items]
    if not path or not any(items):
        raise ScenarioError(f"{text}: must be FIELD=A,B,C, such as receiver.half_fov_deg=55,60")
    texts = [value for item in items if item for value in _expand(item)]
    values = [parse_assignment(f"{path}={value}")[1] for value in texts]
    if any(isinstance(value, list | dict) for value in values):
        raise ScenarioError(f"{text}: values must be numbers or words")
    return path, list(dict.fromkeys(values))


def _expand(item: str) -> list[str]:
    """Return the values of a range FIRST:LAST:STEP, or else the item alone."""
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
    """Return the figure of that name, with its interval over the snapshots."""
    return Estimate(value_of(result, metric), half_interval(samples_of(result, metric)))


def paired_difference(one: SchemeResult, other: SchemeResult, metric: str) -> Estimate:
    """Return a figure's mean difference, one − other, with its interval.

    Snapshots are paired, which takes out the luck of the draw that both share.
    """
    ours = samples_of(one, metric)
    theirs = samples_of(other, metric)
    if not len(ours) or len(ours) != len(theirs):
        return Estimate(None, None)
    return Estimate(float((ours - theirs).mean()), half_interval(ours - theirs))
