"""The link graph as GraphML, for graph tools.

It is written link by link, since a dense graph would take gigabytes as an XML tree.
"""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vlcgui._checkpoint import doing
from vlcgui._files import replacing
from vlcgui.export.markup import escaped
from vlcgui.export.provenance import method_in, provenance_json
from vlcgui.export.tables import with_checkpoints
from vlcgui.simulation.playback import Frame

_KEYS = {
    "graph": {"provenance": "string"},
    "node": {
        "label": "string",
        "kind": "string",
        "bipartite": "long",
        "x_m": "double",
        "y_m": "double",
        "cluster": "long",
    },
    "edge": {"weight": "double", "los_gain": "double", "distance_m": "double"},
}


def write_graphml(path: Path, frame: Frame) -> None:
    lines = itertools.chain(_head(frame), _nodes(frame), _edges(frame), ["</graph>\n</graphml>\n"])
    with doing(f"Writing {path.name}"), replacing(path) as stream:
        for chunk in with_checkpoints(lines):
            stream.write("".join(chunk).encode())


def _head(frame: Frame) -> Iterator[str]:
    """Yield the start of the file, which declares the attributes and holds the provenance."""
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, keys in _KEYS.items():
        for name, kind in keys.items():
            yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    origin = provenance_json(frame.scenario, method_in(frame))
    yield f'<graph edgedefault="undirected">\n{_data("graph", escaped(origin))}\n'


def _nodes(frame: Frame) -> Iterator[str]:
    """Yield a node for each AP and each UE."""
    scenario = frame.scenario
    channel = frame.record.channel
    sent = frame.record.sent
    sides = (
        ("ap", scenario.ap_ids, [(ap.x_m, ap.y_m) for ap in scenario.aps], sent.cluster_of_ap),
        ("ue", scenario.ue_ids, channel.ue_position_m.tolist(), sent.cluster_of_ue),
    )
    for side, (kind, names, points_m, clusters) in enumerate(sides):
        for n, (name, at_m) in enumerate(zip(names, points_m, strict=True)):
            data = _data("node", escaped(name), kind, side, *at_m, clusters[n])
            yield f'<node id="{kind}{n}">{data}</node>\n'


def _edges(frame: Frame) -> Iterator[str]:
    """Yield an edge for each link of the true channel. Its weight is the link's priority."""
    record = frame.record
    channel = frame.record.channel
    for ap, is_linked in enumerate(channel.links.T):
        ues = np.flatnonzero(is_linked)
        columns = (
            each[ues, ap].tolist()
            for each in (record.priority, channel.los_gain, channel.distance_m)
        )
        for ue, *values in zip(ues.tolist(), *columns, strict=True):
            yield f'<edge source="ap{ap}" target="ue{ue}">{_data("edge", *values)}</edge>\n'


def _data(owner: str, *values: object) -> str:
    """Return the attributes of a graph, a node or an edge, from values in the order of _KEYS."""
    pairs = zip(_KEYS[owner], values, strict=True)
    return "".join(f'<data key="{name}">{value}</data>' for name, value in pairs)
