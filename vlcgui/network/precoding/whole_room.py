"""The precoder of `joint`: one for all APs, on the total channel.

Its directions are those of regularised zero-forcing, and its powers are proportional-fair.
"""

import math

import numpy as np

from vlcgui._arrays import Amplitudes, Bools, Floats, Ints
from vlcgui._checkpoint import in_chunks
from vlcgui._kernel import kernel, kernel_in_any_order
from vlcgui.network.link_adaptation import margin_of
from vlcgui.network.precoding.ageing import CsiError
from vlcgui.network.precoding.csi import Csi
from vlcgui.network.precoding.fair_powers import share_power

_LEAST_NOISE = 1e-11  # of a UE's power: with less, rounding would decide
# A UE's power over the mean is taken to be its PF weight, within this range.
_EXPECTED_POWER_RANGE = (0.1, 3.0)
_TOLERANCE = 5e-4  # the share of the best utility that may be missed; less takes more iterations
_ROUNDS = 12  # of `_powers_with_leaks`; more take longer, and may find better powers
_FAINT_SHARE = 1e-3  # a stream with less of its share is switched off
_PRODUCTS_PER_CHECK = 50_000_000  # multiplications between checkpoints, at which Cancel is heard


def over_the_noise(
    rows_a: Amplitudes, noise_a2: Floats, weight: Floats, distortion: float, error: Floats
) -> Amplitudes:
    """Return the rows [..., UE, AP], scaled to the SINR that each UE may expect.

    `error` [..., UE] is the gains' relative variance. In the gain of a UE's strongest AP it does
    little harm, since that AP sends the UE's own stream.
    """
    powers_a2 = _power_of(rows_a)
    total_a2 = powers_a2.sum(axis=-1)
    unwanted_a2 = noise_a2 + (distortion + _LEAST_NOISE) * total_a2
    if error.any():
        unwanted_a2 += error * (total_a2 - powers_a2.max(axis=-1, initial=0))
    return rows_a * np.sqrt(weight.clip(*_EXPECTED_POWER_RANGE) / unwanted_a2)[..., None]


def whole_room(csi: Csi, is_chosen: Bools, weight: Floats, error: CsiError) -> Amplitudes:
    """Return the weights [snapshot, UE, AP, subband] that serve the chosen UEs.

    `weight` [snapshot, UE] is the PF weight.
    """
    total_a = csi.amplitudes_a(is_total=True)
    weights = np.zeros(total_a.shape, total_a.dtype)
    counts = is_chosen.sum(axis=1)
    # Snapshots that serve equally many UEs have matrices of one shape, and are solved together.
    for count in set(counts.tolist()) - {0}:
        snapshots = np.flatnonzero(counts == count)
        ues = is_chosen[snapshots].nonzero()[1].reshape(-1, count)
        served = (snapshots[:, None], ues)
        weights[served] = _weights_for(csi, served, weight[served], error)
    return weights


def _weights_for(
    csi: Csi, served: tuple[Ints, Ints], weight: Floats, error: CsiError
) -> Amplitudes:
    """Return the weights [snapshot, UE, AP, subband] of the UEs that the index `served` picks.

    Inside, matrices are [snapshot, subband, UE, AP], as NumPy's linear algebra wants them.
    """
    rows_a = np.ascontiguousarray(csi.amplitudes_a(is_total=True)[served].transpose(0, 3, 1, 2))
    noise_a2 = csi.noise_a2[served][:, None]
    ues = served[1][:, None]
    will_leak = error.total.any()  # of all UEs, so that the batch changes nothing
    rows = over_the_noise(rows_a, noise_a2, weight[:, None], csi.distortion, error.steady[ues])
    directions = _directions(rows)
    unwanted_a2 = noise_a2 + csi.distortion * _power_of(rows_a).sum(axis=-1)
    if will_leak:
        variance = error.total[ues]
        directions *= _amplitudes_with_leaks(csi, rows_a, directions, unwanted_a2, weight, variance)
    weights = np.ascontiguousarray(directions.transpose(0, 2, 3, 1))
    if not will_leak:
        sinr = _power_of((rows_a * directions).sum(axis=-1)) / unwanted_a2
        of_ap = np.zeros((len(weights), weights.shape[2]), np.int64)
        of_ue = np.zeros(weight.shape, np.int64)
        share_power(csi.link, weights, (of_ap, of_ue), sinr.mT, weight, _TOLERANCE)
    return weights


