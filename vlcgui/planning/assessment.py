"""All that is known of a layout: its map, its light, its run, and the verdict on them."""

import collections
import functools
from collections.abc import Iterator
from dataclasses import dataclass

from vlcgui._checkpoint import doing
from vlcgui._wording import counted
from vlcgui.planning.lighting import LightMeter, lights_read_off
from vlcgui.planning.throughput.effort import is_certain, is_upright
from vlcgui.planning.throughput.reflections import ReflectionsMaker
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.survey import draft_map, throughput_maps
from vlcgui.planning.verdict import Verdict, verdict_on
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready, run_cases
from vlcgui.studies.workload import Case, Workload

# In slots of `greedy` on the paper's grid. A longer run waits for the map, or is cut short.
_QUICK_RUN, _LONGEST_RUN = 20_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Assessment:
    scheme: Scheme
    floor: ThroughputMap
    verdict: Verdict
    is_light_final: bool = False
    is_run_final: bool = False
    is_map_final: bool = False  # also where nothing is judged

    @property
    def scenario(self) -> Scenario:
        return self.floor.scenario

    @property
    def is_data_final(self) -> bool:
        return self.floor.is_verdict_final

    @property
    def is_verdict_final(self) -> bool:
        return self.is_data_final and self.is_run_final


class Assessor:
    """For one thread. It keeps each lamp's light from one layout to the next."""

    def __init__(self) -> None:
        self._reflections = {is_fine: ReflectionsMaker(is_fine) for is_fine in (False, True)}
        self._lux, self._meter = MapMaker(is_fine=False), LightMeter()

    def draft(self, scenario: Scenario, scheme: Scheme) -> Assessment:
        lights = lights_read_off(self._lux.make(scenario, ILLUMINANCE))
        floor = draft_map(scenario, scheme, self._reflections[False].of(scenario))
        return Assessment(scheme, floor, verdict_on(floor, lights))

    def stages(
        self, scenario: Scenario, scheme: Scheme, executor: Executor, shows_rounds: bool = True
    ) -> Iterator[Assessment]:
        """Yield better and better assessments. The last is final.

        Without `shows_rounds`, none is made until the verdict is final.
        """
        executor.start(functools.partial(get_ready, [scheme], kernel_sets([scheme], scenario)))
        lights = self._meter.lights_of(scenario)
        case, notes = affordable_run(scenario, scheme)
        is_quick = Workload.of([case]).effort <= _QUICK_RUN
        run = result_of(case, executor) if is_quick else None
        # Cells that are runs of their own need reflected light only to sketch those not yet run.
        is_sketch = is_certain(scenario, scheme) or not is_upright(scenario)
        reflections = self._reflections[not is_sketch].of(scenario)._replace(is_draft=False)
        has_run = is_quick
        for floor in throughput_maps(scenario, scheme, reflections, executor, shows_rounds):
            if floor.is_verdict_final and not has_run:
                if shows_rounds:
                    yield Assessment(scheme, floor, verdict_on(floor, lights), True)
                run = result_of(case, executor)
                has_run = True
            verdict = verdict_on(floor, lights, run, notes)
            yield Assessment(scheme, floor, verdict, True, has_run)
        yield Assessment(scheme, floor, verdict, True, True, True)

    def final(self, scenario: Scenario, scheme: Scheme, executor: Executor) -> Assessment:
        stages = self.stages(scenario, scheme, executor, shows_rounds=False)
        return collections.deque(stages, maxlen=1)[0]

    def of_the_judged_area(
        self, scenario: Scenario, scheme: Scheme, executor: Executor
    ) -> Assessment:
        """The same verdict, without waiting for the rest of the map."""
        stages = self.stages(scenario, scheme, executor, shows_rounds=False)
        return next(each for each in stages if each.is_verdict_final)


def result_of(case: Case, executor: Executor) -> SchemeResult | None:
    if not case.scenario.ue_ids:
        return None
    with doing("Running the scenario") as reached:
        told = 0

        def progress(done: int, total: int) -> None:
            nonlocal told
            if done > told:  # each checkpoint reports the progress, and `reached` is one
                told = done
                reached(done / total)

        (result,) = run_cases([case], Workload.of([case]), executor, progress)
    return result.schemes[case.schemes[0].name]


def affordable_run(scenario: Scenario, scheme: Scheme) -> tuple[Case, list[str]]:
    whole, run = Case(scenario, [scheme]), scenario.run
    slots = max(1, int(whole.slot_count * _LONGEST_RUN / Workload.of([whole]).effort))
    if slots >= whole.slot_count or not scenario.ue_ids:
        return whole, []
    snapshots, slots = max(1, slots // run.slots), min(slots, run.slots)
    part = scenario.with_fields({"run.snapshots": snapshots, "run.slots": slots})
    note = (
        f"The run is long: its figures are of {counted(snapshots, 'snapshot')} of {slots:,} slots."
    )
    return Case(part, [scheme]), [note]
