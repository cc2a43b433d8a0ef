"""How a room is used, in people's words: how devices are held, and what is done with them.

Each way of holding and each activity stands for several fields of a scenario. The values are
typical ones, unless a source is named.
"""

import math
import operator
from collections.abc import Mapping
from typing import Any, NamedTuple

from vlcgui.scenario.model import Scenario, traffic_of_ues
from vlcgui.scenario.parts import Traffic
from vlcgui.scenario.paths import duration_s
from vlcgui.scenario.traffic import deadline_ms, frames_per_s
from vlcgui.scenario.zones import Requirements

WALKING_M_PER_S = 1  # typical indoors
_SLOT_MS = 2  # carries about one frame of a call, and is a fifth of the shortest deadline
_SOUNDING_AT_REST_MS = 50  # typical where nothing moves
_SOUNDING_IN_MOTION_MS = 10  # typical where devices walk or tremble
_UNLIMITED_MBPS = Requirements().throughput_mbps  # what someone without frames must get
# The handover's values are those that Wu, O'Brien et al. assume (IEEE TWC, 2020).
_OVERHEADS = {
    "link.mac_efficiency": 0.85,
    "link.sounding_cost_ms": 1,
    "link.handover_margin_db": 1,
    "link.handover_trigger_ms": 160,
    "link.handover_gap_ms": 200,
    "link.radio_gap_ms": 500,
}


class Holding(NamedTuple):
    """A way to hold a device, and the fields that it sets, by their paths."""

    title: str
    source: str
    fields: Mapping[str, Any]


class TrafficWords(NamedTuple):
    """What people call some traffic, as in "23 of 24 calls are smooth"."""

    title: str  # "video calls"
    noun: str  # what one person has: "call". Its plural adds an s
    when_good: str  # "smooth"

    @property
    def plural(self) -> str:
        return f"{self.noun}s"


class Activity(NamedTuple):
    """Something that people do with their devices, and the run that is long enough to judge it."""

    words: TrafficWords
    source: str
    traffic: Traffic
    slot_ms: float
    slots: int


HOLDINGS = {
    "desks": Holding(
        title="on desks",
        source="Devices lie flat and still, each beside its user's body.",
        fields={
            "receiver.orientation": "upright",
            "receiver.body": "holder",
            "receiver.tilt_coherence_ms": None,
            "mobility.speed_m_per_s": 0,
        },
    ),
    "hand": Holding(
        title="in the hand",
        source="People sit. Tilt and trembling are as measured by Soltani et al., 2018.",
        fields={
            "receiver.orientation": "sitting",
            "receiver.body": "holder",
            "receiver.tilt_coherence_ms": 373,
            "mobility.speed_m_per_s": 0,
        },
    ),
    "walking": Holding(
        title="walking",
        source="People without a seat walk at 1 m/s, and rest for about 10 s (typical). "
        "Tilt and trembling are as measured by Soltani et al., 2018.",
        fields={
            "receiver.orientation": "walking",
            "receiver.body": "holder",
            "receiver.tilt_coherence_ms": 134,
            "mobility.speed_m_per_s": WALKING_M_PER_S,
            "mobility.model": "waypoint",
            "mobility.pause_s": 10,
        },
    ),
}
ACTIVITIES = {
    "browsing": Activity(
        words=TrafficWords("browsing", "browser", "quick"),
        source="Typical: the parts of web pages, of 25 kB each and 4 Mbit/s in all, within 0.5 s.",
        traffic=Traffic(kind="files", rate_mbps=4, file_mb=0.025, deadline_ms=500),
        slot_ms=_SLOT_MS,
        slots=1000,
    ),
    "calls": Activity(
        words=TrafficWords("video calls", "call", "smooth"),
        source="Typical of full HD: 3 Mbit/s in 30 frames a second, each within 100 ms.",
        traffic=Traffic(kind="stream", rate_mbps=3, frames_per_s=30, deadline_ms=100),
        slot_ms=_SLOT_MS,
        slots=500,
    ),
    "video": Activity(
        words=TrafficWords("4K video", "video", "smooth"),
        source="Typical: 20 Mbit/s in 60 frames a second, each within 200 ms.",
        traffic=Traffic(kind="stream", rate_mbps=20, deadline_ms=200),
        slot_ms=_SLOT_MS,
        slots=500,
    ),
    "vr": Activity(
        words=TrafficWords("VR", "VR stream", "smooth"),
        source="3GPP TR 38.838: 30 Mbit/s in 60 frames a second, each within 10 ms.",
        traffic=Traffic(kind="stream", rate_mbps=30, deadline_ms=10),
        slot_ms=1,
        slots=500,
    ),
    "unlimited": Activity(
        words=TrafficWords("unlimited data", "connection", "fast enough"),
        source="Everyone always wants more, and is judged by the required throughput.",
        traffic=Traffic(),
        slot_ms=1,
        slots=50,
    ),
}
_MIXED = TrafficWords("mixed traffic", "connection", "good enough")


