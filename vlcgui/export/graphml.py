"""The link graph, for graph tools. Written link by link: a dense one is gigabytes as a tree."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from vlcgui._checkpoint import doing
from vlcgui._files import replacing
from vlcgui.export.markup import escaped
from vlcgui.export.provenance import provenance_json
from vlcgui.export.tables import batches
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
        for batch in batches(lines):
            stream.write("".join(batch).encode())


def _head(frame: Frame) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for owner, keys in _KEYS.items():
        for name, kind in keys.items():
            yield f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>\n'
    origin = provenance_json(frame.scenario, {"scheme": frame.scheme.name, "slot": frame.index})
    yield f'<graph edgedefault="undirected">\n{_data("graph", escaped(origin))}\n'


def _nodes(frame: Frame) -> Iterator[str]:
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
    pairs = zip(_KEYS[owner], values, strict=True)
    return "".join(f'<data key="{name}">{value}</data>' for name, value in pairs)
