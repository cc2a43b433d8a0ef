"""User-centric combined transmission, the design that the paper builds on."""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._wording import listed
from vlcgui.network.formation import Formation, one_ue_each
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.steps import Step, pairs_of
from vlcgui.schemes.story import narration


def uc_ct(now: Situation) -> Formation:
    """UEs are ranked by their `worst_case` rate: the exact one depends on the choice itself."""
    link, channel, links = now.site.link, now.channel, now.channel.links
    unwanted_a2 = link.noise_a2() + (channel.reflected_a**2 * ~links).sum(axis=1)
    merit = link.rate_mbps(channel.los_a.sum(axis=1) ** 2 / unwanted_a2) / now.average_mbps
    as_numbers = links.astype(np.float32)
    rivals = as_numbers @ as_numbers.T > 0  # each covered UE counts itself: "conflicts + 1"
    is_left, crowd = links.any(axis=1), rivals.sum(axis=1)
    served, scores = np.full(links.shape[1], NONE), {}
    while is_left.any():
        score = np.where(is_left, merit / np.maximum(crowd, 1), -1)
        ue = int(score.argmax())
        served[links[ue]], scores[ue] = ue, score[ue]
        leaving = rivals[ue] & is_left
        crowd -= rivals[leaving].sum(axis=0)
        is_left &= ~leaving
    if now.story is not None:
        now.story += _steps(now, merit, int(rivals.sum() - rivals.trace()) // 2, scores, served)
    return one_ue_each(served, len(links))


def _steps(
    now: Situation, merit: Floats, conflicts: int, scores: dict[int, float], served: Ints
) -> list[Step]:
    links, chosen = now.channel.links, pairs_of(served)
    merits = np.broadcast_to(merit[:, None], links.shape)
    taken = listed((f"{now.site.ue_ids[ue]} ({score:.3g})" for ue, score in scores.items()), 5)
    return [
        Step(
            "Association",
            "Each UE asks for all the APs in its view. UEs that share an AP conflict: there are "
            f"{conflicts} such pairs.",
            pairs=now.pairs(links),
            matrices=narration.link_tables(now, "Rate / average", merits),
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
            matrices=narration.link_tables(now, "Rate / average", merits, chosen),
        ),
    ]
