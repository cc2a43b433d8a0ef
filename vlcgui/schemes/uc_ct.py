"""The scheme `uc_ct`: user-centric combined transmission, the design that the paper builds on."""

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui._wording import listed
from vlcgui.network.formation import Formation, one_ue_each
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Step, pairs_of
from vlcgui.schemes.story import narration


def uc_ct(now: Observation) -> Formation:
    """Return a formation in which each scheduled UE has all the APs in its view to itself.

    UEs that share an AP are rivals, and a weighted independent set of them is chosen greedily. The
    PF metric, rate / r̂, uses the `worst_case` rate: the exact one depends on the choice itself.
    """
    link = now.site.link
    channel = now.channel
    unwanted_a2 = link.noise_a2() + (channel.reflected_a**2 * ~channel.links).sum(axis=2)
    pf_metric = link.rate_mbps(channel.los_a.sum(axis=2) ** 2 / unwanted_a2) / now.average_mbps
    as_numbers = channel.links.astype(np.float32)
    rivals = as_numbers @ as_numbers.mT > 0  # each covered UE counts itself: "conflicts + 1"
    ue_of_ap = np.full((len(rivals), len(now.site.ap_ids)), NONE)
    scores = np.zeros(pf_metric.shape)
    turns = np.full(pf_metric.shape, NONE)
    rivals_left = rivals.sum(axis=2)
    _take_in_turn(channel.links, rivals, rivals_left, pf_metric, ue_of_ap, scores, turns)
    if now.story is not None:
        taken = {ue: scores[0, ue] for ue in turns[0].tolist() if ue != NONE}
        conflicts = int(rivals[0].sum() - rivals[0].trace()) // 2
        now.story += _steps(now[0], pf_metric[0], conflicts, taken, ue_of_ap[0])
    return one_ue_each(ue_of_ap, len(now.site.ue_ids))


@kernel_without_heap
def _take_in_turn(
    links: Bools,
    rivals: Bools,
    rivals_left: Ints,
    pf_metric: Floats,
    ue_of_ap: Ints,
    scores: Floats,
    turns: Ints,
) -> None:
    """Take the UE with the best score again and again, and write who was taken in each turn.

    A score is the PF metric over `rivals_left`, which counts the UE itself, and is 0 or less for a
    UE that is out. `rivals` is [snapshot, UE, UE].
    """
    snapshot_count, ue_count, ap_count = links.shape
    for n in range(snapshot_count):
        for turn in range(ue_count):
            best = NONE
            for ue in range(ue_count):
                if rivals_left[n, ue] > 0:
                    scores[n, ue] = pf_metric[n, ue] / rivals_left[n, ue]
                    if best == NONE or scores[n, ue] > scores[n, best]:
                        best = ue
            if best == NONE:
                break
            turns[n, turn] = best
            for ap in range(ap_count):
                if links[n, best, ap]:
                    ue_of_ap[n, ap] = best
            for leaving in range(ue_count):
                if rivals[n, best, leaving] and rivals_left[n, leaving] > 0:
                    rivals_left[n, leaving] = 0
                    for ue in range(ue_count):
                        rivals_left[n, ue] -= rivals[n, leaving, ue]


def _steps(
    now: Observation, pf_metric: Floats, conflicts: int, scores: dict[int, float], ue_of_ap: Ints
) -> list[Step]:
    """Return the steps that tell the conflicts, and the UEs taken with their `scores`."""
    links = now.channel.links
    chosen = pairs_of(ue_of_ap)
    metrics = np.broadcast_to(pf_metric[:, None], links.shape)
    taken = listed((f"{now.site.ue_ids[ue]} ({score:.3g})" for ue, score in scores.items()), 5)
    return [
        Step(
            "Association",
            "Each UE asks for all the APs in its view. UEs that share an AP conflict: there are "
            f"{conflicts} such pairs.",
            pairs=now.pairs(links),
            matrices=narration.link_tables(now, "Rate / average", metrics),
        ),
        Step(
            "Selection",
            "The UE with the highest (rate / average) / (conflicts left + 1) is taken and its "
            f"rivals drop out, again and again: {taken}.",
            pairs=chosen,
            new_pairs=chosen,
            dropped_ues=tuple(
                n for n in np.flatnonzero(links.any(axis=1)).tolist() if n not in scores
            ),
            matrices=narration.link_tables(now, "Rate / average", metrics, chosen),
        ),
    ]
