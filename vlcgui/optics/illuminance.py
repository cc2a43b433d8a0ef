"""Illuminance on a horizontal plane. Here a lamp with a size is an area source."""

from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.optics.area_sources.direct import los_gain_of_faces
from vlcgui.optics.area_sources.reflected import (
    first_reflection_of_faces,
    later_reflections_of_faces,
)
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import fluxes_lm
from vlcgui.scenario.model import Scenario


def lux_meter_of(scenario: Scenario) -> Optics:
    """Return the optics whose gains are the illuminance per lumen, with the lamps' sizes."""
    sizes_m = np.array([ap.size_m or (0, 0) for ap in scenario.aps], float).reshape(-1, 2)
    return replace(Optics.of(scenario).as_lux_meter(), face_sizes_m=sizes_m)


def illuminance_lx(scenario: Scenario, positions_m: Floats) -> Floats:
    """Return the illuminance at the positions [point, 3], by direct and reflected light."""
    meter = lux_meter_of(scenario)
    poses = poses_at(positions_m[:, :2], positions_m[:, 2])
    direct, _ = los_gain_of_faces(meter, poses)
    reflected = first_reflection_of_faces(meter, poses) + later_reflections_of_faces(meter, poses)
    return (direct + reflected) @ fluxes_lm(scenario)


def direct_lx(scenario: Scenario, positions_m: Floats) -> Floats:
    """Return each lamp's direct illuminance [point, lamp] at the positions [point, 3]."""
    poses = poses_at(positions_m[:, :2], positions_m[:, 2])
    return los_gain_of_faces(lux_meter_of(scenario), poses)[0] * fluxes_lm(scenario)
