"""The scheme `refined`, our own: greedy's formation, improved by local search on the utility."""

import itertools
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools
from vlcgui._checkpoint import checkpoint
from vlcgui._wording import counted, listed
from vlcgui.network.formation import Formation
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.schemes.greedy import choose
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.effort import Effort, effort_of, refined_limit
from vlcgui.schemes.search.local_search.climbing import Solution
from vlcgui.schemes.search.local_search.improvement import improve
from vlcgui.schemes.search.utility import as_searched, objective_of, utility_name, utility_of
from vlcgui.schemes.steps import Step
from vlcgui.schemes.story.narration import formation_step

_MOST_MOVES_TOLD = 60  # the rest share one step, so that the story stays short enough to follow


class Refined(NamedTuple):
    """The result of the local search in each snapshot."""

    on: Bools  # [snapshot, device]: the APs, and then the UEs
    paths: list[list[Solution]]  # for each snapshot, from greedy's formation to the last
    is_cut_short: Bools  # [snapshot]: by the limit on its effort


def refined(now: Observation) -> Formation:
    """Return greedy's formation after local search, and count where that was cut short."""
    limit = refined_limit(*now.channel.links.shape[1:])
    found = refine(now, [effort_of(limit) for _ in now.snapshot])
    now.counters["cut_short"] = found.is_cut_short.astype(np.int64)
    if now.story is not None:
        now.story += _steps(now[0], found.paths[0])
    return formation_of(now, found.on)


def refine(now: Observation, efforts: list[Effort]) -> Refined:
    """Improve on greedy in each snapshot, for as long as that snapshot's effort lasts."""
    choice = choose(now.priority)
    first_on = np.hstack([choice.picked != NONE, choice.ue_on])
    first = as_searched(now, formation_of(now, first_on))
    first_utility = utility_of(now, first)
    objective = objective_of(now)
    paths = []
    is_cut_short = np.zeros(len(efforts), bool)
    for n, start in enumerate(map(Solution, devices_on(first), first_utility.tolist())):
        checkpoint()
        problem = objective.of_snapshot(n)
        path, is_cut_short[n] = improve(problem, now.channel.links[n], start, efforts[n])
        paths.append(path)
    is_better = np.array([len(path) > 1 for path in paths])
    last_on = np.array([path[-1].on for path in paths])
    if is_better.any():  # the climb's quick arithmetic can misjudge a nearly singular cluster
        is_better &= utility_of(now, as_searched(now, formation_of(now, last_on))) > first_utility
    return Refined(
        on=np.where(is_better[:, None], last_on, first_on),
        paths=[path if is_better[n] else path[:1] for n, path in enumerate(paths)],
        is_cut_short=is_cut_short,
    )


def formation_of(now: Observation, on: Bools) -> Formation:
    """Return the user-centric formation of the devices `on` [snapshot, device], APs first."""
    ap_count = len(now.site.ap_ids)
    return now.user_centric(on[:, :ap_count].copy(), on[:, ap_count:].copy())


def devices_on(sent: Transmission) -> Bools:
    """Return which devices are in a cluster, [snapshot, device], with the APs first."""
    return np.concatenate((sent.cluster_of_ap, sent.cluster_of_ue), axis=-1) != NONE


def _steps(now: Observation, path: list[Solution]) -> list[Step]:
    """Return the steps that tell the start, each move, and why the search ended."""
    first = path[0]
    last = path[-1]
    moves = len(path) - 1
    told = [*path[:_MOST_MOVES_TOLD], last] if moves > _MOST_MOVES_TOLD else path
    caption = (
        f"The search starts from greedy's formation, whose {utility_name(now)} (the sum of rate / "
        f"average after ZF) is {first.utility:.5g}."
    )
    steps = [formation_step(now, "Greedy's start", caption, first.on, first.on)]
    for number, (before, after) in enumerate(itertools.pairwise(told), start=1):
        digits = _digits_to_tell_apart(before.utility, after.utility)
        caption = (
            f"{_describe(now, before.on, after.on)}. That gains "
            f"{after.utility - before.utility:.3g}: the utility rises from "
            f"{before.utility:.{digits}g} to {after.utility:.{digits}g}."
        )
        title = (
            f"Moves {number} to {moves}" if after is last and number < moves else f"Move {number}"
        )
        steps.append(formation_step(now, title, caption, after.on, before.on))
    title = "No better move"
    caption = f"No move raises the utility any further than {last.utility:.5g}."
    if now.counters["cut_short"]:
        title = "Cut short"
        caption = (
            f"The room is too large to try every move. The utility has reached {last.utility:.5g}."
        )
    if len(path) > 1 and first.utility > 0:
        gain = last.utility / first.utility - 1
        caption += f" That is {gain:.1%} above greedy's, after {counted(moves, 'move')}."
    return [*steps, formation_step(now, title, caption, last.on, last.on)]


def _digits_to_tell_apart(one: float, other: float) -> int:
    """Return the fewest significant digits, from 5 to a float's 17, at which two numbers differ."""
    return next((n for n in range(5, 17) if f"{one:.{n}g}" != f"{other:.{n}g}"), 17)


def _describe(now: Observation, before: Bools, after: Bools) -> str:
    """Return a move in words, such as "Drop U1, add U2"."""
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
