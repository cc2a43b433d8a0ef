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
from vlcgui.schemes.demand import ABSENCE_WORDS

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame

HINT = "Click a UE, an AP or a cluster's outline to see its numbers in this slot."
_MOST_SHOWN = 40  # rows or columns of a matrix; trades completeness against the time to lay it out


def details_html(scene: Scene, selection: Collection[Key]) -> str:
    """Return the numbers of the selected UE, AP or cluster in this slot, or else a hint."""
    if scene.frame is None or not selection:
        return HINT
    sent = scene.frame.record.sent
    aps = [n for n, key in enumerate(scene.ap_keys) if key in selection]
    ues = [n for n, key in enumerate(scene.ue_keys) if key in selection]
    clusters = {*sent.cluster_of_ap[aps].tolist(), *sent.cluster_of_ue[ues].tolist()}
    sections = [_ue_html(scene, ues[0])] if len(ues) == 1 and not aps else []
    if len(clusters) == 1 and NONE not in clusters:
        sections.append(_cluster_html(scene, clusters.pop()))
    elif len(aps) == 1 and not ues:
        state = "sends a stream of its own all the same" if sent.idle_streams else "sends no data"
        sections.append(
            _heading(scene.ap_keys[aps[0]][1]) + f"It serves nobody in this slot, and {state}."
        )
    return "".join(sections) or HINT


def why_unserved(scene: Scene, ue: int) -> str:
    """Return a sentence or two on why the light does not serve that UE in the scene's slot."""
    assert scene.frame is not None
    record = scene.frame.record
    ap_ids = scene.scenario.ap_ids
    ue_ids = scene.scenario.ue_ids
    if absence := record.demand(scene.frame.scenario).absence[ue]:
        return f"It is {ABSENCE_WORDS[absence]}."
    in_view = np.flatnonzero(record.csi.links[ue])
    if not len(in_view) and not (
        record.sent.has_own_precoder and record.channel.reflected_a[ue].any()
    ):
        if record.channel.links[ue].any():
            return "No AP was in its view when the APs last learnt the channel."
        return "No AP is in its view."
    if record.opened.cells is not None and record.opened.cells["count"][ue]:
        return "Its own cell does not serve it. Another is stronger, but not yet for long enough."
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


def _ue_html(scene: Scene, ue: int) -> str:
    """Return a UE's link budget and PF average, or the reason why it is not served."""
    assert scene.frame is not None
    record = scene.frame.record
    link = scene.scenario.link
    sinr = record.received.sinr[ue]
    average = (
        "Average",
        f"{record.average_mbps[ue]:.4g} → {record.next_average_mbps[ue]:.4g} Mbit/s",
    )
    if record.sent.cluster_of_ue[ue] == NONE:
        state = "Served by WiFi alone" if record.received.rate_mbps[ue] else "Not served"
        reason = f"<p>{state}. {html.escape(why_unserved(scene, ue))}</p>"
        return _heading(scene.ue_keys[ue][1]) + reason + _facts([*_rates(scene.frame, ue), average])
    if not record.channel.is_flat:
        return _heading(scene.ue_keys[ue][1]) + _budget_html(scene.frame, ue, average)
    is_exact = record.sent.has_own_precoder or measure_of(link) == "exact"
    heard_a = record.channel.los_a[ue]
    if is_exact:
        heard_a = heard_a + record.channel.reflected_a[ue]
    signal_a2 = float(heard_a @ record.sent.precoder[:, ue]) ** 2
    noise_a2 = fixed_noise_a2(link) / record.sent.band_count
    interference_a2 = signal_a2 / sinr - noise_a2 if sinr else 0
    if not interference_a2 > 1e-9 * noise_a2:  # it is only the subtraction's rounding
        interference_a2 = 0
    return _heading(scene.ue_keys[ue][1]) + _facts(
        [
            ("Signal", f"{signal_a2:.3g} A²"),
            ("Interference", f"{interference_a2:z.3g} A²"),
            ("Noise", f"{noise_a2:.3g} A²"),
            ("SINR", f"{10 * math.log10(sinr):.1f} dB" if sinr else "0"),
            *_rates(scene.frame, ue),
            average,
        ]
    )


def _rates(frame: "Frame", ue: int) -> list[tuple[str, str]]:
    """Return the facts on a UE's queue, and on its way from the SINR's rate to the one carried."""
    record = frame.record
    demand = record.demand(frame.scenario)
    facts = []
    if 0 < demand.waiting_bits[ue] < math.inf:
        queue = f"{demand.waiting_bits[ue] / 1000:,.1f} kbit, for up to {demand.wait_ms[ue]:.1f} ms"
        facts.append(("Waiting", queue))
    light_mbps = record.delivery.light_mbps[ue]
    radio_mbps = record.received.rate_mbps[ue] - light_mbps
    if not math.isclose(record.link_mbps[ue], light_mbps):
        facts.append(("The SINR allows", f"{record.link_mbps[ue]:.1f} Mbit/s"))
    if radio_mbps:
        facts.append(("By light", f"{light_mbps:.1f} Mbit/s"))
        facts.append(("By WiFi", f"{radio_mbps:.1f} Mbit/s"))
    if radio_mbps or record.sent.cluster_of_ue[ue] != NONE:
        facts.append(("Rate", f"{record.received.rate_mbps[ue]:.1f} Mbit/s"))
    return facts


