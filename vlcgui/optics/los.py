"""The line-of-sight gain."""

import math

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel
from vlcgui.optics.geometry import Optics

_EDGE_OF_VIEW = 1e-12  # ψ = ψ_F is in view, whichever way it rounds
_TOUCHING_M = 1e-6  # a receiver inside the lamp has no defined gain


def los_gain(optics: Optics, receiver_poses: Floats) -> tuple[Floats, Floats]:
    """The gain h and the distance l in metres, each [receiver, AP].

    h = (m+1) A / (2π l²) · cosᵐφ · T · g · cos ψ for ψ ≤ ψ_F, else 0 (Li et al., eq. 1).
    """
    gain = np.zeros((len(receiver_poses), len(optics.lamp_poses)))
    distance_m = np.empty_like(gain)
    _fill_los(
        optics.lamp_poses,
        optics.lamp_orders,
        receiver_poses,
        optics.cos_half_fov,
        optics.collecting_area_m2,
        gain,
        distance_m,
    )
    return gain, distance_m


@kernel
def _fill_los(
    lamps: Floats,
    orders: Floats,
    receivers: Floats,
    cos_half_fov: float,
    area_m2: float,
    gain: Floats,
    distance_m: Floats,
) -> None:
    for j in range(len(receivers)):
        for i in range(len(lamps)):
            dx = receivers[j, 0] - lamps[i, 0]
            dy = receivers[j, 1] - lamps[i, 1]
            dz = receivers[j, 2] - lamps[i, 2]
            length = distance_m[j, i] = math.sqrt(dx * dx + dy * dy + dz * dz)
            if length < _TOUCHING_M:
                continue
            cos_psi = -(dx * receivers[j, 3] + dy * receivers[j, 4] + dz * receivers[j, 5]) / length
            if cos_psi <= 0 or cos_psi < cos_half_fov - _EDGE_OF_VIEW:
                continue
            cos_phi = (dx * lamps[i, 3] + dy * lamps[i, 4] + dz * lamps[i, 5]) / length
            if cos_phi > 0:
                intensity = (orders[i] + 1) / (2 * math.pi) * cos_phi ** orders[i]
                gain[j, i] = intensity * area_m2 * cos_psi / (length * length)
