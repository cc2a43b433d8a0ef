"""Arrays for NumPy and MATLAB, and the link graph for graph tools."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import scipy.io

from vlcgui._files import write_atomically
from vlcgui.export.provenance import provenance_json
from vlcgui.simulation.metrics import SchemeResult
from vlcgui.simulation.playback import Frame


def write_arrays(path: Path, frame: Frame, results: Mapping[str, SchemeResult]) -> None:
    """One slot's channel and precoder, and every scheme's throughputs, as .npz or .mat."""
    scenario, record = frame.scenario, frame.record
    text_type = object if path.suffix.lower() == ".mat" else str  # a cell array, not padded rows
    arrays: dict[str, Any] = {
        "provenance": provenance_json(scenario, {"scheme": frame.scheme, "slot": frame.index}),
        "ap_ids": np.array(scenario.ap_ids, text_type),
        "ue_ids": np.array(scenario.ue_ids, text_type),
        "schemes": np.array(list(results), text_type),
        "ue_position_m": record.channel.ue_position_m,
        "los": record.channel.los_gain,
        "reflected": record.channel.reflected_gain,
        "precoder": record.sent.precoder,
        "sinr": record.received.sinr,
        "rate_mbps": record.received.rate_mbps,
        "throughput_mbps": np.array([each.snapshot_throughput_mbps for each in results.values()]),
    }
    stream = io.BytesIO()
    if text_type is object:
        scipy.io.savemat(stream, arrays, do_compression=True)
    else:
        np.savez_compressed(stream, **arrays)
    write_atomically(path, stream.getvalue())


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
