"""Notes on swept fields of a room in use that change nothing, since another field is not set."""

from collections.abc import Callable
from typing import NamedTuple

from vlcgui.scenario.model import Scenario
from vlcgui.studies.sweeps import Sweep


class _Need(NamedTuple):
    """What some fields need in order to have any effect."""

    paths: tuple[str, ...]
    is_met: Callable[[Scenario], bool]
    words: str


_NEEDS = (
    _Need(
        ("traffic.rate_mbps", "traffic.deadline_ms"),
        lambda scenario: scenario.traffic.kind != "full",
        "traffic.kind is stream or files",
    ),
    _Need(
        ("traffic.frames_per_s", "traffic.size_spread"),
        lambda scenario: scenario.traffic.kind == "stream",
        "traffic.kind is stream",
    ),
    _Need(
        ("traffic.file_mb",),
        lambda scenario: scenario.traffic.kind == "files",
        "traffic.kind is files",
    ),
    _Need(
        ("mobility.pause_s",),
        lambda scenario: scenario.mobility.model == "waypoint",
        "mobility.model is waypoint",
    ),
    _Need(
        ("receiver.tilt_coherence_ms",),
        lambda scenario: scenario.receiver.orientation != "upright",
        "receiver.orientation is that of a held device",
    ),
    _Need(
        ("link.sounding_cost_ms",),
        lambda scenario: scenario.link.sounding_ms is not None,
        "link.sounding_ms is set",
    ),
    _Need(("link.steering",), lambda scenario: bool(scenario.radios), "the room has a WiFi radio"),
    _Need(
        ("link.radio_gap_ms",),
        lambda scenario: bool(scenario.radios) and scenario.link.steering == "fallback",
        "the room has a WiFi radio, and link.steering is fallback",
    ),
)


def idle_field_notes(sweep: Sweep) -> list[str]:
    """Return a note for each swept field that has no effect at any point."""
    return [
        f"{path} changes nothing unless {need.words}."
        for need in _NEEDS
        for path in need.paths
        if path in sweep.fields and not any(need.is_met(case.scenario) for case in sweep)
    ]
