"""Which of traffic, walks, overheads, handover and WiFi a scenario uses.

Tables and figures tell of those only where they are in use.
"""

from collections.abc import Iterator

from vlcgui._wording import counted
from vlcgui.scenario.model import Scenario, has_a_changing_channel, has_frames, traffic_of_ues
from vlcgui.scenario.parts import Traffic
from vlcgui.scenario.traffic import deadline_ms
from vlcgui.simulation.metrics.satisfaction import FEWEST_FRAMES, shortest_snapshot_s

# Each is a mean over the snapshots, and so has an interval.
USE_METRICS = {
    "satisfied_share": "Satisfied share of UEs",
    "on_time_share": "Share of frames on time",
    "mean_delay_ms": "Mean delay of frames on time (ms)",
    "handovers": "Handovers of a UE in a snapshot",
    "radio_mbps": "Mean throughput by WiFi (Mbit/s)",
}


def is_in_use(scenario: Scenario) -> bool:
    """Return whether the room has anything that the paper's frozen room has not."""
    return any(use_words(scenario))


def metrics_in_use(scenario: Scenario) -> tuple[str, ...]:
    """Return those of USE_METRICS that are worth a column for this scenario."""
    if not is_in_use(scenario):
        return ()
    is_wanted = {
        "satisfied_share": True,
        "on_time_share": has_frames(scenario),
        "mean_delay_ms": has_frames(scenario),
        "handovers": has_a_changing_channel(scenario),
        "radio_mbps": bool(scenario.radios),
    }
    return tuple(name for name in USE_METRICS if is_wanted[name])


def use_words(scenario: Scenario) -> tuple[str, ...]:
    """Return a fixed number of phrases on how the room is used. Those not in use are empty."""
    link = scenario.link
    coherence_ms = scenario.receiver.tilt_coherence_ms
    trembles = coherence_ms is not None and scenario.receiver.orientation != "upright"
    paths = sum(bool(ue.path) for ue in scenario.ues)
    sounding = f"sounding of {link.sounding_cost_ms:g} ms every {link.sounding_ms or 0:g} ms"
    has_fallback = bool(scenario.radios) and link.steering == "fallback"
    return (
        _traffic_words(traffic_of_ues(scenario)),
        counted(paths, "path") if paths else "",
        "waypoint walks" if scenario.mobility.model == "waypoint" else "",
        f"trembling {coherence_ms:g} ms" if trembles else "",
        f"MAC efficiency {link.mac_efficiency:g}" if link.mac_efficiency < 1 else "",
        sounding if link.sounding_ms else "",
        f"handover margin {link.handover_margin_db:g} dB" if link.handover_margin_db else "",
        f"handover trigger {link.handover_trigger_ms:g} ms" if link.handover_trigger_ms else "",
        f"handover gap {link.handover_gap_ms:g} ms" if link.handover_gap_ms else "",
        counted(len(scenario.radios), "WiFi radio") if scenario.radios else "",
        f"steering {link.steering}" if scenario.radios else "",
        f"WiFi gap {link.radio_gap_ms:g} ms" if has_fallback and link.radio_gap_ms else "",
    )


def length_notes(scenario: Scenario) -> Iterator[str]:
    """Yield a note if the snapshots are too short to tell who is satisfied, or to walk a path."""
    length_s = scenario.run.slots * scenario.run.slot_ms / 1000

    def slots_in(needed_s: float) -> int:
        return -int((1e-9 - needed_s) * 1000 // scenario.run.slot_ms)

    needed_s = shortest_snapshot_s(scenario)
    if length_s < needed_s - 1e-9:
        yield (
            f"Snapshots of {length_s:g} s are too short to judge who is satisfied: that takes "
            f"{FEWEST_FRAMES} frames a UE. Set run.slots to at least {slots_in(needed_s)}."
        )
    path_s = longest_path_s(scenario)
    if length_s < path_s - 1e-9:
        yield (
            f"Snapshots of {length_s:g} s end before a path of {path_s:g} s does. "
            f"To walk it all, set run.slots to {slots_in(path_s)}."
        )


def longest_path_s(scenario: Scenario) -> float:
    return max((ue.path[-1][0] for ue in scenario.ues if ue.path), default=0.0)


def _traffic_words(of_ues: list[Traffic]) -> str:
    if all(each.kind == "full" for each in of_ues):
        return ""
    traffic = of_ues[0]
    if of_ues.count(traffic) < len(of_ues):
        return "mixed traffic"
    name = "streams" if traffic.kind == "stream" else "files"
    return f"{name} of {traffic.rate_mbps:g} Mbit/s within {deadline_ms(traffic):g} ms"