def _budget_html(frame: "Frame", ue: int, average: tuple[str, str]) -> str:
    """Return a served UE's link budget under a link with subbands."""
    from vlcgui.drawing.budget import budget_of  # the engine is loaded only once there is a frame

    budget = budget_of(frame, ue)
    rows = "".join(
        f"<tr><td><nobr>{name}&nbsp;</nobr></td>"
        + "".join(f'<td align="right">{each}</td>' for each in cells)
        + "</tr>"
        for name, cells in budget.by_subband.items()
    )
    return f'{budget.limit}<table cellpadding="3">{rows}</table>' + _facts(
        [*budget.powers, *_rates(frame, ue), average]
    )


def _cluster_html(scene: Scene, cluster: int) -> str:
    """Return a cluster's gains H, from the CSI, and its precoder in the lowest subband."""
    assert scene.frame is not None
    sent = scene.frame.record.sent
    aps = np.flatnonzero(sent.cluster_of_ap == cluster)
    ues = np.flatnonzero(sent.cluster_of_ue == cluster)
    ap_names = [scene.ap_keys[n][1] for n in aps]
    ue_names = [scene.ue_keys[n][1] for n in ues]
    csi = scene.frame.record.csi
    is_total = sent.has_own_precoder or scene.scenario.link.csi == "total"
    gains = csi.los_gain + csi.reflected_gain if is_total else csi.los_gain
    csi_a = (csi.subbands.total_a if is_total else csi.subbands.los_a)[..., 0]
    weights = sent.stream_weights[..., 0].T
    csi_a = csi_a[np.ix_(ues, aps)]
    precoder = weights[np.ix_(aps, ues)]
    own_a = abs((csi_a * precoder.T).sum(axis=1))
    signals, title, shown = _precoder_in_words(precoder, own_a, csi.is_flat)
    loads = (sent.precoder[aps] ** 2).sum(axis=1)
    shares = ", ".join(f"{name} {load:.0%}" for name, load in zip(ap_names, loads, strict=True))
    facts = [
        signals,
        ("Condition number", f"{np.linalg.cond(csi_a):.4g}"),
        ("Share of power limit", shares),
    ]
    gains_title = f"H, the {'total' if is_total else 'LOS'} gains × 10⁶"
    return (
        _heading(f"Cluster of {counted(len(aps), 'AP')} and {counted(len(ues), 'UE')}")
        + _facts(facts)
        + _matrix_html(gains_title, gains[np.ix_(ues, aps)] * 1e6, ue_names, ap_names)
        + _matrix_html(title, shown, ap_names, ue_names)
    )


def _precoder_in_words(
    precoder: Floats, own_a: Floats, is_flat: bool
) -> tuple[tuple[str, str], str, Floats]:
    """Return the fact on the UEs' own signals, and the title and values [AP, UE] of the precoder.

    Where all UEs get the same signal φ, the precoder is shown as G = W / φ, and otherwise as W.
    """
    where = "" if is_flat else " in the lowest subband"
    if np.ptp(own_a) < 1e-6 * own_a.max():
        signals = ("φ", f"{own_a[0] * 1e6:.4g} µA at each UE{where}")
        title = "G, the precoder over φ (1/mA)"
        shown = precoder / own_a[0] / 1e3
    else:
        signals = ("Signals", f"{own_a.min() * 1e6:.4g} to {own_a.max() * 1e6:.4g} µA{where}")
        title = "W, the precoder"
        shown = precoder
    if is_flat:
        return signals, title, shown
    return signals, f"{title}: magnitudes{where}", abs(shown)


def _heading(text: str) -> str:
    return f"<p><b>{html.escape(text)}</b></p>"


def _facts(rows: Iterable[tuple[str, str]]) -> str:
    """Return a table of names and values."""
    cells = (
        f"<tr><td><nobr>{name}&nbsp;&nbsp;</nobr></td><td>{html.escape(value)}</td></tr>"
        for name, value in rows
    )
    return f"<table>{''.join(cells)}</table>"


def _matrix_html(title: str, values: Floats, rows: Sequence[str], columns: Sequence[str]) -> str:
    """Return a matrix as a table, in which what is only rounding shows as 0."""
    values = np.where(abs(values) < 1e-12 * abs(values).max(), 0, values)
    header = "".join(f"<th>{html.escape(name)}</th>" for name in columns[:_MOST_SHOWN])
    body = "".join(
        f"<tr><th>{html.escape(name)}</th>"
        + "".join(f'<td align="right"><nobr>{value:.3g}</nobr></td>' for value in row[:_MOST_SHOWN])
        + "</tr>"
        for name, row in zip(rows[:_MOST_SHOWN], values.tolist(), strict=False)
    )
    omission = (
        f", its first {_MOST_SHOWN} rows and columns" if max(values.shape) > _MOST_SHOWN else ""
    )
    return (
        f'<p>{title}{omission}</p><table cellpadding="3"><tr><th></th>{header}</tr>{body}</table>'
    )
