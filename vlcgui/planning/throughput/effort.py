"""What a map may cost. Effort is counted and not timed, so that a map repeats on any machine.

Its unit is a slot of `greedy` on the paper's grid.
"""

import math

import numpy as np

from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.studies.workload import Workload, link_cost

MOST_SLOTS = 500
_FEWEST_CELLS = 700
_MOST_CELLS = 40_000
_MOST_GAINS = 4_000_000
CELL_M = 0.25
_WIDEST_CELL_M = 0.5
_EFFORT_OF_RUN_CELLS = 70_000  # some seconds
_FEWEST_TRIALS = 200
_USUAL_TRIALS = 2000
_MOST_TRIALS = 40_000
_MOST_EFFORT = 2e6  # a minute or two
_SLOTS_FOR_A_CHANNEL = 10
_GAINS_IN_PAPER_GRID = 400


def is_certain(scenario: Scenario, scheme: Scheme) -> bool:
    """Whether nothing is random while all stand still."""
    return not scenario.random_ues and is_upright(scenario) and _repeats(scenario, scheme)


def _repeats(scenario: Scenario, scheme: Scheme) -> bool:
    """A plug-in may throw dice, and so do errors in what the APs know."""
    return not scheme.is_plug_in and scenario.link.csi_error_db is None


def is_upright(scenario: Scenario) -> bool:
    return scenario.receiver.orientation == "upright" and scenario.receiver.body == "none"


def slots_of_a_trial(scenario: Scenario, scheme: Scheme) -> int:
    """A UE that is alone gets the same in every slot."""
    is_alone = not (scenario.ues or scenario.random_ues) and _repeats(scenario, scheme)
    return 1 if is_alone else min(scenario.run.slots, MOST_SLOTS)


def gains_of_a_trial(scenario: Scenario) -> int:
    return len(scenario.aps) * (len(scenario.ues) + scenario.random_ues + 1)


def effort_of_a_trial(scenario: Scenario, scheme: Scheme) -> float:
    size = max(1, gains_of_a_trial(scenario) / _GAINS_IN_PAPER_GRID)
    return (
        (slots_of_a_trial(scenario, scheme) + _SLOTS_FOR_A_CHANNEL)
        * size
        * scheme.cost
        * link_cost(scenario)
    )


def most_trials(scenario: Scenario, scheme: Scheme) -> int:
    affordable = _MOST_EFFORT / effort_of_a_trial(scenario, scheme)
    return int(np.clip(affordable, _FEWEST_TRIALS, _MOST_TRIALS))


def workload_of(scenario: Scenario, scheme: Scheme) -> Workload:
    """Of a usual map."""
    trials = min(_USUAL_TRIALS, most_trials(scenario, scheme))
    slots = slots_of_a_trial(scenario, scheme)
    effort = effort_of_a_trial(scenario, scheme)
    kernels = kernel_sets([scheme], scenario)
    return Workload(trials * slots, trials, trials * effort, [scheme], kernels)


def survey_shape(scenario: Scenario, scheme: Scheme) -> tuple[int, int]:
    """Where each cell is a run of its own, costly runs get wider cells."""
    if not is_certain(scenario, scheme):
        return grid_shape(scenario, CELL_M)
    cells = _EFFORT_OF_RUN_CELLS / effort_of_a_trial(scenario, scheme)
    cell_m = math.sqrt(scenario.room.width_m * scenario.room.depth_m / cells)
    return grid_shape(scenario, float(np.clip(cell_m, CELL_M, _WIDEST_CELL_M)))


def grid_shape(scenario: Scenario, cell_m: float) -> tuple[int, int]:
    """Rows and columns: finer in a small room, and coarser in a very large one."""
    room = scenario.room
    area_m2 = room.width_m * room.depth_m
    cell_m = max(
        min(cell_m, math.sqrt(area_m2 / _FEWEST_CELLS)),
        math.sqrt(area_m2 / _MOST_CELLS),
        math.sqrt(area_m2 * len(scenario.aps) * link_cost(scenario) / _MOST_GAINS),
    )
    return max(2, math.ceil(room.depth_m / cell_m)), max(2, math.ceil(room.width_m / cell_m))
