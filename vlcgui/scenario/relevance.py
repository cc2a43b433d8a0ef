"""Which fields of a room's use have an effect, given the others. Forms disable the rest."""

from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Traffic

_FIELDS_OF_KIND = {
    "full": ("kind",),
    "stream": ("kind", "rate_mbps", "frames_per_s", "size_spread", "deadline_ms"),
    "files": ("kind", "rate_mbps", "file_mb", "deadline_ms"),
}


def affects_traffic(name: str, traffic: Traffic) -> bool:
    """Return whether the field of that name changes traffic of this kind."""
    return name in _FIELDS_OF_KIND[traffic.kind]


def has_an_effect(path: str, scenario: Scenario) -> bool:
    """Return whether the field at that path is not made idle by how the room is used."""
    section, _, name = path.partition(".")
    if section == "traffic":
        return affects_traffic(name, scenario.traffic)
    is_walking = scenario.mobility.speed_m_per_s > 0
    has_radios = bool(scenario.radios)
    conditions = {
        "mobility.model": is_walking,
        "mobility.pause_s": is_walking and scenario.mobility.model == "waypoint",
        "receiver.tilt_coherence_ms": scenario.receiver.orientation != "upright",
        "link.sounding_cost_ms": scenario.link.sounding_ms is not None,
        "link.steering": has_radios,
        "link.radio_gap_ms": has_radios and scenario.link.steering == "fallback",
    }
    return conditions.get(path, True)
