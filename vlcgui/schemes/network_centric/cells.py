"""What the network-centric schemes share: UEs join fixed cells, and each cell picks one."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._kernel import kernel_without_heap
from vlcgui._wording import counted
from vlcgui.network.formation import Formation, one_ue_each
from vlcgui.network.handover import Hysteresis, next_cells, unattached
from vlcgui.network.precoding.transmission import Transmission, bands_of
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.steps import Pair, Step
from vlcgui.schemes.story import narration


class Association(NamedTuple):
    """The fixed cell of each AP, and the cell that each UE has joined."""

    of_ap: Ints  # [AP]
    of_ue: Ints  # [snapshot, UE]; NONE for a UE that no cell can serve now
    idle_streams: bool  # whether an AP with nobody to serve still sends a stream

    @property
    def together(self) -> Bools:
        """Whether a UE and an AP are in one cell, [snapshot, UE, AP]."""
        return self.of_ue[..., None] == self.of_ap


def serve_one_each(now: Observation, cell_of_ap: Ints, bands: Ints | None = None) -> Formation:
    """Return the formation in which each cell serves its UE of highest PF metric, rate / r̂.

    All APs of the cell send that UE's signal. `bands` has each AP's half-band, if there are two.
    """
    cells = associate(now, cell_of_ap)
    pf_metric = _rate_if_served_mbps(now, cells, bands) / now.average_mbps
    ue_of_cell = np.full((len(pf_metric), len(cell_of_ap)), NONE)
    _fill_best_of_each(cells.of_ue, pf_metric, ue_of_cell)
    ue_of_ap = ue_of_cell.take(cell_of_ap, axis=1)
    formation = one_ue_each(ue_of_ap, len(now.site.ue_ids), bands, cells.idle_streams)
    if now.story is not None:
        told = now[0]
        pairs = told.pairs(told.channel.links & formation.links[0])
        rule = "Each cell serves its UE with the highest ratio of rate to average rate"
        metrics = np.where(cells.together[0], pf_metric[0, :, None], np.nan)
        now.story.append(selection_step(told, rule, pairs, "Rate / average", metrics))
    return formation


def _rate_if_served_mbps(now: Observation, cells: Association, bands: Ints | None) -> Floats:
    """Return the rate [snapshot, UE] that each UE would get if its cell picked it.

    It is known beforehand: each cell with a UE sends one stream, whoever that is for.
    """
    shape = (len(cells.of_ue), len(cells.of_ap))
    cluster_of_cell = np.full(shape, NONE)
    weights = np.zeros((*shape, len(cells.of_ap), 1))
    _fill_stream_of_each_cell(cells.of_ap, cells.of_ue, cluster_of_cell, weights)
    band_of_ap, band_count = bands_of(bands, len(cells.of_ap))
    by_cell = Transmission(
        cluster_of_ap=cluster_of_cell.take(cells.of_ap, axis=1),
        cluster_of_ue=cluster_of_cell,
        stream_weights=weights,
        band_of_ap=band_of_ap,
        band_count=band_count,
        idle_streams=cells.idle_streams,
    )
    link = now.site.link
    return link.rate_mbps(link.sinr(now.channel, by_cell, cells.of_ue), band_count)


def associate(now: Observation, cell_of_ap: Ints) -> Association:
    """Return the cells that the UEs are in, after any handovers.

    An observation without them is of a first slot, in which each UE joins the strongest.
    """
    cell_of_ue = now.cell_of_ue
    if cell_of_ue is None:
        newcomers = unattached(now.average_mbps.shape)
        _, cell_of_ue = next_cells(newcomers, now.channel.los_a, cell_of_ap, Hysteresis(0, 0))
    cells = Association(cell_of_ap, cell_of_ue, now.site.scenario.link.idle_aps == "transmit")
    if now.story is not None:
        now.story.append(_association_step(now[0], cells._replace(of_ue=cell_of_ue[0])))
    return cells


def _association_step(now: Observation, cells: Association) -> Step:
    """Return the step that tells which cell each UE of one snapshot has joined."""
    pairs = now.pairs(now.channel.links & cells.together)
    count = len(set(cells.of_ap.tolist()))
    is_merged = count < len(cells.of_ap)
    link = now.site.scenario.link
    rule = "joins the cell whose direct light is strongest"
    if link.handover_margin_db or link.handover_trigger_ms:
        rule = "stays in its cell until another has been stronger for a while"
    caption = (
        f"{'The APs are merged into fixed cells' if is_merged else 'Every AP is a cell'}. Each "
        f"UE {rule}: "
        f"{counted(int((cells.of_ue != NONE).sum()), 'UE')} in "
        f"{len(set(cells.of_ue.tolist()) - {NONE})} of {counted(count, 'cell')}."
    )
    tables = narration.link_tables(now, "Signal (µA)", now.channel.los_a * 1e6, pairs)
    clusters = (cells.of_ap, cells.of_ue)
    return Step("Association", caption, pairs=pairs, clusters=clusters, matrices=tables)


def selection_step(
    now: Observation, rule: str, pairs: tuple[Pair, ...], title: str, values: Floats
) -> Step:
    """Return the step that tells who is served by that rule, with a table of `values` [UE, AP]."""
    caption = f"{rule}: {narration.pair_list(now, pairs, 'serves', values)}."
    tables = narration.link_tables(now, title, values, pairs)
    return Step("Selection", caption, pairs=pairs, new_pairs=pairs, matrices=tables)


@kernel_without_heap
def _fill_stream_of_each_cell(
    cell_of_ap: Ints, cell_of_ue: Ints, cluster_of_cell: Ints, weights: Floats
) -> None:
    """Make each cell that has a UE a cluster, whose APs all send one stream at full power."""
    for n in range(len(cell_of_ue)):
        for ue in range(cell_of_ue.shape[1]):
            if cell_of_ue[n, ue] != NONE:
                cluster_of_cell[n, cell_of_ue[n, ue]] = cell_of_ue[n, ue]
        for ap in range(len(cell_of_ap)):
            weights[n, cell_of_ap[ap], ap, 0] = cluster_of_cell[n, cell_of_ap[ap]] != NONE


@kernel_without_heap
def _fill_best_of_each(cell_of_ue: Ints, pf_metric: Floats, ue_of_cell: Ints) -> None:
    """Write each cell's UE of highest PF metric. The lowest index wins a tie."""
    for n in range(len(cell_of_ue)):
        for ue in range(cell_of_ue.shape[1]):
            cell = cell_of_ue[n, ue]
            if cell == NONE:
                continue
            rival = ue_of_cell[n, cell]
            if rival == NONE or pf_metric[n, ue] > pf_metric[n, rival]:
                ue_of_cell[n, cell] = ue
