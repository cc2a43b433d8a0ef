"""UEs join fixed cells, and each cell picks one of them."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui._wording import counted
from vlcgui.network.formation import Formation, one_ue_each
from vlcgui.network.precoding.transmission import Transmission, bands_of
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.steps import Pair, Step
from vlcgui.schemes.story import narration


class Cells(NamedTuple):
    of_ap: Ints
    of_ue: Ints  # NONE for a UE that sees no AP
    idle_streams: bool

    @property
    def together(self) -> Bools:
        """[UE, AP]: whether the two are in one cell."""
        return self.of_ue[:, None] == self.of_ap


def serve_one_each(now: Situation, cell_of_ap: Ints, bands: Ints | None = None) -> Formation:
    """Each cell sends the signal of its UE with the largest rate / r̂ from all of its APs."""
    cells = associate(now, cell_of_ap)
    merit = _rate_if_served_mbps(now, cells, bands) / now.average_mbps
    served = _best_of_each(cells.of_ue, merit, len(cell_of_ap))[cell_of_ap]
    if now.story is not None:
        pairs = now.pairs(now.channel.links & (np.arange(len(merit))[:, None] == served))
        rule = "Each cell serves its UE with the highest ratio of rate to average rate"
        merits = np.where(cells.together, merit[:, None], np.nan)
        now.story.append(selection_step(now, rule, pairs, "Rate / average", merits))
    return one_ue_each(served, len(merit), bands, cells.idle_streams)


def _rate_if_served_mbps(now: Situation, cells: Cells, bands: Ints | None) -> Floats:
    """It is known beforehand: each cell with a UE sends one stream, whoever that is for."""
    ap_count, link = len(cells.of_ap), now.site.link
    cluster_of_ap, precoder = np.empty(ap_count, np.int64), np.zeros((ap_count, ap_count))
    _fill_stream_of_each_cell(cells.of_ap, cells.of_ue, cluster_of_ap, precoder)
    by_cell = Transmission(
        cluster_of_ap, cells.of_ue, precoder, *bands_of(bands, ap_count), cells.idle_streams
    )
    return link.rate_mbps(link.sinr(now.channel, by_cell, cells.of_ue), by_cell.band_count)


def associate(now: Situation, cell_of_ap: Ints) -> Cells:
    los_a = now.channel.los_a
    idle_streams = now.site.scenario.link.idle_aps == "transmit"
    cells = Cells(cell_of_ap, _strongest_cells(los_a, cell_of_ap), idle_streams)
    if now.story is not None:
        pairs = now.pairs(now.channel.links & cells.together)
        count, is_merged = len(set(cell_of_ap.tolist())), len(set(cell_of_ap)) < len(cell_of_ap)
        caption = (
            f"{'The APs are merged into fixed cells' if is_merged else 'Every AP is a cell'}. Each "
            f"UE joins the cell whose direct light is strongest: "
            f"{counted(int((cells.of_ue != NONE).sum()), 'UE')} in "
            f"{len(set(cells.of_ue.tolist()) - {NONE})} of {counted(count, 'cell')}."
        )
        tables = narration.link_tables(now, "Signal (µA)", los_a * 1e6, pairs)
        clusters = (cells.of_ap, cells.of_ue)
        now.story.append(
            Step("Association", caption, pairs=pairs, clusters=clusters, matrices=tables)
        )
    return cells


def selection_step(
    now: Situation, rule: str, pairs: tuple[Pair, ...], title: str, values: Floats
) -> Step:
    caption = f"{rule}: {narration.pair_list(now, pairs, 'serves', values)}."
    tables = narration.link_tables(now, title, values, pairs)
    return Step("Selection", caption, pairs=pairs, new_pairs=pairs, matrices=tables)


@kernel
def _strongest_cells(los_a: Floats, cell_of_ap: Ints) -> Ints:
    cell_of_ue, heard = np.empty(len(los_a), np.int64), np.empty(len(cell_of_ap))
    for ue in range(len(los_a)):
        heard.fill(0.0)
        for ap in range(len(cell_of_ap)):
            heard[cell_of_ap[ap]] += los_a[ue, ap]
        cell_of_ue[ue], most = NONE, 0.0
        for cell in range(len(heard)):
            if heard[cell] > most:
                cell_of_ue[ue], most = cell, heard[cell]
    return cell_of_ue


@kernel
def _fill_stream_of_each_cell(
    cell_of_ap: Ints, cell_of_ue: Ints, cluster_of_ap: Ints, precoder: Floats
) -> None:
    cluster_of_ap.fill(NONE)
    for ap, cell in enumerate(cell_of_ap):
        for joined in cell_of_ue:
            if joined == cell:
                cluster_of_ap[ap], precoder[ap, cell] = cell, 1.0
                break


@kernel
def _best_of_each(cell_of_ue: Ints, merit: Floats, cell_count: int) -> Ints:
    best = np.empty(cell_count, np.int64)
    best.fill(NONE)
    for ue in range(len(cell_of_ue)):
        cell = cell_of_ue[ue]
        if cell != NONE and (best[cell] == NONE or merit[ue] > merit[best[cell]]):
            best[cell] = ue
    return best
