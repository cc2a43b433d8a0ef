"""How long the snapshots last by which people are judged, and how many there may be.

A snapshot must outlast the scheduler's memory, hold enough frames, and cover a walk. The effort
bounds all of that but the frames. Whatever differs from the scenario's own run is said in a note.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from vlcgui._errors import ScenarioError
from vlcgui.planning.people.satisfaction import LOOKS
from vlcgui.scenario.model import (
    Scenario,
    has_a_changing_channel,
    has_frames,
    seated_count,
    traffic_of_ues,
)
from vlcgui.scenario.parts import Run
from vlcgui.scenario.traffic import deadline_ms
from vlcgui.simulation.metrics.in_use import longest_path_s
from vlcgui.simulation.metrics.satisfaction import (
    FEWEST_FRAMES,
    shortest_snapshot_s,
    time_to_overflow_s,
)

# A shorter snapshot flatters a scheme that starves some UEs once the averages have settled.
_PF_WINDOWS = 5
_MOST_EFFORT = 2e6  # in slots of `greedy` on the paper's grid: some tens of seconds of a core
_EFFORT_OF_A_LOOK_AT_FRAMES = 2.5e5  # a few seconds, since frames ask for long snapshots anyway
_FEWEST_SLOTS = 250  # however costly they are
_FEWEST_SNAPSHOTS = 6  # likewise
_NEARLY_ALL = 0.8  # of a snapshot; to cut off less saves too little to be worth a note
_WALK_M = 2  # about the way from one lamp to the next, so that most walkers meet a cell's edge
_LONGEST_WALK_S = 5  # of someone slow, who meets few edges in any case
_USUAL_MOST_SLOTS = 4000  # for frames; more are made longer instead, since each takes its time
_SLOTS_IN_A_DEADLINE = 200  # at least, so that a longer slot adds little to a delay
_SLOTS_IN_A_SOUNDING = 2  # at least, so that the APs' knowledge still grows old
_MOST_SLOTS_FOR_FRAMES = 100_000  # a minute or more of a core


class Duration(NamedTuple):
    """The run of a verdict's snapshots, the counts after which it may end, and notes on them."""

    run: Run
    looks: list[int]
    notes: tuple[str, ...]


def duration_of(
    scenario: Scenario, effort_of_a_slot: float, is_random: bool, until_overflow: bool = False
) -> Duration:
    """Return the snapshots to judge by. It raises ScenarioError if frames are too rare for any.

    With `until_overflow`, they last until a queue that keeps growing has late frames.
    """
    own = scenario.run
    overflow_s = time_to_overflow_s(scenario) if until_overflow else 0.0
    slot_ms = _slot_ms(scenario, max(overflow_s, shortest_snapshot_s(scenario)))

    def slots_in(seconds: float) -> int:
        return math.ceil(1000 * seconds / slot_ms - 1e-9)

    for_frames = slots_in(shortest_snapshot_s(scenario))
    if for_frames > _MOST_SLOTS_FOR_FRAMES:
        raise ScenarioError(
            f"traffic: {FEWEST_FRAMES} frames or files for each person take "
            f"{shortest_snapshot_s(scenario):,.0f} s, which is too long to judge in slots of "
            f"{slot_ms:g} ms; use smaller files, a higher rate, or a longer run.slot_ms"
        )
    for_frames = max(for_frames, min(slots_in(overflow_s), _MOST_SLOTS_FOR_FRAMES))
    wanted = max(
        math.ceil(own.slots * (own.slot_ms / slot_ms)),
        math.ceil(_PF_WINDOWS * own.pf_window_slots),
        for_frames,
        slots_in(max(_walk_s(scenario), longest_path_s(scenario))),
    )
    affordable = _MOST_EFFORT / effort_of_a_slot
    in_a_look = (_EFFORT_OF_A_LOOK_AT_FRAMES if for_frames else _MOST_EFFORT) / effort_of_a_slot
    most = max(_FEWEST_SLOTS, for_frames, int(in_a_look / (LOOKS[0] if is_random else 1)))
    # A path is judged to its end even if that leaves few snapshots, since its trouble has a place.
    for_paths = int(affordable / (_FEWEST_SNAPSHOTS if is_random else 1))
    most = max(most, min(slots_in(longest_path_s(scenario)), for_paths))
    slots = wanted if most >= _NEARLY_ALL * wanted else most
    run = own.model_copy(update={"slots": slots, "slot_ms": slot_ms})
    return Duration(
        run=run,
        looks=_affordable_looks(run.slots, affordable) if is_random else [1],
        notes=tuple(_notes(scenario, run, wanted, overflow_s)),
    )


