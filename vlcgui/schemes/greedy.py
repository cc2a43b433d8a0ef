"""The greedy cluster formation of Li et al., Algorithm 1."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui._wording import counted, listed, named
from vlcgui.network.formation import Formation
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.steps import Step, pairs_of
from vlcgui.schemes.story import narration


class Choice(NamedTuple):
    picked: Ints  # [AP]: its first pick, or NONE
    added: Ints  # [AP]: the UE that it added in the expansion, or NONE
    withdrawn: Bools  # [AP]: whether that addition became idle again
    ue_on: Bools


def greedy(now: Situation) -> Formation:
    choice = choose(now.priority)
    if now.story is not None:
        now.story += _steps(now, choice)
    return now.user_centric(choice.picked != NONE, choice.ue_on)


def choose(priority: Floats) -> Choice:
    ue_count, ap_count = priority.shape
    choice = Choice(
        np.empty(ap_count, np.int64),
        np.empty(ap_count, np.int64),
        np.zeros(ap_count, bool),
        np.zeros(ue_count, bool),
    )
    _fill_choice(priority, *choice)
    return choice


@kernel
def _fill_choice(
    priority: Floats, picked: Ints, added: Ints, withdrawn: Bools, ue_on: Bools
) -> None:
    ue_count, ap_count = priority.shape
    requests = np.empty(ue_count, np.int64)
    requests.fill(0)
    added.fill(NONE)
    for ap in range(ap_count):
        picked[ap] = _top_idle_ue(priority, ap, ue_on)
    for ue in picked:
        if ue != NONE:
            ue_on[ue] = True
            requests[ue] += 1
    for shared in range(ue_count):
        if requests[shared] < 2:
            continue
        found, weakest = 0, NONE
        for ap in range(ap_count):
            ue = _top_idle_ue(priority, ap, ue_on) if picked[ap] == shared else NONE
            if ue == NONE:
                continue
            added[ap], ue_on[ue] = ue, True
            found += 1
            if weakest == NONE:
                weakest = ap
            least = priority[added[weakest], weakest]
            # The lowest index wins a tie, and stays.
            if priority[ue, ap] < least or (priority[ue, ap] == least and ue > added[weakest]):
                weakest = ap
        if found == requests[shared]:  # one UE more than APs
            withdrawn[weakest], ue_on[added[weakest]] = True, False


@kernel
def _top_idle_ue(priority: Floats, ap: int, ue_on: Bools) -> int:
    best, highest = NONE, 0.0
    for ue in range(len(ue_on)):
        if priority[ue, ap] > highest and not ue_on[ue]:
            best, highest = ue, priority[ue, ap]
    return best


def _steps(now: Situation, choice: Choice) -> list[Step]:
    ap_ids, ue_ids = now.site.ap_ids, now.site.ue_ids
    picks = pairs_of(choice.picked)
    requests = np.bincount([ue for _, ue in picks], minlength=len(ue_ids))
    shared = np.flatnonzero(requests > 1).tolist()
    tables = narration.priority_tables(now, picks)
    steps = [
        narration.priorities_step(now),
        Step(
            "Initial selection",
            f"Each AP picks its UE of highest priority: "
            f"{narration.pair_list(now, picks, 'picks', now.priority)}. Picked by one AP: "
            f"{counted(int((requests == 1).sum()), 'UE')}. Picked by several: "
            f"{named(ue_ids, shared)}.",
            pairs=picks,
            new_pairs=picks,
            matrices=tables,
        ),
    ]
    if not shared:
        caption = "No UE was picked twice, so there is no tentative cluster to expand."
        return [*steps, Step("Tentative clusters", caption, pairs=picks, matrices=tables)]

    of_ue = np.full(len(ue_ids), NONE)
    of_ue[shared] = range(len(shared))
    of_ap = np.where(choice.picked != NONE, of_ue[choice.picked], NONE)
    sharers = (
        f"{named(ap_ids, np.flatnonzero(choice.picked == ue))} share {ue_ids[ue]}" for ue in shared
    )
    steps.append(
        Step(
            "Tentative clusters",
            f"APs that picked the same UE have room for more: {listed(sharers, 4, '; ')}.",
            pairs=picks,
            new_pairs=tuple((ap, ue) for ap, ue in picks if ue in shared),
            clusters=(of_ap, of_ue),
            matrices=tables,
        )
    )
    return [*steps, _expansion_step(now, choice, of_ap, of_ue.copy())]


def _expansion_step(now: Situation, choice: Choice, of_ap: Ints, of_ue: Ints) -> Step:
    additions = pairs_of(choice.added)
    kept = tuple((ap, ue) for ap, ue in additions if not choice.withdrawn[ap])
    for ap, ue in kept:
        of_ue[ue] = of_ap[ap]
    caption = "None of these APs has an idle UE left in view."
    if additions:
        caption = (
            "Each of these APs adds its best idle UE: "
            f"{narration.pair_list(now, additions, 'adds', now.priority)}."
        )
    withdrawn = [(ap, ue) for ap, ue in additions if choice.withdrawn[ap]]
    if withdrawn:
        drops = narration.pair_list(now, withdrawn, "drops", now.priority)
        caption += f" Where UEs then outnumber APs, the lowest goes: {drops}."
    pairs = pairs_of(choice.picked) + kept
    return Step(
        "Expansion",
        caption,
        pairs=pairs,
        new_pairs=kept,
        dropped_ues=tuple(ue for _, ue in withdrawn if not choice.ue_on[ue]),
        clusters=(of_ap, of_ue),
        matrices=narration.priority_tables(now, pairs),
    )
