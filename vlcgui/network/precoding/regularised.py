"""Regularised zero-forcing: G = Sᴴ (S Sᴴ + diag α)⁻¹, with one φ for a cluster.

For K UEs and M APs, α is K / M times what a UE hears besides. That G is the top of the
pseudo-inverse of [S, diag √α], so zero-forcing finds it.
"""

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats, Ints
from vlcgui.network.precoding.protocol import Knowledge, Precoded, part_by_part
from vlcgui.network.precoding.unwanted import unwanted_a2
from vlcgui.network.precoding.zero_forcing import zero_force

_LEAST_SHARE = 1e-14  # of a UE's power: with less, rounding would decide


def regularised(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Precoded:
    (ues,), together = (of_ue != NONE).nonzero(), of_ue[:, None] == of_ap
    load = np.bincount(of_ue[ues])[of_ue[ues]] / together[ues].sum(axis=1)
    labels = np.append(of_ap, of_ue[ues])
    priority = np.pad(known.priority[ues], ((0, 0), (0, len(ues))))

    def precode(amplitudes_a: Amplitudes, besides_a2: Floats) -> Precoded:
        rows_a = amplitudes_a[ues]
        alpha_a2 = load * besides_a2[ues] + _LEAST_SHARE * (abs(rows_a) ** 2).sum(axis=1)
        found = zero_force(
            np.hstack([rows_a, np.diag(np.sqrt(alpha_a2))]), priority, labels, of_ue[ues]
        )
        top, weights = found.weights[: len(of_ap)], np.zeros(amplitudes_a.shape[::-1], rows_a.dtype)
        if not found.inseparable_ues:
            largest = (together[ues] * np.linalg.norm(top, axis=1)).max(axis=1, initial=1e-300)
            weights[:, ues] = top / largest
        return Precoded(weights, ues[found.inseparable_ues].tolist())

    return part_by_part(precode, known.amplitudes_a(), unwanted_a2(known, of_ap, of_ue))
