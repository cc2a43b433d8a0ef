"""One slot in plain NumPy, straight from the model's text. It shares no code with the engine."""

import networkx as nx
import numpy as np
from scipy.optimize import linear_sum_assignment


def los(scenario, points):
    """Gains and distances [UE, AP]."""
    receiver = scenario.receiver
    lamps = np.array([(ap.x_m, ap.y_m, ap.z_m) for ap in scenario.aps])
    order = -1 / np.log2(np.cos(np.radians([ap.semi_angle_deg for ap in scenario.aps])))
    offset = lamps - np.column_stack([points, np.full(len(points), receiver.height_m)])[:, None]
    distance = np.linalg.norm(offset, axis=2)
    cosine = offset[..., 2] / distance
    fov = np.radians(receiver.half_fov_deg)
    gain = (order + 1) / (2 * np.pi * distance**2) * abs(cosine) ** (order + 1)
    return np.where(np.arccos(cosine) <= fov, gain * collecting_area(scenario), 0), distance


def reflected(scenario, points, nodes):
    """Gains [UE, AP] by one fixed Gauss rule over the part of each wall that is in view."""
    room, height = scenario.room, scenario.receiver.height_m
    lamps = np.array([(ap.x_m, ap.y_m, ap.z_m) for ap in scenario.aps])[:, None, None, :]
    order = (
        -1 / np.log2(np.cos(np.radians([ap.semi_angle_deg for ap in scenario.aps])))[:, None, None]
    )
    slope, drop = np.tan(np.radians(scenario.receiver.half_fov_deg)), lamps[..., 2].max() - height
    share, weights = np.polynomial.legendre.leggauss(nodes)
    share, weights = (share + 1) / 2, weights / 2
    size, gain = (room.width_m, room.depth_m), np.zeros((len(points), len(lamps)))
    for ue, point in enumerate(points):
        for normal, wall in [(0, 0), (0, size[0]), (1, 0), (1, size[1])]:
            out, at = abs(point[normal] - wall), point[1 - normal]
            if out >= drop * slope:
                continue
            reach = np.sqrt((drop * slope) ** 2 - out**2)
            start, end = max(0, at - reach), min(size[1 - normal], at + reach)
            along = (start + (end - start) * share)[:, None]
            low = np.hypot(along - at, out) / slope
            rise = low + (drop - low) * share
            fall, lamp_out = lamps[..., 2] - height - rise, abs(lamps[..., normal] - wall)
            l1 = np.sqrt((along - lamps[..., 1 - normal]) ** 2 + lamp_out**2 + fall**2)
            l2 = np.sqrt((along - at) ** 2 + out**2 + rise**2)
            cosines = (fall.clip(0) / l1) ** order * (lamp_out / l1) * (out / l2) * (rise / l2)
            value = (order + 1) / (2 * np.pi**2 * l1**2 * l2**2) * cosines * (drop - low)
            gain[ue] += (end - start) * (value @ weights @ weights)
    return gain * room.wall_reflectance * collecting_area(scenario)


def collecting_area(scenario):
    receiver = scenario.receiver
    concentrator = receiver.refractive_index**2 / np.sin(np.radians(receiver.half_fov_deg)) ** 2
    return receiver.area_cm2 / 1e4 * receiver.filter_gain * concentrator


def amplitudes(scenario, gain):
    powers = np.array([ap.power_w for ap in scenario.aps])
    return scenario.receiver.responsivity_a_per_w * np.sqrt(np.pi) * powers * gain


def choose_greedy(weights):
    picks = {ap: int(w.argmax()) for ap, w in enumerate(weights.T) if w.any()}
    scheduled = set(picks.values())
    for shared in sorted(scheduled):
        aps = [ap for ap, ue in picks.items() if ue == shared]
        additions = []
        for ap in aps if len(aps) > 1 else []:
            idle = [ue for ue in np.flatnonzero(weights[:, ap]) if ue not in scheduled]
            if idle:
                ue = max(idle, key=lambda candidate: weights[candidate, ap])
                scheduled.add(ue)
                additions.append((weights[ue, ap], ue))
        if len(additions) == len(aps):
            scheduled.remove(min(additions)[1])
    return set(picks), scheduled


