"""A run's figures as text, the same in the terminal and in the window."""

import math
import re
import time
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from vlcgui._wording import counted, listed
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.link import Link, as_used, link_words, measure_of
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import title_of

if TYPE_CHECKING:
    from vlcgui.drawing.scene import Scene
    from vlcgui.simulation.metrics.result import SchemeResult
    from vlcgui.simulation.playback import Frame
    from vlcgui.studies.sweeps import Point

HEADINGS = ("Scheme", "Mean", "±95%", "5th pct", "SFI", "Δ", "Jain", "Unserved", "Utility")


def figure(value: float | None, style: str) -> str:
    return "–" if value is None else format(value, style if abs(value) < 1e7 else ".2e")


def summary_rows(results: Mapping[str, "SchemeResult"]) -> list[tuple[str, ...]]:
    return [
        (
            name + "*" * is_starred(result),
            figure(result.mean_throughput_mbps, ".2f"),
            figure(result.ci95_mbps, ".2f"),
            figure(result.p5_throughput_mbps, ".2f"),
            figure(result.sfi, ".2f"),
            figure(result.delta, ".2f"),
            figure(result.jain, ".3f"),
            figure(result.unserved_fraction, ".1%"),
            figure(result.mean_utility, ".1f"),
        )
        for name, result in results.items()
    ]


def measure_notes(link: Link, results: Iterable[tuple[str, "SchemeResult"]]) -> list[str]:
    """Where some schemes are judged by another measure than the rest."""
    names = dict.fromkeys(name for name, result in results if result.has_own_precoder)
    note = (
        f"{listed(names)}: judged by exact interference, since worst_case "
        "would flatter a precoder that can leak."
    )
    return [note] if names and measure_of(link) == "worst_case" else []


def is_starred(result: "SchemeResult") -> bool:
    return bool(result.unproven_slots or result.cut_short_slots)


def flagged(name: str, *results: "SchemeResult") -> str:
    """A scheme's name, with a warning where its search did not get to its end."""
    unproven = sum(result.unproven_slots or 0 for result in results)
    return _flagged(name, unproven, sum(result.cut_short_slots for result in results))


def in_words(label: str) -> str:
    """A label that starts with a scheme's name, as people read it. Tables keep the name."""
    return re.sub(r"^\w+(?=$|[,*]| \()", lambda name: title_of(name[0]), label)


def flagged_in_slot(frame: "Frame") -> str:
    counters = frame.record.counters
    unproven = int(counters.get("unproven", 0))
    return _flagged(frame.scheme.name, unproven, int(counters.get("cut_short", 0)))


def _flagged(name: str, unproven: int, cut_short: int) -> str:
    if unproven:
        return f"{name} ({counted(unproven, 'slot')} unproven)"
    return f"{name} ({counted(cut_short, 'slot')} cut short)" if cut_short else name


def search_notes(results: Mapping[str, "SchemeResult"]) -> list[str]:
    notes = []
    for name, result in results.items():
        if result.unproven_slots is not None:
            notes.append(
                f"{'* ' * is_starred(result)}{name}: {figure(result.mean_combinations, ',.0f')} "
                f"choices a slot; {counted(result.unproven_slots, 'slot')} not proven optimal."
            )
        if result.cut_short_slots:
            slots = counted(result.cut_short_slots, "slot")
            notes.append(f"* {name}: in {slots} the room was too large to try every move.")
    return notes


def conditions(*scenarios: "Scenario | Point", has_own_precoder: bool = False) -> str:
    """The settings that a reader needs in order to compare results, where these share them."""
    each = [
        (
            *link_words(as_used(scenario.link, has_own_precoder)),
            f"half FOV {scenario.receiver.half_fov_deg:g}°",
            f"idle APs {scenario.link.idle_aps}",
            f"blocking {scenario.link.blocking_probability:g}",
            f"seed {scenario.run.seed}",
        )
        for scenario in scenarios
    ]
    shared = [texts[0] for texts in zip(*each, strict=True) if len(set(texts)) == 1 and texts[0]]
    if len({measure_of(scenario.link) for scenario in scenarios}) > 1 and not has_own_precoder:
        shared.append("interference worst_case in some and exact in others")
    is_rough = accuracy_notes(*(scenario.room for scenario in scenarios))
    return ", ".join(shared + ["later bounces rough"] * bool(is_rough))


class TimeLeft:
    """Judged from the work done since the first report, since some may have been resumed."""

    def __init__(self) -> None:
        self._first: tuple[int, float] | None = None

    def text(self, done: int, total: int) -> str:
        now_s = time.monotonic()
        if self._first is None or done <= self._first[0] or not self._first[0]:
            self._first = done, now_s
            return ""
        left_s = round((now_s - self._first[1]) * (total - done) / (done - self._first[0]))
        return f"{done / total:.0%}, {left_s // 60}:{left_s % 60:02} left"


def position(scenario: Scenario, index: int) -> str:
    snapshot, slot = divmod(index, scenario.run.slots)
    run = scenario.run
    return f"snapshot {snapshot + 1} / {run.snapshots}, slot {slot + 1} / {run.slots}"


def narrative(scene: "Scene") -> tuple[str, str]:
    """A title and a caption for what is on show."""
    if scene.frame is None:
        return "", ""
    record = scene.frame.record
    if scene.step:
        number = next(n for n, step in enumerate(record.story, start=1) if step is scene.step)
        warning = "\nNot proven optimal" if record.counters.get("unproven") else ""
        title = f"Step {number} of {len(record.story)}\n{scene.step.title}{warning}"
        return title, re.sub(
            r" (µA|Mbit/s)", "\xa0\\1", scene.step.caption
        )  # units stay with numbers
    rates = record.received.rate_mbps
    return in_words(flagged_in_slot(scene.frame)), (
        f"{int((rates > 0).sum())} of {counted(len(rates), 'UE')} served in "
        f"{counted(len(scene.frame.cluster_tags), 'cluster')}, "
        f"with {rates.sum():,.0f} Mbit/s in all."
    )


def outcome(frame: "Frame") -> str:
    rates = frame.record.received.rate_mbps
    name = in_words(flagged_in_slot(frame))
    return f"{name}: {int((rates > 0).sum())} served, {rates.sum():,.0f} Mbit/s"


def device_report(scene: "Scene", key: Key) -> str:
    """One line about one device in this slot."""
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
    rate = record.received.rate_mbps[ue]
    state = f"SINR {10 * math.log10(sinr):.1f} dB, {rate:.1f} Mbit/s" if sinr else "not scheduled"
    return f"{key[1]}: {counted(int(record.channel.links[ue].sum()), 'AP')} in view, {state}"
