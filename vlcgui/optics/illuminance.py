"""Illuminance on a horizontal plane."""

from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.optics.geometry import Optics, upward_poses
from vlcgui.optics.los import los_gain
from vlcgui.optics.reflection import reflected_gain
from vlcgui.scenario.model import Scenario


def illuminance_lx(scenario: Scenario, points_m: Floats) -> Floats:
    """Direct plus reflected light at the floor positions [point, 2], at the receivers' height."""
    # A lux meter is a bare receiver of 1 m² that sees the whole upper half-space.
    meter = replace(Optics.of(scenario), cos_half_fov=0.0, collecting_area_m2=1.0)
    poses = upward_poses(points_m, scenario.receiver.height_m)
    gain = los_gain(meter, poses)[0] + reflected_gain(meter, poses)
    return gain @ np.array([ap.flux_lm for ap in scenario.aps])
