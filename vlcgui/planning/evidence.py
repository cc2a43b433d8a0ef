"""What has been simulated of one layout under one scheme, whatever is required of it."""

from collections.abc import Callable
from typing import Any

from vlcgui.planning.light.figures import Light
from vlcgui.planning.people.capacity import Capacities
from vlcgui.planning.people.sample import Sample
from vlcgui.planning.reach import ReachSurvey
from vlcgui.planning.throughput.mapping import Mapping
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.scenario.lighting import HOW_LAMPS_ARE_RUN, Lighting, LightTarget
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.scenario.parts import ID_PREFIX
from vlcgui.scenario.zones import Requirements
from vlcgui.schemes.registry import Scheme

# The fields of devices and zones that no simulation reads, each with the value that stands for any.
_BLANKS: dict[str, Any] = {
    "id": "",
    "locked": False,
    **dict.fromkeys(("input_w", "price", "task", *LightTarget._fields)),
}


class Evidence:
    """The light, the people's snapshots, the reach and the throughput map of one layout.

    Each of the last three starts its work when it is asked, and resumes it after an interruption.
    """

    def __init__(
        self, scenario: Scenario, scheme: Scheme, reflections: Callable[[], Reflections]
    ) -> None:
        self.lights: list[Light] = []  # for each judged area
        self.is_light_final = False
        self.share_left_out: float | None = None  # of the light, after the last of the bounces
        self.is_for_a_verdict = False  # and not only for a draft or a glance
        self.draft: ThroughputMap | None = None
        self.capacities: dict[Requirements, Capacities] = {}
        self.crowds: dict[int, Sample] = {}  # by the number of random UEs, for the capacity
        self.sample = Sample(scenario, scheme, reflections)
        self.reach = ReachSurvey(scenario, scheme, reflections)
        self.mapping = Mapping(scenario, scheme, reflections)


def what_is_simulated(scenario: Scenario, scheme: Scheme) -> tuple[Scenario, Scheme]:
    """Return a key that is the same for scenarios that differ only in names, costs and wishes."""
    unnamed: dict[str, Any] = {
        kind: tuple(_unnamed(each) for each in getattr(scenario, kind)) for kind in ID_PREFIX
    }
    unnamed["zones"] = tuple(_unnamed(zone) for zone in scenario.zones if zone.kind == "work")
    lighting = Lighting(**scenario.lighting.model_dump(include=HOW_LAMPS_ARE_RUN))
    unnamed |= {"name": "", "scheme": "", "lighting": lighting}
    if not scheme.is_plug_in:  # a plug-in may read them
        unnamed["requirements"] = Requirements()
    return without_plans(scenario).model_copy(update=unnamed), scheme


def _unnamed(part: Any) -> Any:
    """Return a part of a scenario without the fields that change no simulated result."""
    return part.model_copy(update={name: _BLANKS[name] for name in _BLANKS.keys() & vars(part)})
