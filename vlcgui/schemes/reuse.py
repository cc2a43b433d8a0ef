"""Frequency reuse: every AP is a cell of its own, on one band (UFR) or on two (FR-2)."""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.sinr import rate_mbps, solo_sinr
from vlcgui.network.transmission import Transmission, combined
from vlcgui.schemes import narration
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.story import Step, counted, pairs_of


def ufr(now: Situation) -> Transmission:
    return _serve(now, np.zeros(len(now.site.ap_ids), np.int64), 1)


def fr2(now: Situation) -> Transmission:
    return _serve(now, now.site.band_of_ap, 2)


def _serve(now: Situation, band_of_ap: Ints, band_count: int) -> Transmission:
    link, channel = now.site.scenario.link, now.channel
    ue_count, ap_count = channel.links.shape
    idle_streams = link.idle_aps == "transmit"
    strongest = channel.los_a.argmax(axis=1)
    ap_of_ue = np.where(channel.links.any(axis=1), strongest, NONE)
    on = np.full(ap_count, float(idle_streams))
    on[ap_of_ue[ap_of_ue != NONE]] = 1
    sinr = solo_sinr(link, channel, strongest, band_of_ap, band_count, on)
    merit = rate_mbps(link, band_count, sinr) / now.average_mbps
    served = best_of_each(ap_of_ue, merit, ap_count)
    if now.story is not None:
        now.story += _steps(now, ap_of_ue, merit, served, band_count)
    return combined(served, ue_count, band_of_ap, band_count, idle_streams)


@kernel
def best_of_each(cell_of_ue: Ints, merit: Floats, cell_count: int) -> Ints:
    """Each cell's UE of the highest merit, or NONE."""
    best = np.empty(cell_count, np.int64)
    best.fill(NONE)
    for ue in range(len(cell_of_ue)):
        cell = cell_of_ue[ue]
        if cell != NONE and (best[cell] == NONE or merit[ue] > merit[best[cell]]):
            best[cell] = ue
    return best


def _steps(
    now: Situation, ap_of_ue: Ints, merit: Floats, served: Ints, band_count: int
) -> list[Step]:
    joined = tuple((ap, ue) for ue, ap in pairs_of(ap_of_ue))
    chosen = pairs_of(served)
    merits = np.where(ap_of_ue[:, None] == np.arange(len(served)), merit[:, None], np.nan)
    bands = "All share one band." if band_count == 1 else "Each AP has one of two half-bands."
    return [
        Step(
            "Association",
            f"Each UE joins the AP that it hears best: {counted(len(joined), 'UE')} at "
            f"{len(chosen)} of {counted(len(served), 'AP')}. {bands}",
            pairs=joined,
            new_pairs=joined,
            matrices=narration.link_tables(now, "Signal (µA)", now.channel.los_a * 1e6, joined),
        ),
        Step(
            "Selection",
            "Each AP serves its UE with the highest ratio of rate to average rate: "
            f"{narration.pair_list(now, chosen, 'serves', merits)}.",
            pairs=chosen,
            new_pairs=chosen,
            matrices=narration.link_tables(now, "Rate / average", merits, chosen),
        ),
    ]
