"""Fixed merged cells, with zero-forcing inside each."""

import numpy as np

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import associate, selection_step
from vlcgui.schemes.protocol import Situation, mask_of
from vlcgui.schemes.search.matching import match


def nc_vt(now: Situation) -> Formation:
    """Matching picks each cell's UEs. All of its APs that they see then zero-force together."""
    cells, links = associate(now, now.site.cell_of_ap), now.channel.links
    together = cells.together
    ues, aps = match(now.priority * together)
    if now.story is not None:
        pairs = tuple(sorted(zip(aps.tolist(), ues.tolist(), strict=True)))
        rule = "Inside each cell, the heaviest matching on the priorities picks the UEs"
        now.story.append(selection_step(now, rule, pairs, "Priority ω", now.priority))
    all_aps, ue_on = np.ones(links.shape[1], bool), mask_of(ues, len(links))
    return Formation(links & together, all_aps, ue_on, together, idle_streams=cells.idle_streams)
