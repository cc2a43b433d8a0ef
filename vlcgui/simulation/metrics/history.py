"""What happened to each UE in the course of one snapshot, in a bounded number of bins of time.

A bin keeps the sums of the rates and the peaks of the queue and the shadow, and counts every late
frame, handover and slot in a gap. So nothing short is lost, however long the snapshot is.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Records
from vlcgui._results import Origin
from vlcgui.network.site import Site
from vlcgui.scenario.model import Scenario, traffic_of_ues
from vlcgui.schemes.demand import Absence
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.metrics.shadows import Shadows
from vlcgui.simulation.origins import origin_of
from vlcgui.simulation.record import SlotRecord
from vlcgui.simulation.state import State

_MOST_BINS = 600  # about one for every two pixels of a wide panel
_FEWEST_BINS = 50
_MOST_BINS_OF_ALL_UES = 150_000  # a crowd gets fewer bins, which bounds the memory
_MOST_SERVERS = 8  # that a bin names; the others' part is the rest of its rate
_MOST_PENDING_SLOTS = 64  # binning many slots at once is far quicker than each alone
_MOST_PENDING_GAINS = 200_000  # in those slots, so that a large network holds fewer
_NEARLY_A_FRAME = 0.25  # of the time between frames; shorter bins show each frame by itself
_NO_EVENT = np.iinfo(np.int64).max

# How the slots of a bin are combined.
_REDUCERS: dict[str, np.ufunc] = {
    "light_sum_mbps": np.add,
    "radio_sum_mbps": np.add,
    "waiting_bits": np.maximum,
    "wait_ms": np.maximum,
    "shadow_share": np.maximum,
    "on_time_frames": np.add,
    "late_frames": np.add,
    "handovers": np.add,
    "gap_slots": np.add,
    "handover_slot": np.minimum,
    "late_slot": np.minimum,
    "served_slot": np.minimum,
}
_BIN = np.dtype(
    [
        ("position_m", np.float32, 2),  # in its first slot
        ("light_sum_mbps", float),
        ("radio_sum_mbps", float),
        ("waiting_bits", np.float32),
        ("wait_ms", np.float32),
        ("shadow_share", np.float32),
        ("on_time_frames", np.int32),
        ("late_frames", np.int32),
        ("handovers", np.int32),
        ("gap_slots", np.int32),
        ("handover_slot", np.int64),  # of its first
        ("late_slot", np.int64),  # in which its first late frame was dropped
        ("served_slot", np.int64),  # the first in which it got any data
        ("servers", np.int16, _MOST_SERVERS),  # APs, and after them the radios; the busiest first
        ("server_sum_mbps", np.float32, _MOST_SERVERS),
    ]
)


@dataclass(frozen=True, eq=False)
class Track:
    """One UE's history under one scheme, as far as its snapshot has been run."""

    scenario: Scenario
    scheme: Scheme
    snapshot: int
    ue: int
    edges: Ints  # [bin + 1]: the first slot of each bin, and the slot after the last
    bins: Records
    has_shadows: bool  # whether the room has anything that could cast one
    origin: Origin

    @property
    def light_mbps(self) -> Floats:
        return self.bins["light_sum_mbps"] / np.diff(self.edges)

    @property
    def radio_mbps(self) -> Floats:
        return self.bins["radio_sum_mbps"] / np.diff(self.edges)

    @property
    def server_ids(self) -> list[str]:
        """The ids of the APs, and after them those of the radios."""
        return [*self.scenario.ap_ids, *(radio.id for radio in self.scenario.radios)]

    @property
    def handover_slots(self) -> Ints:
        """The slot of the first handover, in each bin that has any."""
        return self.bins["handover_slot"][self.bins["handovers"] > 0]

    @property
    def late_slots(self) -> Ints:
        """The slot in which the first late frame was dropped, in each bin that has any."""
        return self.bins["late_slot"][self.bins["late_frames"] > 0]

    def served_slot_near(self, slot: int) -> int:
        """Return the first slot of that one's bin in which the UE got data, or else that one."""
        number = int(np.searchsorted(self.edges, slot, "right")) - 1
        served = self.bins["served_slot"][number] if number < len(self.bins) else _NO_EVENT
        return slot if served == _NO_EVENT else int(served)

    def contrast_after(self, handover_slot: int, others: Sequence["Track"]) -> int:
        """Return a slot in that handover's gap in which another track has data, or else its own."""
        following = int(np.searchsorted(self.edges, handover_slot, "right"))
        is_all_gap = self.bins["gap_slots"] == np.diff(self.edges)
        if following < len(self.bins) and is_all_gap[following]:
            for other in others:
                if (served := other.bins["served_slot"][following]) != _NO_EVENT:
                    return int(served)
        return handover_slot

    def server_shares(self) -> Floats:
        """Return the share [server, bin] of each bin's data that each lamp or radio brought.

        Lamps that serve together share it as their signals do: by |weight| × amplitude.
        """
        shares = np.zeros((len(self.server_ids), len(self.bins)))
        total_mbps = self.bins["light_sum_mbps"] + self.bins["radio_sum_mbps"]
        bins, places = self.bins["server_sum_mbps"].nonzero()
        servers = self.bins["servers"][bins, places]
        shares[servers, bins] = self.bins["server_sum_mbps"][bins, places] / total_mbps[bins]
        return shares


