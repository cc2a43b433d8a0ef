"""Our own scheme: greedy's formation, improved move by move on the true utility."""

import itertools
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import counted, listed
from vlcgui.network.formation import Formation
from vlcgui.network.graph import components
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.schemes.greedy import choose
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.search.local_search import Formed, climb
from vlcgui.schemes.search.restarts import better_peak, is_worth_restarts
from vlcgui.schemes.search.trial import new_trials
from vlcgui.schemes.search.utility import objective_of, utility_of
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story.narration import formation_step


class Refined(NamedTuple):
    formation: Formation
    sent: Transmission
    path: list[Formed]


def refined(now: Situation) -> Formation:
    formation, _, path = refine(now)
    if now.story is not None:
        now.story += _steps(now, path)
    return formation


def refine(now: Situation) -> Refined:
    choice = choose(now.priority)
    first = now.user_centric(choice.picked != NONE, choice.ue_on)
    start = now.transmit(first)
    path = _improve(now, devices_on(start))
    if len(path) > 1:
        ap_count = len(choice.picked)
        last = now.user_centric(path[-1].on[:ap_count], path[-1].on[ap_count:])
        sent = now.transmit(last)
        # The climb's quick arithmetic can misjudge a nearly singular cluster.
        if utility_of(now, sent) > utility_of(now, start):
            return Refined(last, sent, path)
    return Refined(first, start, path[:1])


def _improve(now: Situation, start: Bools) -> list[Formed]:
    """Single moves; then a jump in each component that has a higher peak; then moves again."""
    objective = objective_of(now)
    trials, ap_count = new_trials(objective), len(now.site.ap_ids)
    path = climb(trials, start)
    single_moves = len(path)
    for aps, ues in components(now.channel.links):
        if not is_worth_restarts(len(aps), len(ues)):
            continue
        checkpoint()
        peak = trials.earned.take(ues).sum()
        if found := better_peak(objective.part(aps, ues), peak):
            on = path[-1].on.copy()
            on[[*aps, *(ap_count + ue for ue in ues)]] = found.on
            path.append(Formed(on, path[-1].utility + found.utility - peak))
    if len(path) > single_moves:
        path += climb(trials, path[-1].on)[1:]
    return path


def devices_on(sent: Transmission) -> Bools:
    return np.concatenate((sent.cluster_of_ap, sent.cluster_of_ue)) != NONE


def _steps(now: Situation, path: list[Formed]) -> list[Step]:
    first, last = path[0], path[-1]
    caption = (
        f"The search starts from greedy's formation, whose true utility (the sum of rate / "
        f"average after ZF) is {first.utility:.5g}."
    )
    steps = [formation_step(now, "Greedy's start", caption, first.on, first.on)]
    for number, (before, after) in enumerate(itertools.pairwise(path), start=1):
        digits = next(
            n for n in range(5, 18) if f"{before.utility:.{n}g}" != f"{after.utility:.{n}g}"
        )
        caption = (
            f"{_describe(now, before.on, after.on)}. That gains "
            f"{after.utility - before.utility:.3g}: the utility rises from "
            f"{before.utility:.{digits}g} to {after.utility:.{digits}g}."
        )
        steps.append(formation_step(now, f"Move {number}", caption, after.on, before.on))
    caption = f"No move raises the utility any further than {last.utility:.5g}."
    if len(path) > 1 and first.utility > 0:
        gain = last.utility / first.utility - 1
        caption += f" That is {gain:.1%} above greedy's, after {counted(len(path) - 1, 'move')}."
    return [*steps, formation_step(now, "No better move", caption, last.on, last.on)]


def _describe(now: Situation, before: Bools, after: Bools) -> str:
    names = np.array(now.site.ap_ids + now.site.ue_ids, dtype=object)
    is_ap = np.arange(len(names)) < len(now.site.ap_ids)
    changes = {
        "drop": before & ~after & ~is_ap,
        "add": after & ~before & ~is_ap,
        "switch on": after & ~before & is_ap,
        "switch off": before & ~after & is_ap,
    }
    text = ", ".join(f"{verb} {listed(names[who])}" for verb, who in changes.items() if who.any())
    return text[0].upper() + text[1:]
