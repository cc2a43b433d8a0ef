"""The words of a timeline, and the choice of the UE that it follows."""

from typing import TYPE_CHECKING

import numpy as np

from vlcgui._errors import ScenarioError
from vlcgui._wording import counted, listed
from vlcgui.scenario.model import Scenario, traffic_of_ues
from vlcgui.scenario.parts import Traffic

if TYPE_CHECKING:
    from vlcgui.simulation.metrics.history import Track


def ue_to_follow(scenario: Scenario, ue_id: str = "") -> int:
    """Return the index of the UE of that id, or without one, of the first that has a path."""
    if not ue_id:
        return next((n for n, ue in enumerate(scenario.ues) if ue.path), 0)
    if ue_id not in scenario.ue_ids:
        raise ScenarioError(
            f'timeline: there is no UE "{ue_id}"; allowed are {listed(scenario.ue_ids)}'
        )
    return scenario.ue_ids.index(ue_id)


def traffic_of(track: "Track") -> Traffic:
    return traffic_of_ues(track.scenario)[track.ue]


def totals_in_words(track: "Track") -> str:
    """Return a track's mean rate, its handovers and its late frames."""
    bins = track.bins
    sum_mbps = bins["light_sum_mbps"].sum() + bins["radio_sum_mbps"].sum()
    phrases = [
        f"{sum_mbps / max(1, track.edges[-1]):,.1f} Mbit/s",
        counted(int(bins["handovers"].sum()), "handover"),
    ]
    if traffic_of(track).kind != "full":
        late = int(bins["late_frames"].sum())
        phrases.append(
            f"{late:,} of {counted(late + int(bins['on_time_frames'].sum()), 'frame')} late"
        )
    return " · ".join(phrases)


def bin_in_words(track: "Track", slot: int) -> str:
    """Return a few lines on the bin that holds that slot."""
    if slot >= track.edges[-1]:
        return "Not run yet. Click to go there."
    number = int(np.searchsorted(track.edges, slot, "right")) - 1
    found = track.bins[number]
    start_s, end_s = track.edges[number : number + 2] * track.scenario.run.slot_ms / 1000
    shares = track.server_shares()[:, number]
    ids = track.server_ids
    servers = [ids[n] for n in np.argsort(-shares)[: np.count_nonzero(shares)]]
    rate_mbps = track.light_mbps[number] + track.radio_mbps[number]
    lines = [
        f"{start_s:g} to {end_s:g} s",
        f"{rate_mbps:,.1f} Mbit/s from {listed(servers)}" if servers else "No data",
    ]
    if traffic_of(track).kind != "full":
        lines.append(
            f"Queue: up to {found['waiting_bits'] / 1000:,.0f} kbit, and {found['wait_ms']:.0f} ms"
        )
    if found["shadow_share"]:
        lines.append(f"Up to {found['shadow_share']:.0%} of its direct light is blocked")
    for name, noun in (("handovers", "handover"), ("late_frames", "late frame")):
        if found[name]:
            lines.append(counted(int(found[name]), noun))
    if found["gap_slots"]:
        lines.append(f"{counted(int(found['gap_slots']), 'slot')} in a handover's gap")
    return "\n".join(lines)
