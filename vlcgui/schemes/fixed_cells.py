"""The network-centric schemes: cells are fixed, and UEs join them.

Under `ufr` and `fr2` every AP is a cell. Under `nc_ct` and `nc_vt` neighbours are merged.
"""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.network.graph import label_components
from vlcgui.network.sinr import noise_a2, rate_mbps
from vlcgui.network.transmission import Transmission, combined, zero_forced
from vlcgui.schemes import narration
from vlcgui.schemes.mwm import match
from vlcgui.schemes.protocol import Situation, mask_of
from vlcgui.schemes.story import Pair, Step, counted, pairs_where


class _Cells(NamedTuple):
    of_ap: Ints
    of_ue: Ints  # NONE for a UE that sees no AP
    idle_streams: bool

    @property
    def together(self) -> Bools:
        """[UE, AP]: whether the two are in one cell."""
        return self.of_ue[:, None] == self.of_ap


def ufr(now: Situation) -> Transmission:
    return _serve_one_each(now, np.arange(len(now.site.ap_ids)))


def fr2(now: Situation) -> Transmission:
    return _serve_one_each(now, np.arange(len(now.site.ap_ids)), now.site.band_of_ap)


def nc_ct(now: Situation) -> Transmission:
    return _serve_one_each(now, now.site.cell_of_ap)


def nc_vt(now: Situation) -> Transmission:
    """Matching picks each cell's UEs. All of its APs that they see then zero-force together."""
    cells, links = _associate(now, now.site.cell_of_ap), now.channel.links
    together = cells.together
    ues, aps = match(now.priority * together)
    if now.story is not None:
        pairs = tuple(sorted(zip(aps.tolist(), ues.tolist(), strict=True)))
        rule = "Inside each cell, the heaviest matching on the priorities picks the UEs"
        now.story.append(_selection_step(now, rule, pairs, "Priority ω", now.priority))

    def form_clusters(ue_on: Bools) -> tuple[Ints, Ints]:
        return label_components(together, (links & together)[ue_on].sum(axis=0) > 0, ue_on)

    ue_on = mask_of(ues.tolist(), len(links))
    return zero_forced(now.channel, now.priority, ue_on, form_clusters, cells.idle_streams)


def _serve_one_each(now: Situation, cell_of_ap: Ints, bands: Ints | None = None) -> Transmission:
    """Each cell sends the signal of its UE with the largest rate / r̂ from all of its APs."""
    link, channel = now.site.scenario.link, now.channel
    cells = _associate(now, cell_of_ap)
    band_count, band_of_ap = (1, np.zeros_like(cell_of_ap)) if bands is None else (2, bands)
    sinr, noise = np.zeros(len(cells.of_ue)), noise_a2(link, band_count)
    exact = link.interference == "exact"
    _fill_sinr_if_served(channel.los_a, channel.reflected_a, *cells, band_of_ap, exact, noise, sinr)
    merit = rate_mbps(link, band_count, sinr) / now.average_mbps
    served = _best_of_each(cells.of_ue, merit, len(cell_of_ap))[cell_of_ap]
    if now.story is not None:
        pairs = pairs_where(channel.links & (np.arange(len(merit))[:, None] == served))
        rule = "Each cell serves its UE with the highest ratio of rate to average rate"
        merits = np.where(cells.together, merit[:, None], np.nan)
        now.story.append(_selection_step(now, rule, pairs, "Rate / average", merits))
    return combined(served, len(merit), band_of_ap, band_count, cells.idle_streams)


def _associate(now: Situation, cell_of_ap: Ints) -> _Cells:
    los_a = now.channel.los_a
    idle_streams = now.site.scenario.link.idle_aps == "transmit"
    cells = _Cells(cell_of_ap, _strongest_cells(los_a, cell_of_ap), idle_streams)
    if now.story is not None:
        pairs = pairs_where(now.channel.links & cells.together)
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


def _selection_step(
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
def _fill_sinr_if_served(
    los_a: Floats,
    reflected_a: Floats,
    cell_of_ap: Ints,
    cell_of_ue: Ints,
    idle_streams: bool,
    band_of_ap: Ints,
    exact: bool,
    noise: float,
    sinr: Floats,
) -> None:
    """It is known beforehand, because it does not depend on whom the other cells serve."""
    ap_count = len(cell_of_ap)
    is_busy, heard, band = np.empty(ap_count, np.bool_), np.empty(ap_count), 0
    is_busy.fill(False)
    for cell in cell_of_ue:
        if cell != NONE:
            is_busy[cell] = True
    for ue in range(len(cell_of_ue)):
        own = cell_of_ue[ue]
        if own == NONE:
            continue
        for ap in range(ap_count):
            band = band_of_ap[ap] if cell_of_ap[ap] == own else band
        heard.fill(0.0)  # by cell: the streams that add up in amplitude
        unwanted = noise
        for ap in range(ap_count):
            cell, direct, echo = cell_of_ap[ap], los_a[ue, ap], reflected_a[ue, ap]
            if cell == own or (exact and is_busy[cell] and band_of_ap[ap] == band):
                heard[cell] += direct + echo * exact
            elif band_of_ap[ap] == band:
                sends = is_busy[cell] or idle_streams
                unwanted += (direct * sends + echo * (sends or not exact)) ** 2
        for cell in range(ap_count):
            unwanted += heard[cell] ** 2 * (cell != own)
        sinr[ue] = heard[own] ** 2 / unwanted


@kernel
def _best_of_each(cell_of_ue: Ints, merit: Floats, cell_count: int) -> Ints:
    best = np.empty(cell_count, np.int64)
    best.fill(NONE)
    for ue in range(len(cell_of_ue)):
        cell = cell_of_ue[ue]
        if cell != NONE and (best[cell] == NONE or merit[ue] > merit[best[cell]]):
            best[cell] = ue
    return best