def holding_of(scenario: Scenario) -> str | None:
    """Return the name of the scenario's way of holding, or None if its fields are custom."""
    return next((name for name, each in HOLDINGS.items() if _has(scenario, each.fields)), None)


def activity_of(traffic: Traffic) -> str | None:
    """Return the name of the activity that has this traffic, or None if it is custom."""
    wanted = _what_matters(traffic)
    alike = (name for name, each in ACTIVITIES.items() if _what_matters(each.traffic) == wanted)
    return next(alike, None)


def words_for(traffic: Traffic) -> TrafficWords:
    """Return what people call this traffic: an activity's words, or else its kind and rate."""
    if name := activity_of(traffic):
        return ACTIVITIES[name].words
    if traffic.kind == "files":
        return TrafficWords(f"files at {traffic.rate_mbps:g} Mbit/s", "download", "quick")
    return TrafficWords(f"streams of {traffic.rate_mbps:g} Mbit/s", "stream", "smooth")


def traffic_words(scenario: Scenario) -> TrafficWords:
    """Return what people call the traffic of all the scenario's UEs together."""
    kinds = {words_for(each) for each in set(traffic_of_ues(scenario)) or {scenario.traffic}}
    return kinds.pop() if len(kinds) == 1 else _MIXED


def has_typical_overheads(scenario: Scenario) -> bool:
    return _has(scenario, _typical_overheads(scenario))


def has_overheads(scenario: Scenario) -> bool:
    """Return whether the protocol, soundings or handovers cost anything."""
    link = scenario.link
    costs_ms = (link.sounding_ms, link.handover_gap_ms, link.radio_gap_ms)
    return link.mac_efficiency < 1 or any(costs_ms)


def typical_traffic(kind: str) -> Traffic:
    """Return the traffic that a kind starts from in a form: that of its first activity."""
    return next(each.traffic for each in ACTIVITIES.values() if each.traffic.kind == kind)


def with_use(
    scenario: Scenario, holding: str | None = None, activity: str | None = None
) -> Scenario:
    """Return the scenario with that way of holding, that activity or both, and typical overheads.

    An activity's rate is also what someone who is alone must get.
    It raises ScenarioError if a UE's own deadline is shorter than the activity's slot.
    """
    fields = dict(HOLDINGS[holding].fields) if holding else {}
    if activity:
        chosen = ACTIVITIES[activity]
        fields |= {f"traffic.{name}": value for name, value in chosen.traffic}
        slots = max(chosen.slots, slots_for_the_paths(scenario, chosen.slot_ms))
        fields["requirements.throughput_mbps"] = chosen.traffic.rate_mbps or _UNLIMITED_MBPS
        fields |= {"run.slot_ms": chosen.slot_ms, "run.slots": slots}
    scenario = scenario.with_fields(fields)
    return scenario.with_fields(_typical_overheads(scenario))


def slots_for_the_paths(scenario: Scenario, slot_ms: float) -> int:
    """Return how many slots of that length it takes until every UE is at the end of its path."""
    return math.ceil(1000 * max(map(duration_s, scenario.ues), default=0) / slot_ms)


def _typical_overheads(scenario: Scenario) -> dict[str, Any]:
    is_at_rest = scenario.receiver.orientation == "upright" and not scenario.mobility.speed_m_per_s
    sounding_ms = _SOUNDING_AT_REST_MS if is_at_rest else _SOUNDING_IN_MOTION_MS
    return _OVERHEADS | {"link.sounding_ms": sounding_ms}


def _has(scenario: Scenario, fields: Mapping[str, Any]) -> bool:
    return all(operator.attrgetter(path)(scenario) == value for path, value in fields.items())


def _what_matters(traffic: Traffic) -> tuple[Any, ...]:
    """Return the values of the traffic that have an effect, given its kind."""
    if traffic.kind == "full":
        return (traffic.kind,)
    spread = traffic.size_spread if traffic.kind == "stream" else 0
    return traffic.kind, traffic.rate_mbps, frames_per_s(traffic), deadline_ms(traffic), spread
