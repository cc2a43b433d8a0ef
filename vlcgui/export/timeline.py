"""A UE's timeline as a figure and as a table."""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vlcgui._checkpoint import doing
from vlcgui.drawing.summary import conditions
from vlcgui.drawing.timeline.chart import timeline_drawing
from vlcgui.export.exhibit import Exhibit
from vlcgui.export.plotting.shapes import plot_panel
from vlcgui.export.tables import DataTable
from vlcgui.network.own_gains import OwnGains
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.metrics.history import History, Track

_BLOCK_SHAPE = 0.46  # the height of one scheme's lanes over the page's width, if that is free
_HEADER = (
    *("scheme", "snapshot", "ue", "first_slot", "slots", "start_s", "x_m", "y_m"),
    *("light_mbps", "radio_mbps", "served_by", "peak_waiting_bits", "peak_wait_ms"),
    *("peak_shadow_share", "on_time_frames", "late_frames", "handovers", "gap_slots"),
)


def history_of(
    scenario: Scenario, schemes: Sequence[Scheme], gains: OwnGains | None = None
) -> History:
    """Run the first snapshot under those schemes, and return its history."""
    site = Site(scenario, gains=gains)
    history = History(site, 0, schemes)
    schedulers = [scheme.scheduler() for scheme in schemes]
    with doing("Following the UEs") as reached:
        for records in run_slots(environment_of(site, [0]), schedulers):
            reached(records[0].slot / scenario.run.slots)
            history.add(records)
    return history


def timeline_exhibit(tracks: Sequence[Track]) -> Exhibit:
    """Return the exhibit of one UE's tracks. It says so if their snapshot is not yet over."""
    first = tracks[0]
    scenario = first.scenario
    warning = ""
    if first.edges[-1] < scenario.run.slots:
        warning = (
            f"Only the first {first.edges[-1]:,} of {scenario.run.slots:,} slots have been run."
        )
    note = f"{warning} Snapshot {first.snapshot + 1}; {conditions(scenario)}".strip()

    def plot(figure: Any) -> None:
        if figure.may_grow:
            wanted_in = _BLOCK_SHAPE * len(tracks) * figure.get_figwidth()
            figure.grow(wanted_in - figure.get_figheight())
        draw = functools.partial(timeline_drawing, tracks, None)
        plot_panel(draw, note, figure, warning=warning)

    return Exhibit(
        title="Timeline of a UE",
        file_stem="timeline",
        plot=plot,
        table=lambda: DataTable(_HEADER, (row for track in tracks for row in _rows(track))),
        scenario=scenario,
        method={
            "schemes": [track.scheme.name for track in tracks],
            "snapshot": first.snapshot,
            "ue": scenario.ue_ids[first.ue],
            **first.origin.columns(),
        },
    )


def _rows(track: Track) -> Iterator[tuple[Any, ...]]:
    """Yield a row for each bin. Its servers come with their shares of its data, largest first."""
    ids = track.server_ids
    ue_id = track.scenario.ue_ids[track.ue]
    columns = (track.bins, track.server_shares().T, track.light_mbps, track.radio_mbps)
    for number, (found, shares, *rates_mbps) in enumerate(zip(*columns, strict=True)):
        first, end = track.edges[number : number + 2].tolist()
        servers = np.argsort(-shares)[: np.count_nonzero(shares)]
        yield (
            *(track.scheme.name, track.snapshot, ue_id, first, end - first),
            round(first * track.scenario.run.slot_ms / 1000, 9),
            *found["position_m"],
            *rates_mbps,
            "; ".join(f"{ids[server]} {shares[server]:.3f}" for server in servers),
            found["waiting_bits"] if np.isfinite(found["waiting_bits"]) else None,
            *(found[name] for name in ("wait_ms", "shadow_share", *_HEADER[-4:])),
        )
