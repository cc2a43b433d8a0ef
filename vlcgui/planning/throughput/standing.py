"""The room as the reach and the throughput map see it: everyone stands still, and wants all.

Frames and walks do not enter them. Radios, steering and overheads do.
"""

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats
from vlcgui.network.radios.coverage import RadioCoverage, RadioLinks
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Mobility, Traffic


def standing_with_full_traffic(scenario: Scenario) -> Scenario:
    """Return the scenario without its frames, paths, walks and trembling."""
    ues = tuple(ue.model_copy(update={"path": None, "traffic": None}) for ue in scenario.ues)
    return scenario.model_copy(
        update={
            "ues": ues,
            "traffic": Traffic(),
            "mobility": Mobility(speed_m_per_s=0),
            "receiver": scenario.receiver.model_copy(update={"tilt_coherence_ms": None}),
        }
    )


def uses_the_light(scenario: Scenario) -> bool:
    """Return whether the steering lets the lamps send anything."""
    return scenario.link.steering != "radio_only"


def radio_links_at(scenario: Scenario, points_m: Floats) -> RadioLinks:
    """Return the best radio of a receiver at each of the points [point, 2], and its rate."""
    if not (scenario.radios and len(points_m)):
        return RadioLinks(np.full(len(points_m), NONE), np.zeros(len(points_m)))
    positions_m = np.insert(points_m, 2, scenario.receiver.height_m, axis=1)
    return RadioCoverage(scenario).links_at(positions_m)


def may_use_a_radio(scenario: Scenario, sees_a_lamp: Bools) -> Bools:
    """Return where the steering lets a UE use WiFi, given where a lamp is in view."""
    return ~sees_a_lamp | (scenario.link.steering != "fallback")
