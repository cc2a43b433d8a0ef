"""The public functions that simulate: a whole run, and the slots of one snapshot."""

import warnings
from collections.abc import Callable, Iterable, Iterator

from vlcgui._api.given import (
    Gains,
    SchemeChoice,
    SchemeChoices,
    Source,
    check_snapshot,
    check_workers,
    scenario_of,
    schemes_of,
)
from vlcgui.network.own_gains import own_gains
from vlcgui.network.site import Site
from vlcgui.schemes.registry import DEFAULT_NAMES
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.slot_result import SlotResult
from vlcgui.studies.runs import RunResult, run_case
from vlcgui.studies.workload import Case, Workload, executor_for

_CUT_SHORT = (
    "The search of slot {} was cut short, so its choice is not proven best. "
    "`is_cut_short` marks each such slot."
)


def run(
    scenario: Source,
    schemes: SchemeChoices = DEFAULT_NAMES,
    *,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
    gains: Gains = None,
) -> RunResult:
    """Simulate every snapshot. A dict of schemes gives each its name in the result.

    `progress(done, total)` counts slots, and may raise to stop. The caller's own `gains` take
    the place of the model's light.
    """
    check_workers(workers)
    room = scenario_of(scenario)
    case = Case(room, schemes_of(schemes), gains=own_gains(gains, room))
    return run_case(case, executor_for(Workload.of([case]), workers), progress)


def slots(
    scenario: Source, scheme: SchemeChoice = "greedy", *, snapshot: int = 0, gains: Gains = None
) -> Iterator[SlotResult]:
    """Yield the slots of one snapshot, just as `run` and the window compute them."""
    check_snapshot(snapshot)
    room = scenario_of(scenario)
    site = Site(room, gains=own_gains(gains, room))
    records = run_slots(environment_of(site, [snapshot]), [schemes_of(scheme)[0].scheduler()])
    return _with_a_warning(SlotResult(site, record[0]) for (record,) in records)


def _with_a_warning(results: Iterable[SlotResult]) -> Iterator[SlotResult]:
    """Yield the slots, and warn at the first whose search did not get to its end."""
    has_warned = False
    for result in results:
        if result.is_cut_short and not has_warned:
            has_warned = True
            warnings.warn(_CUT_SHORT.format(result.slot), stacklevel=2)
        yield result