def has_roaming_ues(scenario: Scenario) -> bool:
    """Return whether anyone walks who has no path, and so goes another way in each snapshot."""
    on_foot = scenario.random_ues - seated_count(scenario)
    is_free = on_foot > 0 or any(not ue.path for ue in scenario.ues)
    return is_free and scenario.mobility.speed_m_per_s > 0


def has_a_history(scenario: Scenario) -> bool:
    """Return whether anything lasts: a frame that waits, a handover, a rest or a path."""
    link = scenario.link
    has_gaps = link.handover_gap_ms or link.handover_trigger_ms or link.radio_gap_ms
    has_ways = scenario.mobility.model == "waypoint" or longest_path_s(scenario)
    return bool(has_gaps or has_ways or has_frames(scenario))


def _slot_ms(scenario: Scenario, needed_s: float) -> float:
    """Return the scenario's own slot, or a multiple of it where frames need a long time."""
    link = scenario.link
    own_ms = scenario.run.slot_ms
    needed = math.ceil(1000 * needed_s / own_ms / _USUAL_MOST_SLOTS)
    if needed <= 1 or link.csi_age_slots:  # an age in slots would grow with them
        return own_ms
    deadlines_ms = filter(None, map(deadline_ms, set(traffic_of_ues(scenario))))
    longest_ms = min(deadlines_ms) / _SLOTS_IN_A_DEADLINE
    if link.sounding_ms is not None and has_a_changing_channel(scenario):
        longest_ms = min(longest_ms, link.sounding_ms / _SLOTS_IN_A_SOUNDING)
    return own_ms * max(1, min(needed, int(longest_ms / own_ms)))


def _walk_s(scenario: Scenario) -> float:
    """Return how long those without a path must walk, or 0 where a moment tells as much."""
    if not (has_a_history(scenario) and has_roaming_ues(scenario)):
        return 0.0
    return min(_WALK_M / scenario.mobility.speed_m_per_s, _LONGEST_WALK_S)


def _affordable_looks(slots: int, affordable_slots: float) -> list[int]:
    """Return the looks that fit the budget with snapshots of so many slots, or one smaller look."""
    looks = [count for count in LOOKS if count * slots <= affordable_slots]
    return looks or [max(_FEWEST_SNAPSHOTS, int(affordable_slots / slots))]


def _notes(scenario: Scenario, run: Run, slots_wanted: int, overflow_s: float) -> Iterator[str]:
    """Yield a sentence for each way in which that run is not the scenario's own, or falls short."""
    own = scenario.run
    own_s = own.slots * own.slot_ms / 1000
    judged_s = run.slots * run.slot_ms / 1000
    path_s = longest_path_s(scenario)
    walk_s = _walk_s(scenario)
    purposes = (
        (overflow_s, "because queues were still long at the end of a shorter one"),
        (path_s, "so that every path is walked to its end"),
        (walk_s, f"so that people walk {walk_s * scenario.mobility.speed_m_per_s:.2g} m"),
        (
            shortest_snapshot_s(scenario),
            f"so that each person has at least {FEWEST_FRAMES} frames or files to be judged by",
        ),
    )
    is_cut = run.slots < slots_wanted
    met = [each for each in purposes if own_s + 1e-9 < each[0] <= judged_s + 1e-9]
    if met and judged_s < max(met)[0] + run.slot_ms / 1000:
        yield f"A snapshot was lengthened to {judged_s:,.4g} s, {max(met)[1]}."
    elif met or (own_s < judged_s and (walk_s or path_s)):
        yield f"A snapshot was lengthened to {judged_s:,.4g} s."
    if is_cut and judged_s < path_s:
        yield (
            f"People are judged on the first {judged_s:,.4g} s of a path of {path_s:,g} s: the "
            "rest would take too long. A longer run.slot_ms covers more of it."
        )
    elif is_cut and judged_s < walk_s:
        yield (
            f"People walk only {judged_s * scenario.mobility.speed_m_per_s:.2g} m in a snapshot, "
            "since more would take too long. Over a longer walk, more of them may meet trouble."
        )
    elif is_cut:
        yield (
            f"People are judged on the first {run.slots:,} slots of a snapshot: "
            f"{slots_wanted:,} would take too long."
        )
    if run.slot_ms != own.slot_ms:
        yield (
            f"To save time, people are judged in slots of {run.slot_ms:g} ms, and not of "
            f"{own.slot_ms:g} ms. Each file then takes a little more air time than it would."
        )