def bin_count(scenario: Scenario) -> int:
    """Return the most bins that a snapshot is cut into."""
    affordable = max(_FEWEST_BINS, _MOST_BINS_OF_ALL_UES // max(1, len(scenario.ue_ids)))
    return min(scenario.run.slots, _MOST_BINS, affordable)


def _bin_edges(scenario: Scenario) -> Ints:
    """Return the first slot of each bin, and the slot after the last.

    Bins that are about as long as the time between frames are made a whole number of those times.
    Otherwise some would hold no frame, and a smooth stream would look like a comb.
    """
    run = scenario.run
    bin_slots: float = math.ceil(run.slots / bin_count(scenario))
    streams = [each for each in traffic_of_ues(scenario) if each.kind == "stream"]
    if streams and bin_slots > 1:
        frame_slots = 1000 / (streams[0].frames_per_s * run.slot_ms)
        if bin_slots >= _NEARLY_A_FRAME * frame_slots:
            bin_slots = frame_slots * math.ceil(bin_slots / frame_slots)
    starts = np.ceil(np.arange(0, run.slots, bin_slots) - 1e-6).astype(int)
    return np.unique(np.append(starts, run.slots))


class History:
    """The tracks of all UEs in one snapshot, under some schemes.

    One thread adds the slots, and any thread may read the tracks.
    """

    def __init__(self, site: Site, snapshot: int, schemes: Sequence[Scheme]) -> None:
        self._scenario = site.scenario
        self._origin = origin_of(site.scenario, schemes, site.gains)
        self._snapshot = snapshot
        self._schemes = schemes
        self._shadows = Shadows(site, snapshot)
        self._edges = _bin_edges(site.scenario)
        count = len(self._edges) - 1
        self._bins = np.zeros((len(schemes), count, len(site.ue_ids)), _BIN)
        self._last_server_sums: list[Any] = [0.0] * len(schemes)  # [UE, server], in the last bin
        gain_count = 1 + len(site.ue_ids) * len(site.ap_ids)
        self._most_pending = min(_MOST_PENDING_SLOTS, _MOST_PENDING_GAINS // gain_count)
        self._pending: list[Sequence[SlotRecord]] = []
        self._lock = threading.Lock()
        self.slots_done = 0  # that are in the bins

    @property
    def is_complete(self) -> bool:
        return self.slots_done == self._scenario.run.slots

    def add(self, records: Sequence[SlotRecord]) -> None:
        """Add a slot, with a batch of one for each scheme. One that is known is passed over."""
        if records[0].slot == self.slots_done + len(self._pending):
            self._pending.append(records)
            is_last = records[0].slot == self._scenario.run.slots - 1
            if is_last or len(self._pending) >= self._most_pending:
                self.settle()

    def settle(self) -> None:
        """Put all slots that were added into the bins. If that is stopped, nothing has changed."""
        if not self._pending:
            return
        by_scheme = list(zip(*self._pending, strict=True))
        slots = self.slots_done + np.arange(len(self._pending))
        positions_m = _joined(by_scheme[0], lambda each: each.channel.ue_position_m)
        gains = _joined(by_scheme[0], lambda each: each.channel.los_gain)
        shadow_share = self._shadows.shares(slots, positions_m, gains)
        with self._lock:
            for scheme, records in enumerate(by_scheme):
                values = _values_of(self._scenario, records) | {"shadow_share": shadow_share}
                self._fill(scheme, slots, values, positions_m, _by_server(self._scenario, records))
            self.slots_done += len(slots)
        self._pending = []

    def tracks(self, ue: int) -> list[Track]:
        """Return a copy of that UE's track under each scheme."""
        with self._lock:
            starts = self._edges[self._edges < self.slots_done]
            return [
                Track(
                    scenario=self._scenario,
                    scheme=scheme,
                    snapshot=self._snapshot,
                    ue=ue,
                    edges=np.append(starts, self.slots_done),
                    bins=bins[: len(starts), ue].copy(),
                    has_shadows=self._shadows.are_possible,
                    origin=self._origin,
                )
                for scheme, bins in zip(self._schemes, self._bins, strict=True)
            ]

    def _fill(
        self,
        scheme: int,
        slots: Ints,
        values: dict[str, Any],
        positions_m: Floats,
        server_mbps: Floats,
    ) -> None:
        """Write consecutive slots into their bins, of which the first may have been begun."""
        numbers = np.searchsorted(self._edges, slots, "right") - 1
        starts = np.flatnonzero(np.diff(numbers, prepend=NONE))
        bins = self._bins[scheme, numbers[0] : numbers[-1] + 1]
        is_begun = slots[0] > self._edges[numbers[0]]
        for name, reducer in _REDUCERS.items():
            reduced = reducer.reduceat(values[name], starts)
            if is_begun:
                reduced[0] = reducer(reduced[0], bins[name][0])
            bins[name] = reduced
        new = slice(1 if is_begun else 0, None)
        bins["position_m"][new] = positions_m[starts[new]]
        sums_mbps = np.add.reduceat(server_mbps, starts)
        if is_begun:
            sums_mbps[0] += self._last_server_sums[scheme]
        is_open = slots[-1] + 1 < self._edges[numbers[-1] + 1]
        self._last_server_sums[scheme] = sums_mbps[-1].copy() if is_open else 0.0
        busiest = np.argsort(-sums_mbps, axis=-1)[..., :_MOST_SERVERS]
        places = slice(busiest.shape[-1])
        bins["servers"][..., places] = busiest
        bins["server_sum_mbps"][..., places] = np.take_along_axis(sums_mbps, busiest, axis=-1)


def _joined(records: Sequence[SlotRecord], read: Callable[[SlotRecord], Any]) -> Any:
    """Return what is read of each batch of one, with slots in place of the axis of snapshots."""
    return np.concatenate([read(record) for record in records])


def _values_of(scenario: Scenario, records: Sequence[SlotRecord]) -> dict[str, Any]:
    """Return the values [slot, UE] of consecutive slots, by the names of a bin's fields."""
    demands = [record.demand(scenario) for record in records]
    absence = np.concatenate([each.absence for each in demands])
    light_mbps = _joined(records, lambda each: each.delivery.light_mbps)
    total_mbps = _joined(records, lambda each: each.received.rate_mbps)
    states = [records[0].state, *(record.next_state for record in records)]
    counts = np.diff([_counts_of(state) for state in states], axis=0)
    on_time, late, handovers = counts.swapaxes(0, 1)
    slots = np.array([[record.slot] for record in records])
    return {
        "light_sum_mbps": light_mbps,
        "radio_sum_mbps": total_mbps - light_mbps,
        "waiting_bits": np.concatenate([each.waiting_bits for each in demands]),
        "wait_ms": np.concatenate([each.wait_ms for each in demands]),
        "on_time_frames": on_time,
        "late_frames": late,
        "handovers": handovers,
        "gap_slots": np.isin(absence, (Absence.CELL_GAP, Absence.RADIO_GAP)).astype(int),
        "handover_slot": np.where(handovers > 0, slots, _NO_EVENT),
        "late_slot": np.where(late > 0, slots, _NO_EVENT),
        "served_slot": np.where(total_mbps > 0, slots, _NO_EVENT),
    }


def _counts_of(state: State) -> Ints:
    """Return each UE's frames on time, late frames and handovers so far, [3, UE]."""
    counts = np.zeros((3, state.average_mbps.size), np.int64)
    if state.queues is not None:
        counts[0] = state.queues["on_time"]
        counts[1] = state.queues["late"]
    counts[2] = state.handovers
    return counts


def _by_server(scenario: Scenario, records: Sequence[SlotRecord]) -> Floats:
    """Return the rate [slot, UE, server] that each lamp and each radio brought."""
    weights = _joined(records, lambda each: each.sent.stream_weights[..., 0])
    signals_a = abs(weights) * _joined(records, lambda each: each.channel.total_a)
    sums_a = signals_a.sum(axis=-1, keepdims=True)
    light_mbps = _joined(records, lambda each: each.delivery.light_mbps)
    by_lamp = signals_a * (light_mbps[..., None] / np.where(sums_a > 0, sums_a, np.inf))
    if not scenario.radios:
        return by_lamp
    links = [each.delivery.radio_links for each in records]
    radio = np.concatenate([each.radio for each in links if each])
    radio_mbps = _joined(records, lambda each: each.received.rate_mbps) - light_mbps
    by_radio = (radio[..., None] == np.arange(len(scenario.radios))) * radio_mbps[..., None]
    return np.concatenate([by_lamp, by_radio], axis=-1)
