"""The reflected light along walks, from stations on their straight legs.

A leg is a run of steps with one heading and one velocity; a rest is a leg too. Nothing is
interpolated across a turn. A leg is halved into stretches until a parabola through three stations
fits. Each step reads their tables at its own tilt, so a tremble needs no station of its own.
"""

import math

import numpy as np

from vlcgui._arrays import Bools, Complexes, Floats, Ints, Records
from vlcgui.optics.paths import BEND_SHARE, BEND_SHARE_OF_PEAK, gain_below_lamps
from vlcgui.optics.poses import poses_at, tilts_of
from vlcgui.optics.setting import Optics
from vlcgui.optics.stations.all_tilts import STEEPEST_RAD
from vlcgui.optics.stations.stretches import Stretches
from vlcgui.optics.stations.tables import Blend, Stack, Stations, Table, at_any_tilt

_LONGEST_STRETCH_M = 0.16  # its middle is a station too, so stations are at most 8 cm apart
_SAME_STEP_M = 1e-9  # two steps that differ by less are of one leg
_RUNGS = 128  # of the ladder of tilts at which a resting device can have exact stations
_LADDER_TILTS = np.linspace(0, STEEPEST_RAD, _RUNGS + 1)
# A place on a ladder is rounded to this, so that adding a station's number to it changes no bit.
_FINEST_RUNG = 2**-20
_RUNGS_IN_A_LEG = (8, 4, 2)  # the first, 5.6°, unless that is more than this share of the half FOV:
_SHARE_OF_THE_VIEW = 0.25


