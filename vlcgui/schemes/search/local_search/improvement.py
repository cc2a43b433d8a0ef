"""The plan of `refined`'s local search: which climbs it makes, for the effort that it has."""

import numpy as np

from vlcgui._arrays import Bools
from vlcgui._checkpoint import checkpoint
from vlcgui.network.graph import Group, components
from vlcgui.schemes.search.effort import Effort, effort_of, is_spent
from vlcgui.schemes.search.local_search.climbing import CHEAPEST, THOROUGH, Solution, climb, thinned
from vlcgui.schemes.search.local_search.restarts import better_optimum, is_worth_restarts
from vlcgui.schemes.search.local_search.state import (
    CURRENT,
    FormationSearch,
    new_local_search,
    utilities_by_ue,
)
from vlcgui.schemes.search.utility import Objective

_LEAST_THOROUGH_MOVES = 50  # with effort for fewer, a thorough climb is not begun
_KEPT_IN_RESERVE = 0.35  # the share of the effort that a thorough climb leaves for a cheap one


def improve(
    objective: Objective, links: Bools, start: Solution, effort: Effort
) -> tuple[list[Solution], bool]:
    """Return the solutions from the start to the best found, and whether the effort ran out.

    If the effort allows, the search climbs thoroughly to a local optimum, and then looks for better
    ones by restarts. If not, it goes on as cheaply as it can. `links` is [UE, AP].
    """
    ap_count = links.shape[1]
    search = new_local_search(objective, effort)
    # An inversion adds the served UEs one by one, and each is charged a third of a step.
    inversion_cost = search.step_cost * np.count_nonzero(start.on[ap_count:]) / 3
    path = [start]
    if inversion_cost * _LEAST_THOROUGH_MOVES <= effort[0]:
        path, is_local_optimum = _climb_keeping_a_reserve(search, start)
        if is_local_optimum:
            path += _jumps_by_restarts(objective, links, search, path[-1])
            return path, is_spent(effort)
    if inversion_cost < effort[0]:
        path += _thin_and_climb_cheaply(search, path[-1])
    return path, True


def _climb_keeping_a_reserve(
    search: FormationSearch, start: Solution
) -> tuple[list[Solution], bool]:
    """Return the path of a thorough climb, and whether it has reached a local optimum."""
    reserve = _KEPT_IN_RESERVE * search.effort[0]
    search.effort[0] -= reserve
    path = climb(search, start.on, THOROUGH)
    is_local_optimum = not is_spent(search.effort)
    search.effort[0] += reserve
    return path, is_local_optimum


def _thin_and_climb_cheaply(search: FormationSearch, start: Solution) -> list[Solution]:
    """Return the solutions after `start`, from dropping costly UEs and then making cheap moves."""
    fewer = thinned(search, start.on)
    path = [fewer] if is_spent(search.effort) else climb(search, fewer.on, CHEAPEST)
    is_unchanged = np.array_equal(path[0].on, start.on)
    return path[1:] if is_unchanged else path


def _jumps_by_restarts(
    objective: Objective, links: Bools, search: FormationSearch, optimum: Solution
) -> list[Solution]:
    """Return the solutions after a local optimum, which the search must hold in CURRENT.

    There is one jump for each component in which restarts find a better optimum. A last climb
    follows, if there was any jump.
    """
    path = [optimum]
    for aps, ues in components(links):
        if not is_worth_restarts(len(aps), len(ues)) or is_spent(search.effort):
            continue
        checkpoint()
        is_whole_room = len(aps) + len(ues) == len(search.neighbours)
        if is_whole_room:
            jump = better_optimum(search, path[-1].utility)
        else:
            jump = _jump_in_component(objective, search, (aps, ues), path[-1])
        if jump is not None:
            path.append(jump)
    if len(path) > 1:
        path += climb(search, path[-1].on, THOROUGH)[1:]
    return path[1:]


def _jump_in_component(
    objective: Objective, search: FormationSearch, component: Group, before: Solution
) -> Solution | None:
    """Return `before` with a better optimum in one of its components, or None if none is found."""
    aps, ues = component
    to_beat = utilities_by_ue(search, CURRENT).take(ues).sum()
    found = better_optimum(
        new_local_search(objective.restricted_to(aps, ues), search.effort), to_beat
    )
    if found is None:
        return None
    on = before.on.copy()
    on[[*aps, *(search.ap_count + ue for ue in ues)]] = found.on
    return Solution(on, before.utility + found.utility - to_beat)


def warm_up_search() -> None:
    """Call every kernel of the search, also those that only a very large room reaches."""
    one = Objective(
        los=np.ones((1, 1)), nlos=np.zeros((1, 1)), background=np.ones(1), weight=np.ones(1)
    )
    effort = effort_of(1e6)
    start = thinned(new_local_search(one, effort), np.ones(2, bool))
    improve(one, np.ones((1, 1), bool), start, effort)
    better_optimum(new_local_search(one, effort), start.utility)
