"""Illuminance on a horizontal plane."""

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import LUMENS_PER_WATT


def lamp_fluxes_lm(scenario: Scenario) -> Floats:
    """Return each AP's luminous flux: as given, or else its luminaire's, or else by its power."""
    measured: dict[str | None, float] = {each.name: each.flux_lm for each in scenario.luminaires}
    return np.array(
        [
            measured.get(ap.photometry, LUMENS_PER_WATT * ap.power_w)
            if ap.luminous_flux_lm is None
            else ap.luminous_flux_lm
            for ap in scenario.aps
        ]
    )


def illuminance_lx(scenario: Scenario, positions_m: Floats) -> Floats:
    """Return the illuminance at the positions [point, 3], by direct and reflected light."""
    meter = Optics.of(scenario).as_lux_meter()
    poses = poses_at(positions_m[:, :2], positions_m[:, 2])
    return (los_gain(meter, poses)[0] + reflected_gain(meter, poses)) @ lamp_fluxes_lm(scenario)