class LightAlongLegs:
    """The reflected light for poses [step, UE] at equal time steps."""

    def __init__(self, stations: Stations, poses: Records) -> None:
        self._stations = stations
        self._shape = poses.shape[::-1]
        paths = np.ascontiguousarray(poses.T)
        self._tilts = tilts_of(paths).ravel()
        self._candidates, legs = _stations_and_legs(stations, paths)
        self._slack = BEND_SHARE_OF_PEAK * gain_below_lamps(stations.optics, poses[0])
        fitted = self._fitted(legs)
        tables, numbers = self._tables_for(fitted)
        self._blend = Blend(stations=numbers, weights=fitted.weights(), tilts=self._tilts)
        self._gains = Stack([table.gains for table in tables])
        spectra = [table.spectra for table in tables if table.spectra is not None]
        self._spectra = Stack(spectra) if spectra else None

    def at(self, steps: slice) -> tuple[Floats, Complexes | None]:
        """Return the gains [step, UE, lamp] at those steps, and the spectra if there are any."""
        poses = np.arange(len(self._tilts)).reshape(self._shape).T[steps]
        blend = Blend._make(each[poses.ravel()] for each in self._blend)
        gains = self._gains.mixed(blend).clip(0).reshape(*poses.shape, -1)
        if self._spectra is None:
            return gains, None
        return gains, self._spectra.mixed(blend).reshape(*gains.shape, -1)

    def _fitted(self, legs: Stretches) -> Stretches:
        """Return the stretch in which each pose's light can be interpolated."""
        positions_m = self._candidates["position_m"]
        first = legs.first.copy()
        last = legs.last.copy()
        waiting = legs.only(first < last)
        while len(waiting.pose):
            waiting = waiting.shrunk_at_the_ends()
            first[waiting.pose] = waiting.first
            last[waiting.pose] = waiting.last
            waiting = waiting.only(waiting.first < waiting.last)
            length_m = np.linalg.norm(
                positions_m[waiting.last] - positions_m[waiting.first], axis=1
            )
            fits = length_m <= _LONGEST_STRETCH_M
            if fits.any():
                fits[fits.nonzero()] = self._is_nearly_straight(waiting.only(fits))
            waiting = waiting.only(~fits).halved()
        return legs._replace(first=first, last=last)

    def _is_nearly_straight(self, stretches: Stretches) -> Bools:
        """Return whether all gains at each stretch's middle lie close to the line of its ends.

        They must do so at the tilts of all its poses, since at one they may by chance.
        """
        tables, numbers = self._tables_for(stretches)
        gains = Stack([table.gains for table in tables])
        blend = Blend(numbers, stretches.weights(), self._tilts[stretches.pose])
        bend = gains.mixed(blend._replace(weights=stretches.bend_weights()))
        slack = self._slack[stretches.pose // self._shape[1]]
        is_bent = np.any(abs(bend) > BEND_SHARE * gains.mixed(blend) + slack, axis=1)
        return ~np.isin(stretches.middle, stretches.middle[is_bent])

    def _tables_for(self, stretches: Stretches) -> tuple[list[Table], Ints]:
        """Return the tables of the stretches' stations, and the number [pose, 3] of each."""
        stations = stretches.stations
        is_used = np.zeros(len(self._candidates), bool)
        is_used[stations] = True
        return self._stations.tables_of(self._candidates[is_used]), (is_used.cumsum() - 1)[stations]


def _stations_and_legs(stations: Stations, paths: Records) -> tuple[Records, Stretches]:
    """Return all stations that the poses [UE, step] may need, and the leg that each pose is on.

    The first stations are the poses' own. A rest needs only the one at its start. Where a device
    trembles and no table serves all its tilts, each step of a walk is a leg of its own, and so is
    exact, and a rest has a leg through the tilts.
    """
    first, last = _ends_of_legs(paths)
    own = paths.ravel().copy()
    poses = np.arange(len(own))
    is_long = first < last
    rests = (own["position_m"][first] == own["position_m"][last]).all(axis=1)
    heights = paths["axis"][..., 2]
    trembles = np.repeat((heights != heights[:, :1]).any(axis=1), paths.shape[1])
    starts = np.flatnonzero(trembles & is_long & (first == poses))
    is_served = np.zeros(len(own), bool)
    is_served[starts] = stations.serve_all_tilts(at_any_tilt(own[starts]))
    is_served = is_served[first]
    own[is_served] = at_any_tilt(own[is_served])

    is_unserved = trembles & ~is_served
    legs = Stretches(
        pose=poses,
        place=poses.astype(float),
        first=np.where(is_unserved, poses, first),
        last=np.where(is_unserved, poses, np.where(rests, first, last)),
    )
    nodding = np.flatnonzero(is_unserved & rests & is_long)
    rest_starts, rest_of = np.unique(first[nodding], return_inverse=True)
    upright = len(own) + rest_of * len(_LADDER_TILTS)
    rung = np.rint(tilts_of(own[nodding]) / _LADDER_TILTS[1] / _FINEST_RUNG) * _FINEST_RUNG
    rungs = _rungs_in_a_leg(stations.optics)
    legs.place[nodding] = upright + rung
    legs.first[nodding] = upright + rung.astype(int).clip(0, _RUNGS - 1) // rungs * rungs
    legs.last[nodding] = legs.first[nodding] + rungs
    return np.concatenate([own, _ladders_at(own[rest_starts]).ravel()]), legs


def _ladders_at(poses: Records) -> Records:
    """Return the poses [pose, rung] that differ from those only in having the ladder's tilts."""
    ladders = np.repeat(poses[:, None], len(_LADDER_TILTS), axis=1)
    places_m = ladders["position_m"]
    return poses_at(places_m[..., :2], places_m[..., 2], _LADDER_TILTS, ladders["azimuth"])


def _rungs_in_a_leg(optics: Optics) -> int:
    """Return the length of a leg through the tilts. A narrow view must not step over anything."""
    widest_rad = _SHARE_OF_THE_VIEW * math.acos(optics.sensor.cos_half_fov)
    return next((n for n in _RUNGS_IN_A_LEG if n * _LADDER_TILTS[1] <= widest_rad), 1)


def _ends_of_legs(paths: Records) -> tuple[Ints, Ints]:
    """Return the first and the last pose of the leg that each of the poses [UE, step] is on."""
    steps_m = np.diff(paths["position_m"], axis=1)
    is_first = np.ones(paths.shape, bool)
    is_first[:, 1:] = np.diff(paths["azimuth"], axis=1) != 0
    is_first[:, 2:] |= (abs(np.diff(steps_m, axis=1)) > _SAME_STEP_M).any(axis=2)
    firsts = np.flatnonzero(is_first)
    lasts = np.append(firsts[1:], paths.size) - 1
    legs = is_first.cumsum() - 1
    return firsts[legs], lasts[legs]
