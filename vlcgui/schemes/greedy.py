"""The scheme `greedy`: the cluster formation of Li et al., Algorithm 1.

Each AP picks its UE of highest priority. APs that pick the same UE form a tentative cluster, which
is then expanded: each of them adds its best UE that is still idle.
"""

from dataclasses import dataclass

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._batch import Batched
from vlcgui._kernel import kernel_without_heap
from vlcgui._wording import counted, listed, named
from vlcgui.network.formation import Formation
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Step, pairs_of
from vlcgui.schemes.story import narration


@dataclass(eq=False)
class GreedyPicks(Batched):
    """The UEs that the APs have picked and added, and those that end up scheduled."""

    picked: Ints  # [snapshot, AP]: its first pick, or NONE
    added: Ints  # [snapshot, AP]: the UE that it added in the expansion, or NONE
    withdrawn: Bools  # [snapshot, AP]: whether that addition became idle again
    ue_on: Bools  # [snapshot, UE]


def greedy(now: Observation) -> Formation:
    """Return the formation of Algorithm 1, in which every AP with a UE in view is active."""
    choice = choose(now.priority)
    if now.story is not None:
        now.story += _steps(now[0], choice[0])
    return now.user_centric(choice.picked != NONE, choice.ue_on)


def choose(priority: Floats) -> GreedyPicks:
    """Run the algorithm on the priorities [snapshot, UE, AP], which are 0 without a link."""
    snapshot_count, ue_count, ap_count = priority.shape
    picked = np.empty((snapshot_count, ap_count), np.int64)
    added = np.empty_like(picked)
    withdrawn = np.zeros(picked.shape, bool)
    ue_on = np.zeros((snapshot_count, ue_count), bool)
    requests = np.zeros(ue_on.shape, np.int64)
    _fill_choice(priority, picked, added, withdrawn, ue_on, requests, np.empty(ap_count))
    return GreedyPicks(picked=picked, added=added, withdrawn=withdrawn, ue_on=ue_on)


@kernel_without_heap
def _fill_choice(
    priority: Floats,
    picked: Ints,
    added: Ints,
    withdrawn: Bools,
    ue_on: Bools,
    requests: Ints,
    highest: Floats,
) -> None:
    """Make the initial selection, and expand the tentative clusters in the order of their UEs.

    `requests` [snapshot, UE] counts the APs that pick a UE, and `highest` [AP] is scratch space.
    """
    snapshot_count, ue_count, ap_count = priority.shape
    for n in range(snapshot_count):
        for ap in range(ap_count):
            picked[n, ap] = NONE
            added[n, ap] = NONE
            highest[ap] = 0.0
        for ue in range(ue_count):  # all APs look at one UE at a time, as the rows lie in memory
            for ap in range(ap_count):
                picked[n, ap] = ue if priority[n, ue, ap] > highest[ap] else picked[n, ap]
                highest[ap] = max(highest[ap], priority[n, ue, ap])
        for ap in range(ap_count):
            if picked[n, ap] != NONE:
                ue_on[n, picked[n, ap]] = True
                requests[n, picked[n, ap]] += 1
        for shared in range(ue_count):
            if requests[n, shared] > 1:
                _expand(priority[n], shared, picked[n], added[n], withdrawn[n], ue_on[n])


@kernel_without_heap
def _expand(
    priority: Floats, shared: int, picked: Ints, added: Ints, withdrawn: Bools, ue_on: Bools
) -> None:
    """Let each AP that picked the shared UE add its best idle one.

    If all of them find one, the addition of lowest priority is withdrawn.
    """
    weakest = NONE
    is_overfull = True  # if all of them find one, there is one UE more than there are APs
    for ap in range(len(picked)):
        if picked[ap] != shared:
            continue
        ue = _top_idle_ue(priority, ap, ue_on)
        if ue == NONE:
            is_overfull = False
            continue
        added[ap] = ue
        ue_on[ue] = True
        if weakest == NONE:
            weakest = ap
        least = priority[added[weakest], weakest]
        # The lowest index wins a tie, and stays.
        if priority[ue, ap] < least or (priority[ue, ap] == least and ue > added[weakest]):
            weakest = ap
    if is_overfull:
        withdrawn[weakest] = True
        ue_on[added[weakest]] = False


@kernel_without_heap
def _top_idle_ue(priority: Floats, ap: int, ue_on: Bools) -> int:
    """Return the AP's unscheduled UE of highest priority, or NONE if it sees none."""
    best = NONE
    highest = 0.0
    for ue in range(len(ue_on)):
        is_higher = (priority[ue, ap] > highest) & (not ue_on[ue])
        best = ue if is_higher else best
        highest = priority[ue, ap] if is_higher else highest
    return best


def _steps(now: Observation, choice: GreedyPicks) -> list[Step]:
    """Return the steps that tell the priorities, the picks, and the tentative clusters' growth."""
    ap_ids = now.site.ap_ids
    ue_ids = now.site.ue_ids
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


def _expansion_step(now: Observation, choice: GreedyPicks, of_ap: Ints, of_ue: Ints) -> Step:
    """Return the step that tells the additions, and give them their clusters in `of_ue`."""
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
