"""A run's figures as text, the same in the terminal and in the window."""

import math
import re
import time
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._wording import counted, listed
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.link import Link, as_used, link_words, measure_of
from vlcgui.scenario.model import Scenario, has_frames
from vlcgui.schemes.demand import ABSENCE_WORDS, Absence
from vlcgui.schemes.registry import title_of
from vlcgui.simulation.metrics.in_use import metrics_in_use, use_words

if TYPE_CHECKING:
    from vlcgui.drawing.scene import Scene
    from vlcgui.simulation.metrics.result import SchemeResult
    from vlcgui.simulation.playback import Frame
    from vlcgui.studies.sweeps import Point

HEADINGS = ("Scheme", "Mean", "±95%", "5th pct", "SFI", "Δ", "Jain", "Unserved", "Utility")
# The heading, the format and the meaning of each column that is there only if it is in use.
_USE_COLUMNS = {
    "satisfied_share": ("Satisfied", ".1%", "of the UEs"),
    "on_time_share": ("On time", ".2%", "of the frames"),
    "mean_delay_ms": ("Delay", ".1f", "their mean, in ms"),
    "handovers": ("Handovers", ".2f", "of a UE in a snapshot"),
    "radio_mbps": ("By WiFi", ".2f", "its part of the mean"),
}


def figure(value: float | None, style: str) -> str:
    """Return a number in that format: a dash if there is none, and with an exponent if huge."""
    return "–" if value is None else format(value, style if abs(value) < 1e7 else ".2e")


def summary_headings(scenario: Scenario) -> tuple[str, ...]:
    """Return HEADINGS, and after them those of the figures that are in use."""
    return (*HEADINGS, *(_USE_COLUMNS[name][0] for name in metrics_in_use(scenario)))


def use_key(scenario: Scenario) -> list[str]:
    """Return a line that explains the columns that are in use, if there are any."""
    columns = [_USE_COLUMNS[name] for name in metrics_in_use(scenario)]
    line = " ".join(f"{heading}: {meaning}." for heading, _, meaning in columns)
    if has_frames(scenario):
        line += " Unserved counts the slots with nothing waiting too."
    return [line] if line else []


def summary_rows(results: Mapping[str, "SchemeResult"]) -> list[tuple[str, ...]]:
    """Return a row under `summary_headings` for each scheme."""
    # The engine is loaded only once there are results.
    from vlcgui.simulation.metrics.result import metrics_used_by, value_of

    in_use = metrics_used_by(results.values())
    return [
        (
            f"{name}*" if is_starred(result) else name,
            figure(result.mean_throughput_mbps, ".2f"),
            figure(result.ci95_mbps, ".2f"),
            figure(result.p5_throughput_mbps, ".2f"),
            figure(result.sfi, ".2f"),
            figure(result.delta, ".2f"),
            figure(result.jain, ".3f"),
            figure(result.unserved_fraction, ".1%"),
            figure(result.mean_utility, ".1f"),
            *(figure(value_of(result, each), _USE_COLUMNS[each][1]) for each in in_use),
        )
        for name, result in results.items()
    ]


def service_words(result: "SchemeResult") -> str:
    """Return the frames on time where there are any, and else the fairness and the unserved."""
    from vlcgui.simulation.metrics.result import metrics_used_by, value_of

    if "on_time_share" in metrics_used_by([result]):
        return (
            f"frames on time {figure(value_of(result, 'on_time_share'), '.2%')} · "
            f"satisfied {figure(result.satisfied_share, '.1%')}"
        )
    return f"SFI {figure(result.sfi, '.2f')} · unserved {figure(result.unserved_fraction, '.0%')}"


def measure_notes(link: Link, results: Iterable[tuple[str, "SchemeResult"]]) -> list[str]:
    """Return a note if some schemes' interference is measured otherwise than the link says."""
    names = dict.fromkeys(name for name, result in results if result.has_own_precoder)
    note = (
        f"{listed(names)}: judged by exact interference, since worst_case "
        "would flatter a precoder that can leak."
    )
    return [note] if names and measure_of(link) == "worst_case" else []


def is_starred(result: "SchemeResult") -> bool:
    """Return whether the scheme's search stopped early in any slot."""
    return bool(result.unproven_slots or result.cut_short_slots)


def flagged(name: str, *results: "SchemeResult") -> str:
    """Return a scheme's name, with a warning if its search did not get to its end."""
    unproven = sum(result.unproven_slots or 0 for result in results)
    return _flagged(name, unproven, sum(result.cut_short_slots for result in results))


def in_words(label: str) -> str:
    """Return a label with the scheme's name at its start replaced by that scheme's title.

    That is for people to read. Tables keep the name.
    """
    return re.sub(r"^\w+(?=$|[,*]| \()", lambda name: title_of(name[0]), label)


def flagged_in_slot(frame: "Frame") -> str:
    """Return the name of a frame's scheme, flagged for that one slot."""
    counters = frame.record.counters
    unproven = int(counters.get("unproven", 0))
    return _flagged(frame.scheme.name, unproven, int(counters.get("cut_short", 0)))


def _flagged(name: str, unproven: int, cut_short: int) -> str:
    if unproven:
        return f"{name} ({counted(unproven, 'slot')} unproven)"
    return f"{name} ({counted(cut_short, 'slot')} cut short)" if cut_short else name


def search_notes(results: Mapping[str, "SchemeResult"]) -> list[str]:
    """Return the notes on the searches' effort, which also explain the table's stars."""
    notes = []
    for name, result in results.items():
        if result.unproven_slots is not None:
            star = "* " if is_starred(result) else ""
            notes.append(
                f"{star}{name}: {figure(result.mean_combinations, ',.0f')} "
                f"choices a slot; {counted(result.unproven_slots, 'slot')} not proven optimal."
            )
        if result.cut_short_slots:
            slots = counted(result.cut_short_slots, "slot")
            notes.append(f"* {name}: in {slots} the room was too large to try every move.")
    return notes


