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
from vlcgui.schemes.search.effort import Effort, effort_of, is_spent, refined_limit
from vlcgui.schemes.search.local_search import CAREFULLY, FRUGALLY, Formed, climb, thinned
from vlcgui.schemes.search.restarts import better_peak, is_worth_restarts
from vlcgui.schemes.search.trial import Trials, new_trials
from vlcgui.schemes.search.utility import (
    Objective,
    as_searched,
    objective_of,
    utility_name,
    utility_of,
)
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story.narration import formation_step

_LEAST_CAREFUL_MOVES = 50  # with effort for fewer, a careful climb is not begun
_KEPT_IN_RESERVE = 0.35  # the share of the effort that a careful climb leaves for a frugal one
_MOST_MOVES_TOLD = 60


class Refined(NamedTuple):
    formation: Formation
    sent: Transmission
    path: list[Formed]
    is_cut_short: bool  # by the limit on its effort


def refined(now: Situation) -> Formation:
    effort = effort_of(refined_limit(*now.channel.links.shape))
    formation, _, path, is_cut_short = refine(now, effort)
    now.counters["cut_short"] = int(is_cut_short)
    if now.story is not None:
        now.story += _steps(now, path)
    return formation


def refine(now: Situation, effort: Effort) -> Refined:
    choice = choose(now.priority)
    first = now.user_centric(choice.picked != NONE, choice.ue_on)
    start = as_searched(now, first)
    before = Formed(devices_on(start), utility_of(now, start))
    path, is_cut_short = _improve(now, before, effort)
    if len(path) > 1:
        ap_count = len(choice.picked)
        last = now.user_centric(path[-1].on[:ap_count], path[-1].on[ap_count:])
        sent = as_searched(now, last)
        # The climb's quick arithmetic can misjudge a nearly singular cluster.
        if utility_of(now, sent) > before.utility:
            return Refined(last, sent, path, is_cut_short)
    return Refined(first, start, path[:1], is_cut_short)


def _improve(now: Situation, start: Formed, effort: Effort) -> tuple[list[Formed], bool]:
    """Carefully if the effort allows; else by thinning, and then by cheap moves while it lasts."""
    objective = objective_of(now)
    trials = new_trials(objective, effort)
    inversion_cost = trials.step_cost * int(start.on[len(now.site.ap_ids) :].sum()) / 3
    path = [start]
    if inversion_cost * _LEAST_CAREFUL_MOVES <= effort[0]:
        reserve = _KEPT_IN_RESERVE * effort[0]
        effort -= reserve
        path = climb(trials, start.on, CAREFULLY)
        is_at_a_peak = not is_spent(effort)
        effort += reserve
        if is_at_a_peak:
            return _with_jumps(now, objective, trials, path), is_spent(effort)
    if inversion_cost < effort[0]:
        fewer = thinned(trials, path[-1].on)
        moves = [fewer] if is_spent(effort) else climb(trials, fewer.on, FRUGALLY)
        path += moves[(moves[0].on == path[-1].on).all().item() :]
    return path, True


def _with_jumps(
    now: Situation, objective: Objective, trials: Trials, path: list[Formed]
) -> list[Formed]:
    """A jump in each component that has a higher peak, and then single moves again."""
    ap_count, single_moves = len(now.site.ap_ids), len(path)
    for aps, ues in components(now.channel.links):
        if not is_worth_restarts(len(aps), len(ues)) or is_spent(trials.effort):
            continue
        checkpoint()
        peak = trials.earned.take(ues).sum()
        if found := better_peak(objective.part(aps, ues), peak, trials.effort):
            on = path[-1].on.copy()
            on[[*aps, *(ap_count + ue for ue in ues)]] = found.on
            path.append(Formed(on, path[-1].utility + found.utility - peak))
    if len(path) > single_moves:
        path += climb(trials, path[-1].on, CAREFULLY)[1:]
    return path


def devices_on(sent: Transmission) -> Bools:
    return np.concatenate((sent.cluster_of_ap, sent.cluster_of_ue)) != NONE


def _steps(now: Situation, path: list[Formed]) -> list[Step]:
    first, last, moves = path[0], path[-1], len(path) - 1
    told = [*path[:_MOST_MOVES_TOLD], last] if moves > _MOST_MOVES_TOLD else path
    caption = (
        f"The search starts from greedy's formation, whose {utility_name(now)} (the sum of rate / "
        f"average after ZF) is {first.utility:.5g}."
    )
    steps = [formation_step(now, "Greedy's start", caption, first.on, first.on)]
    for number, (before, after) in enumerate(itertools.pairwise(told), start=1):
        digits = next(
            (n for n in range(5, 17) if f"{before.utility:.{n}g}" != f"{after.utility:.{n}g}"), 17
        )
        caption = (
            f"{_describe(now, before.on, after.on)}. That gains "
            f"{after.utility - before.utility:.3g}: the utility rises from "
            f"{before.utility:.{digits}g} to {after.utility:.{digits}g}."
        )
        title = (
            f"Moves {number} to {moves}" if after is last and number < moves else f"Move {number}"
        )
        steps.append(formation_step(now, title, caption, after.on, before.on))
    title, caption = (
        "No better move",
        f"No move raises the utility any further than {last.utility:.5g}.",
    )
    if now.counters["cut_short"]:
        title, caption = (
            "Cut short",
            f"The room is too large to try every move. The utility has reached {last.utility:.5g}.",
        )
    if len(path) > 1 and first.utility > 0:
        gain = last.utility / first.utility - 1
        caption += f" That is {gain:.1%} above greedy's, after {counted(moves, 'move')}."
    return [*steps, formation_step(now, title, caption, last.on, last.on)]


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
    return text[:1].upper() + text[1:]
