"""Reflected gains along the UEs' paths, without integrating the walls at every step."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.poses import angles_of, is_turning
from vlcgui.optics.reflected import is_reflecting, reflected_gain
from vlcgui.optics.setting import Optics

LONGEST_STRETCH_M = 0.07
LONGEST_TURN_RAD = 0.035  # it moves the view by as much on a wall that is 2 m away
# How far a stretch's middle may lie off the straight line between its ends. The parabola that
# is then used is far closer than this, and the model allows 1% or 1e-5.
_BEND_SHARE = 1e-2
_BEND_SHARE_OF_PEAK = 5e-6


class Motion(NamedTuple):
    """One way in which receivers move: through the room, or about themselves."""

    places: Floats  # [step, UE, coordinate]
    stride: Floats  # [UE]: the longest step
    longest_stretch: float  # that may be interpolated

    def is_smooth(self, ues: Ints, first: Ints, last: Ints) -> Bools:
        """Return whether each of those stretches is short and steady.

        A bounce off a wall, or a turn back, makes the span shorter than the way, and puts a kink
        in the gain.
        """
        way = self.stride[ues] * (last - first)
        span = np.linalg.norm(self.places[last, ues] - self.places[first, ues], axis=1)
        return (way <= self.longest_stretch) & (way - span < 1e-9)


def motions_of(poses: Records) -> list[Motion]:
    """Return the walking on the paths [step, UE], and the turning if there is any."""
    motions = [_motion(poses["position_m"], LONGEST_STRETCH_M)]
    if is_turning(poses):
        motions.append(_motion(angles_of(poses), LONGEST_TURN_RAD))
    return motions


def _motion(places: Floats, longest_stretch: float) -> Motion:
    steps = np.diff(places, axis=0)
    stride = np.sqrt(np.einsum("suc,suc->su", steps, steps).max(axis=0, initial=0))
    return Motion(places, stride, longest_stretch)


def reflected_along_paths(optics: Optics, poses: Records, are_held: bool = False) -> Floats:
    """The gains [step, UE, AP] for poses [step, UE] at equal time steps.

    Each path is halved into stretches until a parabola through three exact gains fits each.
    """
    steps, ue_count = poses.shape[:2]
    gain = np.zeros((steps, ue_count, optics.lamp_count))
    if gain.size == 0 or not is_reflecting(optics):
        return gain
    lamps = optics.lamps.each
    positions_m = poses["position_m"]
    drop_m = np.maximum(abs(lamps["position_m"][:, 2] - positions_m[0, :, 2, None]), 0.1)
    peak = optics.sensor.collecting_area_m2 * lamps["on_axis"] / drop_m**2
    floor = _BEND_SHARE_OF_PEAK * peak
    motions = motions_of(poses)

    ends = sorted({0, steps - 1})
    gain[ends] = reflected_gain(optics, poses[ends].ravel(), are_held).reshape(gain[ends].shape)
    ue = np.arange(ue_count)
    first = np.zeros_like(ue)
    last = np.full_like(ue, steps - 1)
    while (has_inside := last - first > 1).any():
        ue = ue[has_inside]
        first = first[has_inside]
        last = last[has_inside]
        middle = (first + last) // 2
        gain[middle, ue] = reflected_gain(optics, poses[middle, ue], are_held)
        share = ((middle - first) / (last - first))[:, None]
        line = (1 - share) * gain[first, ue] + share * gain[last, ue]
        fits = (abs(gain[middle, ue] - line) <= _BEND_SHARE * line + floor[ue]).all(axis=1)
        for motion in motions:
            fits &= motion.is_smooth(ue, first, last)
        _fill_parabolas(gain, ue[fits], first[fits], middle[fits], last[fits])
        ue = ue[~fits]
        first = first[~fits]
        middle = middle[~fits]
        last = last[~fits]
        ue = np.tile(ue, 2)
        first = np.append(first, middle)
        last = np.append(middle, last)
    return gain


@kernel_without_heap
def _fill_parabolas(gain: Floats, ues: Ints, firsts: Ints, middles: Ints, lasts: Ints) -> None:
    for k in range(len(ues)):
        j = ues[k]
        a = firsts[k]
        b = middles[k]
        c = lasts[k]
        for i in range(gain.shape[2]):
            slope = (gain[b, j, i] - gain[a, j, i]) / (b - a)
            bend = ((gain[c, j, i] - gain[b, j, i]) / (c - b) - slope) / (c - a)
            for step in range(a + 1, c):
                value = gain[a, j, i] + (step - a) * (slope + (step - b) * bend)
                gain[step, j, i] = max(value, 0.0)
