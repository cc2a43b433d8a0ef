"""One precoder for all APs, on the total channel: regularised directions, and fair powers."""

import math

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._kernel import kernel_in_any_order
from vlcgui.network.hardware import margin_of
from vlcgui.network.precoding.fair_powers import repowered
from vlcgui.network.precoding.protocol import Knowledge

_LEAST_NOISE = 1e-11  # of a UE's power: with less, rounding would decide
_SHARES = 0.1, 3.0  # the least and the most power that a UE is expected to get, for the mean
_TOLERANCE, _ROUNDS, _FAINT = 5e-4, 12, 1e-3


def over_the_noise(
    known: Knowledge, amplitudes_a: Amplitudes, ues: Ints, error: float
) -> Amplitudes:
    """Rows [UE, AP] of those UEs, scaled to the SINR that each may expect.

    An error in the gain of a UE's strongest AP does little harm, since that sends its own stream.
    """
    powers_a2, worth = abs(amplitudes_a) ** 2, 1 / known.average_mbps
    total_a2 = powers_a2.sum(axis=1)
    noise_a2 = known.noise_a2[ues] + (known.distortion + _LEAST_NOISE) * total_a2
    if error:
        noise_a2 += error * (total_a2 - powers_a2.max(axis=1, initial=0))
    return (
        amplitudes_a
        * np.sqrt(
            np.minimum(np.maximum(worth[ues] * len(worth) / worth.sum(), _SHARES[0]), _SHARES[1])
            / noise_a2
        )[:, None]
    )


def whole_room(known: Knowledge, ues: Ints, error: float, directions: Floats) -> Amplitudes:
    """The precoder for those UEs, whose `directions` [AP, UE] at 0 Hz are known from their choice.

    `error` is the gains' relative variance.
    """
    total_a = known.amplitudes_a(is_total=True)
    weights = np.zeros(total_a.mT.shape, total_a.dtype)
    if total_a.ndim == 2:
        weights[:, ues] = _powered(known, total_a[ues], ues, error, directions)
        return weights
    for part, rows_a in zip(weights, total_a[:, ues], strict=True):
        checkpoint()
        rows = over_the_noise(known, rows_a, ues, error)
        directions = np.linalg.solve(rows @ rows.conj().T + np.eye(len(ues)), rows).conj().T
        part[:, ues] = _powered(known, rows_a, ues, error, directions)
    return weights


def _powered(
    known: Knowledge, rows_a: Amplitudes, ues: Ints, error: float, directions: Amplitudes
) -> Amplitudes:
    worth = 1 / known.average_mbps[ues]
    directions /= np.linalg.norm(directions, axis=0) + 1e-300
    noise_a2 = known.noise_a2[ues]
    if known.distortion:
        noise_a2 = noise_a2 + known.distortion * (abs(rows_a) ** 2).sum(axis=1)
    if not error:
        signal_a2 = abs((rows_a * directions.T).sum(axis=1)) ** 2
        return repowered(known, directions, signal_a2 / noise_a2, worth, _TOLERANCE)
    loads, heard = np.ascontiguousarray(abs(directions) ** 2), abs(rows_a @ directions) ** 2
    own = heard.diagonal() / noise_a2 / margin_of(known.link)
    leaks = (heard + error * (abs(rows_a) ** 2 @ loads)) / noise_a2[:, None]
    np.fill_diagonal(leaks, 0)
    return directions * np.sqrt(
        _powers_with_leaks(loads, own, np.ascontiguousarray(leaks), worth / worth.mean())
    )


@kernel_in_any_order
def _powers_with_leaks(loads: Floats, own: Floats, leaks: Floats, worth: Floats) -> Floats:
    """Each stream pays for the APs that it loads, and for the harm that it is expected to do.

    The problem is not convex. The best of a few rounds counts.
    """
    aps, ues = loads.shape
    powers, best, cost, bid = np.ones(ues), np.zeros(ues), np.empty(ues), np.empty(ues)
    prices, most = np.full(aps, 0.1 * ues / aps), -1.0
    for _ in range(_ROUNDS):
        cost.fill(1e-300)
        largest, value = 1e-300, 0.0
        for i in range(aps):
            load = 0.0
            for k in range(ues):
                load += loads[i, k] * powers[k]
            largest = max(largest, load)
            prices[i] *= min(max(load, 0.3), 3.0)
            for k in range(ues):
                cost[k] += prices[i] * loads[i, k]
        for j in range(ues):
            signal, leaked = own[j] * powers[j], 0.0
            for k in range(ues):
                leaked += leaks[j, k] * powers[k]
            value += worth[j] * math.log1p(signal / (largest + leaked))
            bid[j] = worth[j] * signal / (1 + signal + leaked)
            for k in range(ues):
                cost[k] += bid[j] / (1 + leaked) * leaks[j, k]
        for k in range(ues):
            if value > most:
                best[k] = (
                    powers[k]
                    / largest
                    * (bid[k] > _FAINT * worth[k] or powers[k] > _FAINT * largest)
                )
            powers[k] = bid[k] / cost[k]
        most = max(most, value)
    return best
