"""Illuminance on a horizontal plane."""

from vlcgui._arrays import Floats
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamp_output import fluxes_lm
from vlcgui.scenario.model import Scenario


def illuminance_lx(scenario: Scenario, positions_m: Floats) -> Floats:
    """Return the illuminance at the positions [point, 3], by direct and reflected light."""
    meter = Optics.of(scenario).as_lux_meter()
    poses = poses_at(positions_m[:, :2], positions_m[:, 2])
    return (los_gain(meter, poses)[0] + reflected_gain(meter, poses)) @ fluxes_lm(scenario)
