"""The bipartite link graph of one slot, as a networkx graph."""

from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    import networkx


def link_graph(
    scenario: Scenario, ue_position_m: Floats, links: Bools, gain: Floats, priority: Floats
) -> "networkx.Graph":
    """Return the graph of one snapshot's links [UE, AP]. Its nodes are the APs, and then the UEs.

    A UE that has an AP's id gets a prime after it, since two nodes cannot have one name.
    """
    import networkx

    graph = networkx.Graph()
    for index, lamp in enumerate(scenario.aps):
        graph.add_node(lamp.id, bipartite=0, index=index, x_m=lamp.x_m, y_m=lamp.y_m)
    ap_ids = scenario.ap_ids
    taken = {*ap_ids, *scenario.ue_ids}
    for index, name in enumerate(scenario.ue_ids):
        if name in graph:
            while name in taken:
                name += "′"
            taken.add(name)
        x_m, y_m = ue_position_m[index].tolist()
        graph.add_node(name, bipartite=1, index=index, x_m=x_m, y_m=y_m)
        for ap in np.flatnonzero(links[index]).tolist():
            link = (index, ap)
            graph.add_edge(ap_ids[ap], name, gain=gain.item(link), priority=priority.item(link))
    return graph
