"""The line-of-sight (LOS) gain, and its blockage by walls, obstacles and bodies."""

import math

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._checkpoint import in_chunks
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.arithmetic import dot, minus
from vlcgui.optics.lamps import Lamps, intensity_along
from vlcgui.optics.poses import holders_m
from vlcgui.optics.setting import Optics, Sensor
from vlcgui.optics.solids import NOBODY, is_blocked, solids_of

_EDGE_OF_VIEW = 1e-12  # ψ = ψ_F is in view, whichever way it rounds
_TOUCHING_M = 1e-6  # a receiver inside the lamp has no defined gain
_TESTS_PER_CHECK = 20_000_000  # of a line against a solid, between two checkpoints
_TESTS_PER_GAIN = 20  # what the rest of a link's gain costs, counted as such tests


def los_gain(optics: Optics, receivers: Records, crowd: int = 0) -> tuple[Floats, Floats]:
    """Return the LOS gain h and the distance l in metres, each [receiver, AP].

        h = (m+1) A / (2π l²) · cosᵐφ · T · g · cos ψ for ψ ≤ ψ_F, else 0  (Li et al., eq. 1)

    If `crowd` is not 0, the receivers are held. They then come in groups of that many, and each is
    shaded by all holders of its group.
    """
    gain = np.zeros((len(receivers), optics.lamp_count))
    distance_m = np.empty_like(gain)
    solids = solids_of(optics.room, optics.obstacles)
    bodies_m = holders_m(receivers) if crowd else NOBODY

    def work(chunk: slice) -> None:
        first, last, _ = chunk.indices(len(receivers))
        _fill_gains(
            optics.lamps,
            optics.sensor,
            solids,
            bodies_m,
            crowd,
            receivers,
            first,
            last,
            gain,
            distance_m,
        )

    tests = (1 + optics.lamp_count) * (_TESTS_PER_GAIN + len(solids) + crowd)
    in_chunks("Computing direct light", len(receivers), _TESTS_PER_CHECK // tests, work)
    return gain, distance_m


@kernel_without_heap
def _fill_gains(
    lamps: Lamps,
    sensor: Sensor,
    solids: Records,
    bodies_m: Floats,
    crowd: int,
    receivers: Records,
    first: int,
    last: int,
    gain: Floats,
    distance_m: Floats,
) -> None:
    """Write the gains and the distances of the receivers from `first` up to `last`.

    Keep this arithmetic to the bit: `refined` meets exact ties, which these last bits decide.
    """
    for j in range(first, last):
        receiver = receivers[j]
        first_body = j - j % max(1, crowd)
        for i in range(len(lamps.each)):
            lamp = lamps.each[i]
            ray = minus(receiver.position_m, lamp.position_m)
            length = math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2)
            distance_m[j, i] = length
            if length < _TOUCHING_M:
                continue
            cos_psi = -dot(ray, receiver.axis) / length
            if cos_psi <= 0 or cos_psi < sensor.cos_half_fov - _EDGE_OF_VIEW:
                continue
            holders = bodies_m[first_body : first_body + crowd]
            if not is_blocked(solids, holders, lamp.position_m, ray):
                intensity = intensity_along(lamp, lamps.patterns, ray, length)
                gain[j, i] = intensity * sensor.collecting_area_m2 * cos_psi / (length * length)
