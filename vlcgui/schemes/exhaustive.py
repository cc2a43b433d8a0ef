"""The formation of highest `worst_case` utility (Li et al., eq. 13)."""

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from vlcgui._arrays import Bools
from vlcgui._wording import counted, large_number, listed
from vlcgui.network.formation import Formation
from vlcgui.network.graph import Group, components, count_choices
from vlcgui.network.precoding.transmission import Transmission
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.refined import devices_on, refine
from vlcgui.schemes.search.branch_and_bound import search
from vlcgui.schemes.search.effort import PER_NODE, effort_of, refined_limit
from vlcgui.schemes.search.utility import (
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


def exhaustive(now: Situation) -> Formation:
    """Each component is searched from `refined`'s formation, the smallest first."""
    links, budget = now.channel.links, now.site.scenario.run.search_budget_nodes
    ap_count = links.shape[1]
    effort = effort_of(
        min(refined_limit(*now.channel.links.shape), _FREE_EFFORT + budget * PER_NODE)
    )
    paid_from = effort[0] - _FREE_EFFORT
    start = refine(now, effort).sent
    objective, on, earned = objective_of(now), devices_on(start), utility_by_ue(now, start)
    parts = narration.largest_first(components(links))[::-1]
    nodes, is_proven = min(budget, max(0, math.ceil((paid_from - effort[0]) / PER_NODE))), True
    for aps, ues in parts:
        if nodes >= budget:
            is_proven = False
            break
        aps = _in_sweeping_order(links, (aps, ues))
        devices = [*aps, *(ap_count + ue for ue in ues)]
        known = earned[list(ues)].sum()
        found = search(objective.part(aps, ues), on[devices], known, budget - nodes)
        on[devices] = found.on
        nodes, is_proven = nodes + found.nodes, is_proven and found.is_proven
    best = now.user_centric(on[:ap_count], on[ap_count:])
    choices = count_choices(links)
    now.counters.update(combinations=choices, nodes=nodes, unproven=int(not is_proven))
    if now.story is not None:
        now.story += _steps(now, parts[::-1], start, as_searched(now, best))
    return best


def _in_sweeping_order(links: Bools, group: Group) -> tuple[int, ...]:
    """Neighbours close together, so that few different sets of devices are ever left over."""
    aps, ues = group
    if len(aps) < 5:
        return aps
    block = links[np.ix_(ues, aps)].astype(np.float32)
    order = reverse_cuthill_mckee(csr_array(block.T @ block > 0), symmetric_mode=True)
    return tuple(aps[n] for n in order)


def _steps(
    now: Situation, parts: list[Group], start: Transmission, sent: Transmission
) -> list[Step]:
    options = (now.channel.links.sum(axis=0) + 1).tolist()
    by_part = (large_number(math.prod(options[ap] for ap in aps) - 1) for aps, _ in parts)
    choices = (
        "Each AP picks a UE in view or is off. That makes "
        f"{large_number(now.counters['combinations'])} choices in all. Components are "
        f"independent, so their counts add up: {listed(by_part, 6, ' + ')}."
    )
    before, after = devices_on(start), devices_on(sent)
    first, best = utility_of(now, start), utility_of(now, sent)
    examined = (
        f"The formation to beat is refined's, shown here, of utility {first:.5g}. The search "
        f"examines {counted(now.counters['nodes'], 'partial formation')}, and skips those "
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
