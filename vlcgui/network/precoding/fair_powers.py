"""Zero-forcing's directions, with the powers that maximise Σ rate / r̂ within each AP's limit."""

import numpy as np

from vlcgui._arrays import Amplitudes, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.network.graph import groups
from vlcgui.network.hardware import ample_sinr, margin_of
from vlcgui.network.precoding.allocation import allocate
from vlcgui.network.precoding.protocol import Knowledge, Precoded
from vlcgui.network.precoding.unwanted import unwanted_a2
from vlcgui.network.precoding.zero_forcing import zero_forcing

_TOLERANCE = 1e-5


def with_fair_powers(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Precoded:
    found = zero_forcing(known, of_ap, of_ue)
    if found.inseparable_ues:
        return found
    signal_a2 = abs((known.amplitudes_a() * found.weights.mT).sum(axis=-1)) ** 2
    by_part, sinr = (
        np.array(found.weights, ndmin=3),
        np.atleast_2d(signal_a2 / unwanted_a2(known, of_ap, of_ue)),
    )
    for aps, ues in groups(of_ap, of_ue):
        if len(ues) > 1:
            checkpoint()
            block, worth = np.ix_(aps, ues), 1 / known.average_mbps.take(ues)
            for weights, each in zip(by_part, sinr, strict=True):
                weights[block] = repowered(known, weights[block], each.take(ues), worth, _TOLERANCE)
    return Precoded(by_part.reshape(found.weights.shape), [])


def repowered(
    known: Knowledge, weights: Amplitudes, sinr: Floats, worth: Floats, tolerance: float
) -> Amplitudes:
    """For weights [AP, UE] that give those SINRs."""
    loads, margin = np.ascontiguousarray(abs(weights) ** 2), margin_of(known.link)
    sinr = np.maximum(sinr, 1e-30)
    powers = allocate(loads, worth, margin / sinr, ample_sinr(known.link) / sinr, tolerance)
    return weights * np.sqrt(powers)
