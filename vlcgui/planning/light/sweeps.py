"""The lighting figures of a sweep's points."""

import functools
import hashlib
from collections.abc import Iterator
from dataclasses import replace

from vlcgui._checkpoint import doing
from vlcgui.planning.light.figures import LightFigures
from vlcgui.planning.light.meter import LightMeter
from vlcgui.scenario.model import Scenario
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready
from vlcgui.studies.sweeps import Sweep

_DECIDES_THE_LIGHT = {"room", "aps", "obstacles", "zones", "seats", "luminaires", "lighting"}


def with_light(sweep: Sweep, executor: Executor) -> Sweep:
    """Return the sweep with the lighting figures of each point.

    Points that are lit alike are measured once.
    """
    executor.start(functools.partial(get_ready, [], sweep.workload.kernel_sets))
    number_of_key: dict[bytes, int] = {}
    number_of_point: list[int] = []  # an index into `measured`

    def distinct_scenarios() -> Iterator[Scenario]:
        for case in sweep:
            key = _lighting_key(case.scenario)
            is_new = key not in number_of_key
            number_of_point.append(number_of_key.setdefault(key, len(number_of_key)))
            if is_new:
                yield case.scenario

    measured = []
    with doing("Measuring the light of each point") as reached:
        for figures in executor.map(_figures_of, distinct_scenarios()):
            measured.append(figures)
            reached(len(number_of_point) / len(sweep.points))
    return replace(sweep, lights=[measured[number] for number in number_of_point])


def _lighting_key(scenario: Scenario) -> bytes:
    """Return a digest that is the same for scenarios that are lit alike."""
    fields = scenario.model_dump_json(include=_DECIDES_THE_LIGHT)
    return hashlib.sha256(f"{fields}{scenario.receiver.height_m}".encode()).digest()


def _figures_of(scenario: Scenario) -> dict[str, float]:
    figures = LightFigures.of(LightMeter().lights_of(scenario))
    return figures._asdict() | {"lamps": len(scenario.aps)}
