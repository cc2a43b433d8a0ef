"""The lighting figures of a sweep's points."""

import functools
import hashlib
from dataclasses import replace

from vlcgui._checkpoint import doing
from vlcgui.planning.lighting import LightFigures, LightMeter
from vlcgui.scenario.model import Scenario
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready
from vlcgui.studies.sweeps import Sweep

_DECIDES_THE_LIGHT = {"room", "aps", "obstacles", "zones", "luminaires"}


def with_light(sweep: Sweep, executor: Executor) -> Sweep:
    """Points that are lit alike are measured once."""
    executor.start(functools.partial(get_ready, [], sweep.workload.kernel_sets))
    numbers: dict[bytes, int] = {}
    of_points: list[int] = []

    def is_new(scenario: Scenario) -> bool:
        light = scenario.model_dump_json(include=_DECIDES_THE_LIGHT) + str(
            scenario.receiver.height_m
        )
        known = len(numbers)
        of_points.append(numbers.setdefault(hashlib.sha256(light.encode()).digest(), known))
        return len(numbers) > known

    found = []
    with doing("Measuring the light of each point") as reached:
        for figures in executor.map(_figures_of, filter(is_new, (case.scenario for case in sweep))):
            found.append(figures)
            reached(len(of_points) / len(sweep.points))
    return replace(sweep, lights=[found[number] for number in of_points])


def _figures_of(scenario: Scenario) -> dict[str, float]:
    return LightFigures.of(LightMeter().lights_of(scenario))._asdict() | {
        "lamps": len(scenario.aps)
    }
