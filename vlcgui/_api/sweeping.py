"""The public `sweep`: a run for each combination of some fields' values."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vlcgui._api.given import Gains, SchemeChoices, Source, check_workers, scenario_of, schemes_of
from vlcgui._errors import ScenarioError
from vlcgui._results import Origin, Result
from vlcgui.export.sweep_folder import plain_sweep, plan_notes, results_table
from vlcgui.network.own_gains import own_gains
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.planning.light.sweeps import with_light
from vlcgui.schemes.registry import DEFAULT_NAMES
from vlcgui.studies.sweeps import MAX_POINTS, Figures, Sweep, sweep_of
from vlcgui.studies.workload import executor_for


@dataclass(frozen=True, eq=False)
class SweepResult(Result):
    """The figures of each scheme at each point of a sweep."""

    _sweep: Sweep = field(repr=False)
    _figures: Sequence[Figures] = field(repr=False)

    @property
    def _origin(self) -> Origin:
        return self._sweep.origin

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that say where a field changes nothing, or a figure is rough."""
        rooms = (point.room for point in self._sweep.points)
        return (*accuracy_notes(*rooms), *plan_notes(self._sweep, self._figures))

    def rows(self) -> list[dict[str, Any]]:
        """Return a dict for each point and scheme, with the columns of `sweep.csv`."""
        table = results_table(self._sweep, self._figures)
        named = {"vlcgui_version": self.vlcgui_version, **self._origin.columns()}
        return [dict(zip(table.header, row, strict=True)) | named for row in table.rows]

    def to_dict(self) -> dict[str, Any]:
        """Return the points as `sweep.json` has them."""
        return plain_sweep(self._sweep, self._figures) | {"notes": list(self.notes)}


def sweep(
    scenario: Source,
    fields: Mapping[str, Iterable[Any]],
    schemes: SchemeChoices = DEFAULT_NAMES,
    *,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
    gains: Gains = None,
) -> SweepResult:
    """Run the schemes for each combination of the fields' values, all on the same UEs.

    The fields are given by their paths: `{"receiver.half_fov_deg": [50, 60, 70]}`.
    """
    check_workers(workers)
    room = scenario_of(scenario)
    if not isinstance(fields, Mapping) or not fields:
        raise ScenarioError('fields: must be a dict such as {"receiver.half_fov_deg": [50, 60]}')
    values = {path: _values_of(path, given) for path, given in fields.items()}
    layouts = {room.name or "scenario": room}
    plan = sweep_of(layouts, values, schemes_of(schemes), own_gains(gains, room), "fields")
    with executor_for(plan.workload, workers) as executor:
        if any(path.startswith("lamps.") for path in fields):
            plan = with_light(plan, executor)
        return SweepResult(plan, list(plan.run(executor, progress, None)))


def parts_of(result: SweepResult) -> tuple[Sweep, Sequence[Figures]]:
    """Return the plan and the figures, which the public result keeps private."""
    return result._sweep, result._figures


def _values_of(path: str, given: Any) -> list[Any]:
    """Return a field's values as Python's own numbers and words, each once."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ScenarioError(f"{path}: needs a list of values, such as [{given!r}]")
    first_ones = itertools.islice(given, MAX_POINTS + 1)
    values = [each.item() if isinstance(each, np.generic) else each for each in first_ones]
    if not values or not all(isinstance(each, int | float | str | None) for each in values):
        raise ScenarioError(f"{path}: needs at least one value, and only numbers or words")
    return list(dict.fromkeys(values))
