"""Regularised zero-forcing (RZF): G = Sᴴ (S Sᴴ + diag α)⁻¹, with one φ for a cluster.

For K UEs and M APs, a UE's α is K / M times its interference plus noise. That G is the first M rows
of the pseudo-inverse of [S, diag √α], so zero-forcing finds it if each UE has a virtual AP.
"""

import numpy as np

from vlcgui._arrays import NONE, Amplitudes, Floats, Ints
from vlcgui.network.graph import together
from vlcgui.network.precoding.csi import Csi, Precoded
from vlcgui.network.precoding.unwanted import unwanted_a2
from vlcgui.network.precoding.zero_forcing import zero_force

_LEAST_SHARE = 1e-14  # of a UE's power: with less, rounding would decide


def regularised(csi: Csi, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Return the RZF weights of each cluster, scaled until its busiest AP is at full power."""
    amplitudes_a = csi.amplitudes_a()
    ap_count = of_ap.shape[1]
    served = _served_rows(of_ue)
    labels = of_ue[served]
    rows_a = amplitudes_a[served]
    is_inside = together(of_ap, labels)

    ues_per_ap = together(labels, labels).sum(axis=2) / np.maximum(is_inside.sum(axis=2), 1)
    alpha_a2 = ues_per_ap[..., None] * unwanted_a2(csi, of_ap, of_ue)[served]
    alpha_a2 += _LEAST_SHARE * (abs(rows_a) ** 2).sum(axis=2)
    found = _with_virtual_aps(rows_a, alpha_a2, csi.priority[served], of_ap, labels)

    of_real_aps = found.weights[:, :, :ap_count]
    norms = np.linalg.norm(of_real_aps, axis=1, keepdims=True)
    largest = (is_inside[..., None] * norms).max(axis=2, keepdims=True, initial=1e-300)
    weights = np.zeros(amplitudes_a.shape, amplitudes_a.dtype)
    weights[served] = of_real_aps / largest
    is_inseparable = np.zeros(of_ue.shape, bool)
    is_inseparable[served] = found.is_inseparable
    return Precoded(weights, is_inseparable)


def _with_virtual_aps(
    rows_a: Amplitudes, alpha_a2: Floats, priority: Floats, of_ap: Ints, of_ue: Ints
) -> Precoded:
    """Return zero-forcing on [S, diag √α], for S [snapshot, UE, AP, subband]."""
    diagonal_a = np.sqrt(alpha_a2)[:, :, None] * np.eye(of_ue.shape[1])[..., None]
    return zero_force(
        np.ascontiguousarray(np.concatenate([rows_a, diagonal_a], axis=2)),
        np.concatenate([priority, np.zeros(diagonal_a.shape[:3])], axis=2),
        np.hstack([of_ap, of_ue]),
        of_ue,
    )


def _served_rows(of_ue: Ints) -> tuple[Ints, Ints]:
    """Return an index that picks each snapshot's served UEs, padded with others to one length."""
    is_served = of_ue != NONE
    ues = np.argsort(~is_served, axis=1, kind="stable")[:, : is_served.sum(axis=1).max()]
    return np.arange(len(of_ue))[:, None], ues
