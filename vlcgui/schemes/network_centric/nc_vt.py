"""Network-centric vectored transmission: fixed merged cells, with zero-forcing inside each."""

import numpy as np

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import associate, selection_step
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.matching import match, matched_ues
from vlcgui.schemes.steps import pairs_of


def nc_vt(now: Observation) -> Formation:
    """Return the formation in which a maximum weighted matching picks each cell's UEs.

    All of the cell's APs that those UEs see then zero-force together.
    """
    cells = associate(now, now.site.cell_of_ap)
    together = cells.together
    ue_of_ap = match(now.priority * together)
    if now.story is not None:
        rule = "Inside each cell, the heaviest matching on the priorities picks the UEs"
        pairs = pairs_of(ue_of_ap[0])
        now.story.append(selection_step(now[0], rule, pairs, "Priority ω", now.priority[0]))
    return Formation(
        links=now.channel.links & together,
        ap_on=np.ones(ue_of_ap.shape, bool),
        ue_on=matched_ues(ue_of_ap, len(now.site.ue_ids)),
        same_cell=together,
        idle_streams=cells.idle_streams,
    )
