"""A UE's link budget and a cluster's precoding, as HTML. Users' names are escaped."""

import html
import math
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import NONE, Floats
from vlcgui._wording import counted, named
from vlcgui.drawing.scene import Scene
from vlcgui.network.front_end import fixed_noise_a2
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.link import measure_of

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame

HINT = "Click a UE, an AP or a cluster's outline to see its numbers in this slot."
_MOST_SHOWN = 40  # rows or columns of a matrix


def details_html(scene: Scene, selection: Collection[Key]) -> str:
    if scene.frame is None or not selection:
        return HINT
    sent = scene.frame.record.sent
    aps = [n for n, key in enumerate(scene.ap_keys) if key in selection]
    ues = [n for n, key in enumerate(scene.ue_keys) if key in selection]
    clusters = {*sent.cluster_of_ap[aps].tolist(), *sent.cluster_of_ue[ues].tolist()}
    parts = [_ue(scene, ues[0])] if len(ues) == 1 and not aps else []
    if len(clusters) == 1 and NONE not in clusters:
        parts.append(_cluster(scene, clusters.pop()))
    elif len(aps) == 1 and not ues:
        state = "sends a stream of its own all the same" if sent.idle_streams else "sends no data"
        parts.append(
            _heading(scene.ap_keys[aps[0]][1]) + f"It serves nobody in this slot, and {state}."
        )
    return "".join(parts) or HINT


def why_unserved(scene: Scene, ue: int) -> str:
    assert scene.frame is not None
    record = scene.frame.record
    ap_ids = scene.scenario.ap_ids
    ue_ids = scene.scenario.ue_ids
    in_view = np.flatnonzero(record.csi.links[ue])
    if not len(in_view) and not (
        record.sent.has_own_precoder and record.channel.reflected_a[ue].any()
    ):
        return "No AP is in its view."
    if record.sent.has_own_precoder:
        return (
            "The scheme's precoder has no stream for it. "
            "Its average falls, which raises its weight."
        )
    if ue in record.sent.inseparable_ues:
        return "It was chosen, but zero-forcing cannot tell it from a UE of higher priority."
    rivals = np.flatnonzero(
        record.sent.precoder[in_view].any(axis=0) & record.csi.links[:, in_view].any(axis=1)
    )
    if not len(rivals):
        return f"The scheme left its APs ({named(ap_ids, in_view)}) idle."
    return (
        f"The scheme gave its APs ({named(ap_ids, in_view)}) to {named(ue_ids, rivals)}. "
        "Its average falls, which raises its priority in the next slot."
    )


def _ue(scene: Scene, ue: int) -> str:
    assert scene.frame is not None
    record = scene.frame.record
    link = scene.scenario.link
    sinr = record.received.sinr[ue]
    average = (
        "Average",
        f"{record.average_mbps[ue]:.4g} → {record.next_average_mbps[ue]:.4g} Mbit/s",
    )
    if record.sent.cluster_of_ue[ue] == NONE:
        reason = f"<p>Not served. {html.escape(why_unserved(scene, ue))}</p>"
        return _heading(scene.ue_keys[ue][1]) + reason + _facts([average])
    if not record.channel.is_flat:
        return _heading(scene.ue_keys[ue][1]) + _in_subbands(scene.frame, ue, average)
    is_exact = record.sent.has_own_precoder or measure_of(link) == "exact"
    heard_a = record.channel.los_a[ue] + is_exact * record.channel.reflected_a[ue]
    signal = float(heard_a @ record.sent.precoder[:, ue]) ** 2
    noise = fixed_noise_a2(link) / record.sent.band_count
    interference = signal / sinr - noise if sinr else 0
    return _heading(scene.ue_keys[ue][1]) + _facts(
        [
            ("Signal", f"{signal:.3g} A²"),
            ("Interference", f"{interference * (interference > 1e-9 * noise):z.3g} A²"),
            ("Noise", f"{noise:.3g} A²"),
            ("SINR", f"{10 * math.log10(sinr):.1f} dB" if sinr else "0"),
            ("Rate", f"{record.received.rate_mbps[ue]:.1f} Mbit/s"),
            average,
        ]
    )


