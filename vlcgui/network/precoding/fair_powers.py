"""Zero-forcing with proportional-fair power allocation, the precoder `zf_power`.

It keeps zero-forcing's directions, and gives them the powers that maximise Σ rate / r̂ within each
AP's limit.
"""

import math

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats, Ints
from vlcgui._cores import stoppable
from vlcgui._kernel import kernel
from vlcgui._lanes import LANES, empty, load, power_of, store, zero_for
from vlcgui.network.graph import list_members, together
from vlcgui.network.link_adaptation import ample_sinr, margin_of
from vlcgui.network.precoding.allocation import allocate
from vlcgui.network.precoding.csi import Csi, Precoded
from vlcgui.network.precoding.unwanted import unwanted_a2
from vlcgui.network.precoding.zero_forcing import zero_forcing
from vlcgui.scenario.link import Link

_TOLERANCE = 1e-5  # the share of the best utility that may be missed; less takes more iterations
_LEAST_SINR = 1e-30  # keeps the inverse of an SINR finite
_MOST_APS_AT_ONE_GO = 100  # with more, an allocation can take longer than Cancel may


def with_fair_powers(csi: Csi, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Return zero-forcing's weights, with each stream scaled to its proportional-fair power."""
    found = zero_forcing(csi, of_ap, of_ue)
    signal_a2 = abs((csi.amplitudes_a() * found.weights).sum(axis=2)) ** 2
    sinr = signal_a2 / unwanted_a2(csi, of_ap, of_ue)
    # A UE that is alone has all the power already, and a snapshot that loses a UE is done again.
    is_sharing = together(of_ue, of_ue).sum(axis=2) > 1
    is_sharing &= ~found.is_inseparable.any(axis=1, keepdims=True)
    clusters = (of_ap, np.where(is_sharing, of_ue, NONE))
    share_power(csi.link, found.weights, clusters, sinr, 1 / csi.average_mbps, _TOLERANCE)
    return found


def share_power(
    link: Link,
    weights: Amplitudes,
    clusters: tuple[Ints, Ints],
    sinr: Floats,
    pf_weight: Floats,
    tolerance: float,
) -> None:
    """Scale each stream of the weights [snapshot, UE, AP, subband] to its fair power, in place.

    `clusters` has the labels of the APs and of the UEs. `sinr` [snapshot, UE, subband] is what the
    weights give as they are, and `pf_weight` [snapshot, UE] is 1 / r̂.
    """
    sinr = np.maximum(sinr, _LEAST_SINR, order="C")
    inverse_gain = margin_of(link) / sinr
    cap = ample_sinr(link) / sinr
    stoppable(
        lambda: _share_power(weights, *clusters, pf_weight, inverse_gain, cap, tolerance),
        is_long=weights.shape[2] > _MOST_APS_AT_ONE_GO,
    )


@kernel
def _share_power(
    weights: Amplitudes,
    of_ap: Ints,
    of_ue: Ints,
    pf_weight: Floats,
    inverse_gain: Floats,
    cap: Floats,
    tolerance: float,
) -> None:
    """Scale the weights of each cluster and subband to the powers that `allocate` finds."""
    zero = zero_for(weights)
    aps = empty((of_ap.shape[1] + 1,), 0)
    ues = empty((of_ue.shape[1] + 1,), 0)
    for n in range(len(weights)):
        last_cluster = NONE
        for ue in range(of_ue.shape[1]):
            last_cluster = max(last_cluster, of_ue[n, ue])
        for cluster in range(last_cluster + 1):
            ap_count = list_members(of_ap[n], cluster, aps)
            ue_count = list_members(of_ue[n], cluster, ues)
            if ue_count == 0:
                continue
            loads = empty((ap_count, ue_count), zero)
            inverse_gains = empty((ue_count,), zero)
            caps = empty((ue_count,), zero)
            pf_weights = empty((ue_count,), 0.0)
            for first in range(0, weights.shape[3], LANES):
                for k in range(ue_count):
                    pf_weights[k] = pf_weight[n, ues[k]]
                    inverse_gains[k] = load(inverse_gain[n, ues[k]], first, zero)
                    caps[k] = load(cap[n, ues[k]], first, zero)
                    for i in range(ap_count):
                        loads[i, k] = power_of(load(weights[n, ues[k], aps[i]], first, zero))
                powers = allocate(loads, pf_weights, inverse_gains, caps, tolerance)
                for k in range(ue_count):
                    factor = math.sqrt(powers[k])
                    for i in range(ap_count):
                        row = weights[n, ues[k], aps[i]]
                        store(row, first, load(row, first, zero) * factor)
