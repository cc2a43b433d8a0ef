"""How far the CSI is expected to be off at a given age, from what the scenario states.

It reads speeds and the coherence time, and never a pose or the true channel.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.scenario.parts import Ue

_GAINS_CHANGE_OVER_M = 1.0  # a UE that has moved so far is taken to have gains that are all error
# Likewise for one that has tilted so far. From 25° to 100°, the mean throughput of six furnished
# rooms stays within 1%: dense rooms prefer less, and narrow views more.
_GAINS_CHANGE_OVER_DEG = 50.0
_TILT_SPREAD_DEG = 7.7  # the standard deviation, sitting or walking (Soltani et al.)
_CORRELATION_AT_COHERENCE = 0.05  # which defines the coherence time


class CsiError(NamedTuple):
    """The relative variance [UE] by which the known gains are expected to be off.

    A tilt mostly scales all of a UE's gains alike, which spoils no null. Its harm comes in rare
    jumps, when a lamp crosses the edge of the view. To regularise against those would make the
    streams leak all the time.
    """

    steady: Floats  # from estimation and walking; the directions are regularised by it
    total: Floats  # with trembling; it decides who is served, and with what power


class Ageing:
    """The pace at which each UE's known gains go out of date, as it walks and trembles."""

    def __init__(self, scenario: Scenario) -> None:
        # The APs are not told who has a seat, so all are taken to walk if any may.
        on_foot = sum(not ue.path for ue in scenario.ues) + scenario.random_ues
        roaming = scenario.mobility.speed_m_per_s if on_foot > seated_count(scenario) else 0.0
        listed = [_top_speed_m_per_s(ue) if ue.path else roaming for ue in scenario.ues]
        self._speeds_m_per_s = listed + [roaming] * scenario.random_ues
        receiver = scenario.receiver
        self._coherence_ms = (
            None if receiver.orientation == "upright" else receiver.tilt_coherence_ms
        )
        is_in_a_hand = [ue.tilt_deg is None for ue in scenario.ues] + [True] * scenario.random_ues
        self._is_in_a_hand = np.array(is_in_a_hand, bool)

    @property
    def has_trembling(self) -> bool:
        return self._coherence_ms is not None

    def error_at(self, age_ms: float, fresh_variance: float) -> CsiError:
        """Return the error of gains of that age, which had that variance when they were new."""
        age_s = age_ms / 1000
        moved = (min(1.0, each * age_s / _GAINS_CHANGE_OVER_M) for each in self._speeds_m_per_s)
        steady = np.array([fresh_variance + each**2 for each in moved])
        if self._coherence_ms is None:
            return CsiError(steady=steady, total=steady)
        correlation = _CORRELATION_AT_COHERENCE ** (age_ms / self._coherence_ms)
        tilted_deg2 = 2 * _TILT_SPREAD_DEG**2 * (1 - correlation)  # of an AR(1) process
        trembled = tilted_deg2 / _GAINS_CHANGE_OVER_DEG**2
        return CsiError(steady=steady, total=steady + trembled * self._is_in_a_hand)


def _top_speed_m_per_s(ue: Ue) -> float:
    """Return the speed on the fastest leg of a UE's path."""
    points = [(0.0, ue.x_m, ue.y_m), *(ue.path or ())]
    return max(
        (
            math.dist(start[1:], end[1:]) / (end[0] - start[0])
            for start, end in itertools.pairwise(points)
            if end[0] > start[0]
        ),
        default=0.0,
    )
