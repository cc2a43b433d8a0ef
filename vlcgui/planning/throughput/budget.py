"""How many trials, slots and cells a map may have. Efforts are those of `studies/effort.py`."""

import math

import numpy as np

from vlcgui.planning.throughput.grid import CELL_M, grid_shape
from vlcgui.planning.throughput.randomness import is_certain, is_scheduling_deterministic
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.studies.effort import effort_of_a_trial
from vlcgui.studies.workload import Workload

_MOST_SLOTS = 500  # of a trial; longer trials would leave effort for too few of them
_MOST_SLOTS_WITH_FRAMES = 50  # a usual snapshot; theirs are long for frames, which a map lacks
_MOST_EFFORT = 2e6  # for one stage of a map: some tens of seconds of one core
_FEWEST_TRIALS = 200  # that a stage is allowed, however costly they are
_MOST_TRIALS = 40_000  # however cheap they are, since fitting their samples takes time too
_USUAL_TRIALS = 2000  # a guess at what a map needs, which serves only to choose an executor
_EFFORT_OF_A_CERTAIN_MAP = 70_000  # some seconds, for one trial in each cell
_WIDEST_CELL_M = 0.5  # cells widen to keep to that effort, but not beyond twice the usual width


def slots_of_a_trial(scenario: Scenario, scheme: Scheme) -> int:
    """Return the length of a trial. A probe that is alone gets the same in every slot."""
    is_alone = not (scenario.ues or scenario.random_ues)
    if is_alone and is_scheduling_deterministic(scenario, scheme):
        return 1
    return min(scenario.run.slots, most_slots(scenario))


def most_slots(scenario: Scenario) -> int:
    """Return how long a trial may be, however long the scenario's snapshots are."""
    has_frames = scenario.traffic.kind != "full"
    return _MOST_SLOTS_WITH_FRAMES if has_frames else _MOST_SLOTS


def effort_of_trials(scenario: Scenario, scheme: Scheme, count: int) -> float:
    return count * effort_of_a_trial(scenario, scheme, slots_of_a_trial(scenario, scheme))


def affordable_trials(
    scenario: Scenario, scheme: Scheme, effort: float, fewest: int, most: int
) -> int:
    """Return the number of trials that `effort` pays for, held between `fewest` and `most`."""
    return int(np.clip(effort / effort_of_trials(scenario, scheme, 1), fewest, most))


def most_trials(scenario: Scenario, scheme: Scheme) -> int:
    """Return the number of trials after which a stage of a map ends, even if it is not settled."""
    return affordable_trials(scenario, scheme, _MOST_EFFORT, _FEWEST_TRIALS, _MOST_TRIALS)


def workload_of(scenario: Scenario, scheme: Scheme) -> Workload:
    """Return the work that a map usually takes, by which its executor is chosen."""
    trials = min(_USUAL_TRIALS, most_trials(scenario, scheme))
    return Workload(
        slots=trials * slots_of_a_trial(scenario, scheme),
        snapshots=trials,
        effort=effort_of_trials(scenario, scheme, trials),
        schemes=[scheme],
        kernel_sets=kernel_sets([scheme], scenario),
    )


def survey_shape(scenario: Scenario, scheme: Scheme) -> tuple[int, int]:
    """Return the numbers of rows and columns of a survey's grid.

    Where nothing is random, each cell has a trial of its own, so costly trials get wider cells.
    """
    if not is_certain(scenario, scheme):
        return grid_shape(scenario, CELL_M)
    cells = _EFFORT_OF_A_CERTAIN_MAP / effort_of_trials(scenario, scheme, 1)
    cell_m = math.sqrt(scenario.room.width_m * scenario.room.depth_m / cells)
    return grid_shape(scenario, float(np.clip(cell_m, CELL_M, _WIDEST_CELL_M)))
