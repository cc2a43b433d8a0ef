"""What has been simulated of one layout under one scheme, whatever is required of it."""

from collections.abc import Callable
from typing import Any

from vlcgui.planning.lighting import Light
from vlcgui.planning.people.sample import Sample
from vlcgui.planning.reach import ReachSurvey
from vlcgui.planning.throughput.mapping import Mapping
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.scenario.furnishing import Lighting
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.scenario.parts import ID_PREFIX
from vlcgui.scenario.zones import Requirements
from vlcgui.schemes.registry import Scheme


class Evidence:
    """Each part starts its work when it is asked, and goes on from there after an interruption."""

    def __init__(
        self, scenario: Scenario, scheme: Scheme, reflections: Callable[[], Reflections]
    ) -> None:
        self.lights: list[Light] = []  # for each judged area
        self.is_light_final = False
        self.is_for_a_verdict = False  # and not only for a draft or a glance
        self.draft: ThroughputMap | None = None
        self.sample = Sample(scenario, scheme, reflections)
        self.reach = ReachSurvey(scenario, scheme, reflections)
        self.mapping = Mapping(scenario, scheme, reflections)


def what_is_simulated(scenario: Scenario, scheme: Scheme) -> tuple[Scenario, Scheme]:
    """Return a key that is the same for scenarios that differ only in names and requirements."""
    unnamed: dict[str, Any] = {
        kind: tuple(_unnamed(each) for each in getattr(scenario, kind)) for kind in ID_PREFIX
    }
    unnamed["zones"] = tuple(_unnamed(zone) for zone in scenario.zones if zone.kind == "work")
    unnamed |= {"name": "", "scheme": "", "lighting": Lighting()}
    if not scheme.is_plug_in:  # a plug-in may read them
        unnamed["requirements"] = Requirements()
    return without_plans(scenario).model_copy(update=unnamed), scheme


def _unnamed(device: Any) -> Any:
    return device.model_copy(
        update={"id": ""} | ({"locked": False} if "locked" in vars(device) else {})
    )