def _in_subbands(frame: "Frame", ue: int, average: tuple[str, str]) -> str:
    from vlcgui.drawing.budget import budget_of  # the engine is loaded only once there is a frame

    budget = budget_of(frame, ue)
    record = frame.record
    rate = ("Rate", f"{record.received.rate_mbps[ue]:.1f} Mbit/s")
    rows = "".join(
        f"<tr><td><nobr>{name}&nbsp;</nobr></td>"
        + "".join(f'<td align="right">{each}</td>' for each in cells)
        + "</tr>"
        for name, cells in budget.by_subband.items()
    )
    return f'{budget.limit}<table cellpadding="3">{rows}</table>' + _facts(
        [*budget.powers, rate, average]
    )


def _cluster(scene: Scene, cluster: int) -> str:
    assert scene.frame is not None
    sent = scene.frame.record.sent
    aps = np.flatnonzero(sent.cluster_of_ap == cluster)
    ues = np.flatnonzero(sent.cluster_of_ue == cluster)
    ap_names = [scene.ap_keys[n][1] for n in aps]
    ue_names = [scene.ue_keys[n][1] for n in ues]
    csi = scene.frame.record.csi
    is_total = sent.has_own_precoder or scene.scenario.link.csi == "total"
    gains = csi.los_gain + csi.reflected_gain if is_total else csi.los_gain
    known_a = (csi.subbands.total_a if is_total else csi.subbands.los_a)[..., 0]
    weights = sent.stream_weights[..., 0].T
    known_a = known_a[np.ix_(ues, aps)]
    precoder = weights[np.ix_(aps, ues)]
    own_a = abs((known_a * precoder.T).sum(axis=1))
    loads = (sent.precoder[aps] ** 2).sum(axis=1)
    has_phi = np.ptp(own_a) < 1e-6 * own_a.max()
    where = "" if csi.is_flat else " in the lowest subband"
    shares = ", ".join(f"{name} {load:.0%}" for name, load in zip(ap_names, loads, strict=True))
    facts = [
        ("φ", f"{own_a[0] * 1e6:.4g} µA at each UE{where}")
        if has_phi
        else ("Signals", f"{own_a.min() * 1e6:.4g} to {own_a.max() * 1e6:.4g} µA{where}"),
        ("Condition number", f"{np.linalg.cond(known_a):.4g}"),
        ("Share of power limit", shares),
    ]
    title, shown = (
        ("G, the precoder over φ (1/mA)", precoder / own_a[0] / 1e3)
        if has_phi
        else ("W, the precoder", precoder)
    )
    if not csi.is_flat:
        title = f"{title}: magnitudes{where}"
        shown = abs(shown)
    return (
        _heading(f"Cluster of {counted(len(aps), 'AP')} and {counted(len(ues), 'UE')}")
        + _facts(facts)
        + _matrix(
            f"H, the {'total' if is_total else 'LOS'} gains × 10⁶",
            gains[np.ix_(ues, aps)] * 1e6,
            ue_names,
            ap_names,
        )
        + _matrix(title, shown, ap_names, ue_names)
    )


def _heading(text: str) -> str:
    return f"<p><b>{html.escape(text)}</b></p>"


def _facts(rows: Iterable[tuple[str, str]]) -> str:
    cells = (
        f"<tr><td><nobr>{name}&nbsp;&nbsp;</nobr></td><td>{html.escape(value)}</td></tr>"
        for name, value in rows
    )
    return f"<table>{''.join(cells)}</table>"


def _matrix(title: str, values: Floats, rows: Sequence[str], columns: Sequence[str]) -> str:
    values = np.where(abs(values) < 1e-12 * abs(values).max(), 0, values)
    header = "".join(f"<th>{html.escape(name)}</th>" for name in columns[:_MOST_SHOWN])
    body = "".join(
        f"<tr><th>{html.escape(name)}</th>"
        + "".join(f'<td align="right"><nobr>{value:.3g}</nobr></td>' for value in row[:_MOST_SHOWN])
        + "</tr>"
        for name, row in zip(rows[:_MOST_SHOWN], values.tolist(), strict=False)
    )
    part = f", its first {_MOST_SHOWN} rows and columns" if max(values.shape) > _MOST_SHOWN else ""
    return f'<p>{title}{part}</p><table cellpadding="3"><tr><th></th>{header}</tr>{body}</table>'
