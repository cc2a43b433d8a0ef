"""The proportional-fair (PF) weights of `joint`: 1 / r̂, scaled to a mean of 1."""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel_without_heap
from vlcgui.network.link_adaptation import MCS_FROM, margin_of, uses_mcs
from vlcgui.network.precoding.csi import Csi

# Of the mean r̂ of those who ask. After a pause a UE's r̂ is nearly 0, and would silence all others.
_LEAST_AVERAGE_SHARE = 0.01


def weights_of_all(csi: Csi) -> Floats:
    """Return the weights [snapshot, UE] where every UE always asks to be served."""
    weight = 1 / csi.average_mbps
    return weight * (weight.shape[1] / (weight.sum(axis=1, keepdims=True) + 1e-300))


def weights_of_those_who_ask(csi: Csi) -> Floats:
    """Return the weights [snapshot, UE] where UEs come and go. Only those who ask have any.

    A UE asks if it would get a rate were it served alone. One that is absent has no light in the
    CSI. One that is too faint for the lowest MCS would gain weight for ever, and starve the rest.
    """
    least_sinr = MCS_FROM[0] * margin_of(csi.link) if uses_mcs(csi.link) else 0.0
    weight = np.zeros(csi.average_mbps.shape)
    powers_a2 = abs(csi.amplitudes_a(is_total=True)[..., 0]) ** 2  # the lowest subband is the best
    _mark_who_asks(powers_a2, csi.noise_a2, csi.distortion, least_sinr, weight)
    _weigh(csi.average_mbps, weight)
    return weight


@kernel_without_heap
def _mark_who_asks(
    powers_a2: Floats, noise_a2: Floats, distortion: float, least_sinr: float, weight: Floats
) -> None:
    """Give the weight 1 to each UE that alone would pass that SINR, with `powers_a2` from the APs.

    Its stream's direction is then its own row, scaled to fit the busiest AP.
    """
    snapshot_count, ue_count, ap_count = powers_a2.shape
    for n in range(snapshot_count):
        for ue in range(ue_count):
            sum_a2 = 0.0
            sum_a4 = 0.0
            largest_a2 = 0.0
            for ap in range(ap_count):
                power_a2 = powers_a2[n, ue, ap]
                sum_a2 += power_a2
                sum_a4 += power_a2**2
                largest_a2 = max(largest_a2, power_a2)
            unwanted_a4 = noise_a2[n, ue] * largest_a2 + distortion * sum_a4
            weight[n, ue] = sum_a2**2 > least_sinr * unwanted_a4


@kernel_without_heap
def _weigh(average_mbps: Floats, weight: Floats) -> None:
    """Turn the weights that are 1 into 1 / r̂, scaled to a mean of 1 among themselves."""
    for n in range(len(weight)):
        count = 0.0
        sum_mbps = 0.0
        for ue in range(weight.shape[1]):
            count += weight[n, ue]
            sum_mbps += weight[n, ue] * average_mbps[n, ue]
        if not count:
            continue
        least_mbps = _LEAST_AVERAGE_SHARE * sum_mbps / count
        total = 0.0
        for ue in range(weight.shape[1]):
            weight[n, ue] /= max(average_mbps[n, ue], least_mbps)
            total += weight[n, ue]
        for ue in range(weight.shape[1]):
            weight[n, ue] *= count / total
