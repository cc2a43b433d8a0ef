"""The model of how much computing a simulation takes.

Effort is counted and not timed, so that whatever it limits gives the same result on any machine.
Its unit is one slot of `greedy` on the paper's grid, under the paper's link. There is one formula:

    effort = slots × size of the network × cost of the schemes × cost of the link

The numbers of a verdict's snapshots and of a map's trials follow from it, so a change here changes
their results.
"""

from collections.abc import Sequence

from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_GAINS_IN_PAPER_GRID = 400  # 16 APs × 25 UEs; a smaller network counts as one of this size
_COST_OF_A_SUBBAND = 0.4  # what each adds to a slot, as a share of a slot under the paper's link
_COST_OF_THE_CHANNEL = 1  # in each slot of a run, on the scale of `Scheme.cost`
_SLOTS_FOR_A_STILL_CHANNEL = 10  # a trial builds its channel once, and is charged so many slots


def effort_of_a_slot(scenario: Scenario, schemes: Sequence[Scheme]) -> float:
    """Return the effort of one slot of a run, in which the schemes share the channel."""
    cost = _COST_OF_THE_CHANNEL + sum(scheme.cost for scheme in schemes)
    return _effort(scenario, slots=1, gains=gain_count(scenario), cost=cost)


def effort_of_a_trial(scenario: Scenario, scheme: Scheme, slots: int) -> float:
    """Return the effort of a map's trial: a snapshot with one more UE, in which nobody moves."""
    gains = gain_count(scenario, more_ues=1)
    return _effort(scenario, slots + _SLOTS_FOR_A_STILL_CHANNEL, gains, scheme.cost)


def gain_count(scenario: Scenario, more_ues: int = 0) -> int:
    """Return the size of the channel matrix: APs × UEs."""
    return len(scenario.aps) * (len(scenario.ues) + scenario.random_ues + more_ues)


def link_cost(scenario: Scenario) -> float:
    """Return how many times as much a slot takes under the scenario's link as under the paper's."""
    if not traits_of(scenario.link).has_subbands:
        return 1
    return 1 + _COST_OF_A_SUBBAND * scenario.link.subbands


def _effort(scenario: Scenario, slots: int, gains: int, cost: float) -> float:
    size = max(1, gains / _GAINS_IN_PAPER_GRID)
    return slots * size * cost * link_cost(scenario)
