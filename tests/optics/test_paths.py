"""Reflected light between exact poses, for a device that turns on the spot."""

import numpy as np
import pytest

from tests.support.rooms import room
from vlcgui.optics.delays.along_paths import SpectraAlongPaths
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.paths import reflected_along_paths
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics

OPTICS = Optics.of(room([(2, 2), (4, 3)], room__wall_reflectance=0.8))
STEPS = np.arange(61)
TURNS = {  # tilt and azimuth in radians; the first two end as they began, and pass that half way
    "twice round": (0.7, STEPS * 4 * np.pi / 60),
    "nodding": (0.6 * np.sin(STEPS * np.pi / 30) ** 2, 0.0),
    "slowly, through north": (0.7 + 0.002 * STEPS, (6.2 + 0.003 * STEPS) % (2 * np.pi)),
}


def path_of(turn):
    tilt, azimuth = (np.broadcast_to(each, STEPS.shape)[:, None] for each in TURNS[turn])
    return poses_at(np.full((len(STEPS), 1, 2), 1.5), 0.85, tilt, azimuth)


@pytest.mark.parametrize("turn", TURNS)
def test_gains_follow_the_turn(turn):
    poses = path_of(turn)
    exact = reflected_gain(OPTICS, poses.ravel())
    assert np.ptp(exact[:, 0]) > 0.05 * exact.max()
    assert reflected_along_paths(OPTICS, poses)[:, 0] == pytest.approx(exact, rel=0.01, abs=1e-12)


@pytest.mark.parametrize("turn", TURNS)
def test_spectra_follow_the_turn(turn):
    poses = path_of(turn)
    mhz = np.array([5.0, 15.0])
    exact = reflected_spectrum(OPTICS, poses.ravel(), False, mhz)
    found = SpectraAlongPaths(OPTICS, poses, False, mhz).at(slice(None))[:, 0]
    assert abs(found - exact).max() < 0.02 * abs(exact).max()
