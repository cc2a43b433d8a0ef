"""What is random in a trial, which decides whether a cell of a map needs one trial or many."""

from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme


def is_certain(scenario: Scenario, scheme: Scheme) -> bool:
    """Return whether a trial is deterministic, so that one trial gives a point's exact value."""
    return (
        not scenario.random_ues
        and is_upright(scenario)
        and is_scheduling_deterministic(scenario, scheme)
    )


def is_scheduling_deterministic(scenario: Scenario, scheme: Scheme) -> bool:
    """Return whether the same channel always leads to the same schedule.

    A plug-in may draw random numbers, and errors in the CSI are random.
    """
    return not scheme.is_plug_in and scenario.link.csi_error_db is None


def is_upright(scenario: Scenario) -> bool:
    """Return whether receivers get no random tilt, and no holder's body shades them."""
    return scenario.receiver.orientation == "upright" and scenario.receiver.body == "none"