def _directions(rows: Amplitudes) -> Amplitudes:
    """Return (H Hᴴ + I)⁻¹ H, conjugated, with each row of length 1."""
    snapshot_count, subband_count, ue_count, ap_count = rows.shape
    directions = np.empty_like(rows)

    def solve(subbands: slice) -> None:
        some = rows[:, subbands]
        gram = some @ some.conj().mT + np.eye(ue_count)
        directions[:, subbands] = np.linalg.solve(gram, some).conj()

    at_a_time = _PRODUCTS_PER_CHECK // (snapshot_count * ue_count**2 * ap_count)
    in_chunks("Precoding", subband_count, at_a_time, solve)
    directions *= 1 / (np.sqrt(_power_of(directions).sum(axis=-1, keepdims=True)) + 1e-300)
    return directions


def _amplitudes_with_leaks(
    csi: Csi,
    rows_a: Amplitudes,
    directions: Amplitudes,
    unwanted_a2: Floats,
    weight: Floats,
    error: Floats,
) -> Floats:
    """Return each stream's amplitude, where errors in the CSI will make the streams leak."""
    loads = np.ascontiguousarray(_power_of(directions).mT)
    heard = _power_of(rows_a @ directions.mT)
    own = heard.diagonal(axis1=-2, axis2=-1) / unwanted_a2 / margin_of(csi.link)
    leaks = (heard + error[..., None] * (_power_of(rows_a) @ loads)) / unwanted_a2[..., None]
    leaks *= 1 - np.eye(weight.shape[1])
    weight = weight / weight.mean(axis=1, keepdims=True)
    return np.sqrt(_powers_in_each_subband(loads, own.copy(), leaks, weight))[..., None]


def _power_of(amplitudes: Amplitudes) -> Floats:
    return (amplitudes * amplitudes.conj()).real


@kernel
def _powers_in_each_subband(loads: Floats, own: Floats, leaks: Floats, weight: Floats) -> Floats:
    """Return the powers [snapshot, subband, UE] that `_powers_with_leaks` finds."""
    powers = np.empty(own.shape)
    for n in range(len(own)):
        for subband in range(own.shape[1]):
            found = _powers_with_leaks(
                loads[n, subband], own[n, subband], leaks[n, subband], weight[n]
            )
            for ue in range(len(found)):
                powers[n, subband, ue] = found[ue]
    return powers


@kernel_in_any_order
def _powers_with_leaks(loads: Floats, own: Floats, leaks: Floats, weight: Floats) -> Floats:
    """Return the streams' powers [UE] in one subband, where the streams interfere.

    `loads` [AP, UE] is what a unit of each stream's power takes of each AP's limit. `own` [UE] and
    `leaks` [UE, stream] are the signal and the interference that it makes, over the noise.

    This is a fixed-point iteration with interference pricing. Each stream's next power is its bid
    over its cost: it pays for the APs that it loads, and for the harm that it does to other UEs.
    The problem is not convex, so the best of a few rounds counts.
    """
    aps, ues = loads.shape
    powers = np.ones(ues)
    best = np.zeros(ues)
    cost = np.empty(ues)
    bid = np.empty(ues)
    prices = np.full(aps, 0.1 * ues / aps)
    best_utility = -1.0
    for _ in range(_ROUNDS):
        cost.fill(1e-300)
        largest = 1e-300
        utility = 0.0
        for i in range(aps):  # an AP's price follows its load, by a factor that is clipped
            load = 0.0
            for k in range(ues):
                load += loads[i, k] * powers[k]
            largest = max(largest, load)
            prices[i] *= min(max(load, 0.3), 3.0)
            for k in range(ues):
                cost[k] += prices[i] * loads[i, k]
        for j in range(ues):  # the utility is that of the powers scaled to fit the busiest AP
            signal = own[j] * powers[j]
            leaked = 0.0
            for k in range(ues):
                leaked += leaks[j, k] * powers[k]
            utility += weight[j] * math.log1p(signal / (largest + leaked))
            bid[j] = weight[j] * signal / (1 + signal + leaked)
            for k in range(ues):
                cost[k] += bid[j] / (1 + leaked) * leaks[j, k]
        for k in range(ues):
            if utility > best_utility:
                is_kept = bid[k] > _FAINT_SHARE * weight[k] or powers[k] > _FAINT_SHARE * largest
                best[k] = powers[k] / largest * is_kept
            powers[k] = bid[k] / cost[k]
        best_utility = max(best_utility, utility)
    return best