def choose_mwm(weights):
    pairs = [p for p in zip(*linear_sum_assignment(-weights), strict=True) if weights[p] > 0]
    return {ap for _, ap in pairs}, {ue for ue, _ in pairs}


def clusters_of(s, aps, ues):
    graph = nx.Graph((("ap", ap), ("ue", ue)) for ap in aps for ue in ues if s[ue, ap] > 0)
    return [
        tuple(sorted(index for kind, index in part if kind == side) for side in ("ap", "ue"))
        for part in nx.connected_components(graph)
    ]


def zf_streams(s, clusters):
    """Streams as (UE, the cluster's APs, precoding vector)."""
    streams = []
    for aps, ues in clusters:
        inverse = np.linalg.pinv(s[np.ix_(ues, aps)])
        for ue, column in zip(ues, inverse.T / np.linalg.norm(inverse, axis=1).max(), strict=True):
            vector = np.zeros(s.shape[1])
            vector[aps] = column
            streams.append((ue, aps, vector))
    return streams


def rates(scenario, s, e, streams, bands=None, interference=None):
    """The rate of each UE. A stream whose UE is None is an idle AP's."""
    link = scenario.link
    width_mhz = link.bandwidth_mhz / (1 if bands is None else 2)
    bands = np.zeros(s.shape[1]) if bands is None else np.array(bands)
    transmits = np.zeros(s.shape[1])
    for _, aps, _ in streams:
        transmits[aps] = 1
    rate = np.zeros(len(s))
    for ue, aps, vector in streams:
        if ue is None:
            continue
        same_band = bands == bands[aps[0]]
        if (interference or link.interference) == "exact":
            signal = (s + e)[ue] @ vector
            others = [((s + e)[ue] * same_band) @ w for other, _, w in streams if other != ue]
        else:
            signal = s[ue] @ vector
            others = np.delete((transmits * s[ue] + e[ue]) * same_band, aps)
        noise = link.noise_psd_a2_per_hz * width_mhz * 1e6
        rate[ue] = width_mhz / 4 * np.log2(1 + signal**2 / (noise + np.square(others).sum()))
    return rate


def reuse_streams(scenario, s, e, average, bands):
    unit = np.eye(s.shape[1])
    cells = [
        [ue for ue in range(len(s)) if s[ue, ap] > 0 and s[ue].argmax() == ap]
        for ap in range(len(unit))
    ]
    on = [ap for ap, ues in enumerate(cells) if ues or scenario.link.idle_aps == "transmit"]

    def merit(ue, ap):
        trial = [(ue if other == ap else None, [other], unit[other]) for other in on]
        return rates(scenario, s, e, trial, bands)[ue] / average[ue]

    return [
        (max(cells[ap], key=lambda ue: merit(ue, ap), default=None), [ap], unit[ap]) for ap in on
    ]


def delivered(scenario, scheme, los_gain, reflected_gain, distance, average, bands=None):
    s, e = amplitudes(scenario, los_gain), amplitudes(scenario, reflected_gain)
    bands = bands if scheme == "fr2" else None
    if scheme in ("ufr", "fr2"):
        streams = reuse_streams(scenario, s, e, average, bands)
    else:
        choose = {"greedy": choose_greedy, "mwm": choose_mwm}[scheme]
        streams = zf_streams(s, clusters_of(s, *choose((s > 0) / distance**3 / average[:, None])))
    rate = rates(scenario, s, e, streams, bands)
    if blocked := scenario.link.blocking_probability:
        rate = (1 - blocked) * rate + blocked * rates(scenario, 0 * s, e, streams, bands, "exact")
    return rate
