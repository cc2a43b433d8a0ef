"""The scheme `exhaustive`: the formation of highest `worst_case` utility (Li et al., eq. 13)."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from vlcgui._arrays import Bools, Floats
from vlcgui._wording import counted, large_number, listed
from vlcgui.network.formation import Formation
from vlcgui.network.graph import Group, components, count_choices
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.refined import devices_on, formation_of, refine
from vlcgui.schemes.search.branch_and_bound import Incumbent, branch_and_bound
from vlcgui.schemes.search.effort import PER_NODE, effort_of, refined_limit
from vlcgui.schemes.search.utility import (
    Objective,
    as_searched,
    objective_of,
    utility_by_ue,
    utility_name,
    utility_of,
)
from vlcgui.schemes.steps import Stage, Step
from vlcgui.schemes.story import narration
from vlcgui.schemes.story.narration import formation_step

_FREE_EFFORT = 3e7  # for `refined`: some 50 ms, so that even the least budget has a fair start
_FEWEST_APS_TO_ORDER = 5  # a smaller component has few nodes in any order


def exhaustive(now: Observation) -> Formation:
    """Return the optimal formation, by branch and bound from `refined`'s.

    What `refined` spends beyond a free allowance comes out of the budget of nodes. If the budget
    runs out, the best formation so far is returned, and is counted as unproven.
    """
    budget = now.site.scenario.run.search_budget_nodes
    links = now.channel.links
    limit = min(refined_limit(*links.shape[1:]), _FREE_EFFORT + budget * PER_NODE)
    efforts = [effort_of(limit) for _ in now.snapshot]
    start = as_searched(now, formation_of(now, refine(now, efforts).on))
    objective = objective_of(now)
    on = devices_on(start)
    ue_utilities = utility_by_ue(now, start)
    optima = []
    for n, effort in enumerate(efforts):
        nodes_spent = min(budget, max(0, math.ceil((limit - _FREE_EFFORT - effort[0]) / PER_NODE)))
        known = Incumbent(on[n], nodes_spent, is_proven=True)
        optima.append(_optimum(objective.of_snapshot(n), links[n], known, ue_utilities[n], budget))
    # The choices are too many for any fixed size of integer.
    now.counters["combinations"] = np.array([count_choices(each) for each in links], object)
    now.counters["nodes"] = np.array([each.nodes for each in optima])
    now.counters["unproven"] = np.array([int(not each.is_proven) for each in optima])
    best = formation_of(now, np.array([each.on for each in optima]))
    if now.story is not None:
        now.story += _steps(now, start, as_searched(now, best))
    return best


def _optimum(
    objective: Objective, links: Bools, known: Incumbent, ue_utilities: Floats, budget: int
) -> Incumbent:
    """Return one snapshot's best formation, searching its components from the smallest up.

    `ue_utilities` [UE] are those of the known formation, whose nodes count towards the budget.
    """
    ap_count = links.shape[1]
    on = known.on.copy()
    nodes = known.nodes
    is_proven = True
    for aps, ues in narration.largest_first(components(links))[::-1]:
        if nodes >= budget:
            return Incumbent(on, nodes, is_proven=False)
        aps = _in_sweeping_order(links, (aps, ues))
        devices = [*aps, *(ap_count + ue for ue in ues)]
        utility = ue_utilities[list(ues)].sum()
        component = objective.restricted_to(aps, ues)
        found = branch_and_bound(component, on[devices], utility, budget - nodes)
        on[devices] = found.on
        nodes += found.nodes
        is_proven &= found.is_proven
    return Incumbent(on, nodes, is_proven)


def _in_sweeping_order(links: Bools, group: Group) -> tuple[int, ...]:
    """Return a component's APs with neighbours close together, by reverse Cuthill-McKee.

    In that order few different sets of devices are ever left over, so more nodes are dominated.
    """
    aps, ues = group
    if len(aps) < _FEWEST_APS_TO_ORDER:
        return aps
    block = links[np.ix_(ues, aps)].astype(np.float32)
    order = reverse_cuthill_mckee(csr_array(block.T @ block > 0), symmetric_mode=True)
    return tuple(aps[n] for n in order)


def _steps(batch: Observation, start: Transmission, sent: Transmission) -> list[Step]:
    """Return the steps that tell the number of choices, the formation to beat, and the best."""
    now = batch[0]
    by_size = narration.largest_first(components(now.channel.links))
    options = (now.channel.links.sum(axis=0) + 1).tolist()
    by_component = (large_number(math.prod(options[ap] for ap in aps) - 1) for aps, _ in by_size)
    choices = (
        "Each AP picks a UE in view or is off. That makes "
        f"{large_number(int(now.counters['combinations']))} choices in all. Components are "
        f"independent, so their counts add up: {listed(by_component, 6, ' + ')}."
    )
    before = devices_on(start)[0]
    after = devices_on(sent)[0]
    first = utility_of(batch, start).item()
    best = utility_of(batch, sent).item()
    examined = (
        f"The formation to beat is refined's, shown here, of utility {first:.5g}. The search "
        f"examines {counted(int(now.counters['nodes']), 'partial formation')}, and skips those "
        "that are repeats or whose bound is too low."
    )
    verdict = f"The optimum's {utility_name(now)} is {best:.5g}"
    if now.counters["unproven"]:
        verdict = f"NOT PROVEN: the search ran out of budget. Its best has a utility of {best:.5g}"
    is_same = bool((before == after).all()) or not first
    verdict += ": it is refined's." if is_same else f", {best / first - 1:.2%} above refined's."
    return [
        Step("The choices", choices, Stage.LINKS, matrices=narration.priority_tables(now)),
        formation_step(now, "Those examined", examined, before, before),
        formation_step(now, "The best", verdict, after, before),
    ]
