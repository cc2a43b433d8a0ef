"""NLOS gains along the UEs' paths, interpolated so that not every step needs an integral."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui._kernel import kernel_without_heap
from vlcgui.optics.poses import angles_of, is_turning
from vlcgui.optics.reflected import is_reflecting, reflected_gain
from vlcgui.optics.setting import Optics

LONGEST_STRETCH_M = 0.07  # its middle is exact too, so exact gains are at most 3.5 cm apart
LONGEST_TURN_RAD = 0.035  # it moves the view by as much on a wall that is 2 m away
# How far a stretch's middle may lie off the straight line between its ends. The parabola that
# is then used is far closer than this, and the model allows 1% or 1e-5.
BEND_SHARE = 1e-2  # of the gain
BEND_SHARE_OF_PEAK = 5e-6  # of the direct gain straight below the lamp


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


class _Stretches(NamedTuple):
    """Stretches of the UEs' paths, each [stretch]. The gains at both ends are known."""

    ues: Ints
    first: Ints  # the step at which it starts
    last: Ints

    @property
    def middle(self) -> Ints:
        return (self.first + self.last) // 2

    def only(self, is_kept: Bools) -> "_Stretches":
        return _Stretches(self.ues[is_kept], self.first[is_kept], self.last[is_kept])

    def halved(self) -> "_Stretches":
        middle = self.middle
        return _Stretches(
            np.tile(self.ues, 2), np.append(self.first, middle), np.append(middle, self.last)
        )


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
    """Return the NLOS gains [step, UE, AP] for poses [step, UE] at equal time steps.

    Each path is halved into stretches until a parabola through three exact gains fits each.
    """
    steps, ue_count = poses.shape[:2]
    gain = np.zeros((steps, ue_count, optics.lamp_count))
    if gain.size == 0 or not is_reflecting(optics):
        return gain
    slack = BEND_SHARE_OF_PEAK * gain_below_lamps(optics, poses[0])
    motions = motions_of(poses)

    ends = sorted({0, steps - 1})
    gain[ends] = reflected_gain(optics, poses[ends].ravel(), are_held).reshape(gain[ends].shape)
    ues = np.arange(ue_count)
    stretches = _Stretches(ues, np.zeros_like(ues), np.full_like(ues, steps - 1))
    while (has_inside := stretches.last - stretches.first > 1).any():
        stretches = stretches.only(has_inside)
        middles = (stretches.middle, stretches.ues)
        gain[middles] = reflected_gain(optics, poses[middles], are_held)
        fits = _is_nearly_straight(gain, stretches, slack)
        for motion in motions:
            fits &= motion.is_smooth(stretches.ues, stretches.first, stretches.last)
        done = stretches.only(fits)
        _fill_parabolas(gain, done.ues, done.first, done.middle, done.last)
        stretches = stretches.only(~fits).halved()
    return gain


def gain_below_lamps(optics: Optics, poses: Records) -> Floats:
    """Return the direct gain [UE, AP] on each lamp's axis, as far from it as the UE is below it."""
    lamps = optics.lamps.each
    drop_m = np.maximum(abs(lamps["position_m"][:, 2] - poses["position_m"][:, 2, None]), 0.1)
    return optics.sensor.collecting_area_m2 * lamps["on_axis"] / drop_m**2


def _is_nearly_straight(gain: Floats, stretches: _Stretches, slack: Floats) -> Bools:
    """Return whether all gains at each stretch's middle lie close to the line between its ends."""
    ues, first, last = stretches
    middle = stretches.middle
    share = ((middle - first) / (last - first))[:, None]
    line = (1 - share) * gain[first, ues] + share * gain[last, ues]
    return np.all(abs(gain[middle, ues] - line) <= BEND_SHARE * line + slack[ues], axis=1)


@kernel_without_heap
def _fill_parabolas(gain: Floats, ues: Ints, firsts: Ints, middles: Ints, lasts: Ints) -> None:
    """Fill in the gains inside each stretch, by Newton's form of the parabola through its three."""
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
