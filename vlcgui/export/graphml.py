"""The link graph, for graph tools."""

import io
from pathlib import Path

import networkx as nx
import numpy as np

from vlcgui._files import write_atomically
from vlcgui.export.provenance import provenance_json
from vlcgui.simulation.playback import Frame


def write_graphml(path: Path, frame: Frame) -> None:
    scenario, record = frame.scenario, frame.record
    graph = nx.Graph(
        provenance=provenance_json(scenario, {"scheme": frame.scheme, "slot": frame.index})
    )
    sides = (
        (
            "ap",
            scenario.ap_ids,
            [(ap.x_m, ap.y_m) for ap in scenario.aps],
            record.sent.cluster_of_ap,
        ),
        ("ue", scenario.ue_ids, record.channel.ue_position_m.tolist(), record.sent.cluster_of_ue),
    )
    for side, (kind, names, points_m, clusters) in enumerate(sides):
        for n, (name, (x_m, y_m)) in enumerate(zip(names, points_m, strict=True)):
            details = {"x_m": x_m, "y_m": y_m, "cluster": int(clusters[n])}
            graph.add_node(f"{kind}{n}", label=name, kind=kind, bipartite=side, **details)
    for ue, ap in np.argwhere(record.channel.links).tolist():
        graph.add_edge(
            f"ap{ap}",
            f"ue{ue}",
            weight=float(record.priority[ue, ap]),
            los_gain=float(record.channel.los_gain[ue, ap]),
            distance_m=float(record.channel.distance_m[ue, ap]),
        )
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    write_atomically(path, stream.getvalue())