def conditions(*scenarios: "Scenario | Point", has_own_precoder: bool = False) -> str:
    """Return the settings that a reader needs to compare results, where all share them."""
    each = [
        (
            *link_words(as_used(scenario.link, has_own_precoder)),
            f"half FOV {scenario.receiver.half_fov_deg:g}°",
            f"idle APs {scenario.link.idle_aps}",
            f"blocking {scenario.link.blocking_probability:g}",
            *(use_words(scenario) if isinstance(scenario, Scenario) else scenario.use_words),
            f"seed {scenario.run.seed}",
        )
        for scenario in scenarios
    ]
    shared = [texts[0] for texts in zip(*each, strict=True) if len(set(texts)) == 1 and texts[0]]
    if len({measure_of(scenario.link) for scenario in scenarios}) > 1 and not has_own_precoder:
        shared.append("interference worst_case in some and exact in others")
    if accuracy_notes(*(scenario.room for scenario in scenarios)):
        shared.append("later bounces rough")
    return ", ".join(shared)


class TimeLeft:
    """An estimate of the time that a piece of work still needs.

    It goes by the work done since the first report, since some may have been resumed.
    """

    def __init__(self) -> None:
        self._first_done = 0
        self._first_s = 0.0

    def text(self, done: int, total: int) -> str:
        """Take a report, and return the progress and the time left, or nothing if too early."""
        now_s = time.monotonic()
        if done <= self._first_done or not self._first_done:
            self._first_done = done
            self._first_s = now_s
            return ""
        left_s = round((now_s - self._first_s) * (total - done) / (done - self._first_done))
        return f"{done / total:.0%}, {left_s // 60}:{left_s % 60:02} left"


def position(scenario: Scenario, index: int) -> str:
    """Return the snapshot and the slot of an index that counts through the whole run."""
    snapshot, slot = divmod(index, scenario.run.slots)
    run = scenario.run
    return f"snapshot {snapshot + 1} / {run.snapshots}, slot {slot + 1} / {run.slots}"


def narrative(scene: "Scene") -> tuple[str, str]:
    """Return a title and a caption for the step or the outcome that is on show."""
    if scene.frame is None:
        return "", ""
    record = scene.frame.record
    if scene.step:
        number = next(n for n, step in enumerate(record.story, start=1) if step is scene.step)
        warning = "\nNot proven optimal" if record.counters.get("unproven") else ""
        title = f"Step {number} of {len(record.story)}\n{scene.step.title}{warning}"
        # A no-break space keeps each unit on the line of its number.
        return title, re.sub(r" (µA|Mbit/s)", "\xa0\\1", scene.step.caption)
    rates = record.received.rate_mbps
    how = f" in {counted(len(scene.frame.cluster_tags), 'cluster')}"
    if record.delivery.radio_mbps is not None:
        by_light = (record.delivery.light_mbps > 0).sum()
        how = f", {by_light} by light{how} and {(record.delivery.radio_mbps > 0).sum()} by WiFi"
    caption = (
        f"{int((rates > 0).sum())} of {counted(len(rates), 'UE')} served{how}, "
        f"with {rates.sum():,.0f} Mbit/s in all."
    )
    if idle := int((record.demand(scene.frame.scenario).waiting_bits <= 0).sum()):
        caption += f" {counted(idle, 'UE')} {'has' if idle == 1 else 'have'} no data waiting."
    return in_words(flagged_in_slot(scene.frame)), caption


def outcome(frame: "Frame") -> str:
    """Return one line with a slot's scheme, the number of UEs served and the sum rate."""
    rates = frame.record.received.rate_mbps
    name = in_words(flagged_in_slot(frame))
    absence = frame.record.demand(frame.scenario).absence
    parts = [f"{int((rates > 0).sum())} served", f"{rates.sum():,.0f} Mbit/s"]
    if in_a_gap := np.isin(absence, (Absence.CELL_GAP, Absence.RADIO_GAP)).sum():
        parts.append(f"{in_a_gap} in a handover")
    if idle := (absence == Absence.NOTHING_WAITING).sum():
        parts.append(f"{idle} with nothing to receive")
    return f"{name}: {', '.join(parts)}"


def device_report(scene: "Scene", key: Key) -> str:
    """Return one line about one device in this slot."""
    if scene.frame is None or key not in scene.points_m:
        return key[1]
    record = scene.frame.record
    if key[0] == "aps":
        ap = scene.ap_keys.index(key)
        in_view = counted(int(record.channel.links[:, ap].sum()), "UE")
        load = (record.sent.precoder[ap] ** 2).sum()
        return f"{key[1]}: {in_view} in view, " + (
            f"at {load:.0%} of its power limit" if load else "idle"
        )
    ue = scene.ue_keys.index(key)
    sinr = record.received.sinr[ue]
    rate = record.delivery.light_mbps[ue]
    state = f"SINR {10 * math.log10(sinr):.1f} dB, {rate:.1f} Mbit/s" if sinr else "not scheduled"
    if absence := record.demand(scene.frame.scenario).absence[ue]:
        state = ABSENCE_WORDS[absence]
    if (by_radio := record.delivery.radio_mbps) is not None and by_radio[ue]:
        state += f"; {by_radio[ue]:.1f} Mbit/s by WiFi"
    return f"{key[1]}: {counted(int(record.channel.links[ue].sum()), 'AP')} in view, {state}"
