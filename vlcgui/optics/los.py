"""The line-of-sight gain."""

import math

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._kernel import kernel
from vlcgui.optics.geometry import Optics, bodies_beside
from vlcgui.optics.patterns import measured_intensity
from vlcgui.optics.shadows import shadow_top_m

_EDGE_OF_VIEW = 1e-12  # ψ = ψ_F is in view, whichever way it rounds
_TOUCHING_M = 1e-6  # a receiver inside the lamp has no defined gain


def los_gain(
    optics: Optics, receiver_poses: Floats, are_held: bool = False
) -> tuple[Floats, Floats]:
    """The gain h and the distance l in metres, each [receiver, AP].

    h = (m+1) A / (2π l²) · cosᵐφ · T · g · cos ψ for ψ ≤ ψ_F, else 0 (Li et al., eq. 1).
    If the receivers `are_held`, each holder's body casts a shadow on all of them.
    """
    gain = np.zeros((len(receiver_poses), len(optics.lamp_poses)))
    distance_m, solids = np.empty_like(gain), optics.solids
    if solids is not None and are_held:
        solids = np.vstack([solids, bodies_beside(receiver_poses)])
    view = (optics.cos_half_fov, optics.collecting_area_m2)
    for lamps, pattern in optics.lamp_groups():
        real = None if solids is None else (pattern, solids)
        _fill_los(
            optics.lamp_poses,
            optics.lamp_orders,
            lamps,
            real,
            receiver_poses,
            *view,
            gain,
            distance_m,
        )
    return gain, distance_m


@kernel
def _fill_los(
    lamps: Floats,
    orders: Floats,
    chosen: Ints,
    real: tuple[Floats, Floats] | None,
    receivers: Floats,
    cos_half_fov: float,
    area_m2: float,
    gain: Floats,
    distance_m: Floats,
) -> None:
    for j in range(len(receivers)):
        for i in chosen:
            dx = receivers[j, 0] - lamps[i, 0]
            dy = receivers[j, 1] - lamps[i, 1]
            dz = receivers[j, 2] - lamps[i, 2]
            length = distance_m[j, i] = math.sqrt(dx * dx + dy * dy + dz * dz)
            if length < _TOUCHING_M:
                continue
            cos_psi = -(dx * receivers[j, 3] + dy * receivers[j, 4] + dz * receivers[j, 5]) / length
            if cos_psi <= 0 or cos_psi < cos_half_fov - _EDGE_OF_VIEW:
                continue
            x_m, y_m, z_m = lamps[i, 0], lamps[i, 1], lamps[i, 2]
            cos_phi = (dx * lamps[i, 3] + dy * lamps[i, 4] + dz * lamps[i, 5]) / length
            intensity = (orders[i] + 1) / (2 * math.pi) * max(cos_phi, 0.0) ** orders[i]
            if real is not None:
                pattern, solids = real
                axis_x, axis_y, axis_z, azimuth = lamps[i, 3:]
                if pattern.size:
                    intensity = measured_intensity(
                        pattern, axis_x, axis_y, axis_z, azimuth, dx, dy, dz
                    )
                hidden_m = shadow_top_m(solids, 0, len(solids), x_m, y_m, z_m, x_m + dx, y_m + dy)
                intensity *= hidden_m <= receivers[j, 2] + 1e-9
            gain[j, i] = intensity * area_m2 * cos_psi / (length * length)
