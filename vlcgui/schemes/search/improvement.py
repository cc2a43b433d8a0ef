"""The search of `refined`: which climbs it makes from a start, for the effort that it has."""

import numpy as np

from vlcgui._arrays import Bools
from vlcgui._checkpoint import checkpoint
from vlcgui.network.graph import Group, components
from vlcgui.schemes.search.effort import Effort, effort_of, is_spent
from vlcgui.schemes.search.local_search import CAREFULLY, FRUGALLY, Formed, climb, thinned
from vlcgui.schemes.search.restarts import better_peak, is_worth_restarts
from vlcgui.schemes.search.trial import NOW, Trials, earned_by_ue, new_trials
from vlcgui.schemes.search.utility import Objective

_LEAST_CAREFUL_MOVES = 50  # with effort for fewer, a careful climb is not begun
_KEPT_IN_RESERVE = 0.35  # the share of the effort that a careful climb leaves for a frugal one


def improve(
    objective: Objective, links: Bools, start: Formed, effort: Effort
) -> tuple[list[Formed], bool]:
    """Return the formations from the start to the best found, and whether the effort ran out.

    The search climbs carefully if the effort allows. If not, it thins the formation, and then
    makes cheap moves while the effort lasts. `links` is [UE, AP].
    """
    ap_count = links.shape[1]
    trials = new_trials(objective, effort)
    inversion_cost = trials.step_cost * np.count_nonzero(start.on[ap_count:]) / 3
    path = [start]
    if inversion_cost * _LEAST_CAREFUL_MOVES <= effort[0]:
        reserve = _KEPT_IN_RESERVE * effort[0]
        effort[0] -= reserve
        path = climb(trials, start.on, CAREFULLY)
        is_at_a_peak = not is_spent(effort)
        effort[0] += reserve
        if is_at_a_peak:
            return _with_jumps(objective, links, trials, path), is_spent(effort)
    if inversion_cost < effort[0]:
        fewer = thinned(trials, path[-1].on)
        moves = [fewer] if is_spent(effort) else climb(trials, fewer.on, FRUGALLY)
        is_unchanged = np.array_equal(moves[0].on, path[-1].on)
        path += moves[1:] if is_unchanged else moves
    return path, True


def _with_jumps(
    objective: Objective, links: Bools, trials: Trials, path: list[Formed]
) -> list[Formed]:
    """Add a jump in each component that has a higher peak, and then single moves again."""
    single_moves = len(path)
    for aps, ues in components(links):
        if not is_worth_restarts(len(aps), len(ues)) or is_spent(trials.effort):
            continue
        checkpoint()
        if len(aps) + len(ues) == len(trials.neighbours):
            jump = better_peak(trials, path[-1].utility)
        else:
            jump = _jump_in_part(objective, trials, (aps, ues), path[-1])
        if jump is not None:
            path.append(jump)
    if len(path) > single_moves:
        path += climb(trials, path[-1].on, CAREFULLY)[1:]
    return path


def _jump_in_part(
    objective: Objective, trials: Trials, component: Group, before: Formed
) -> Formed | None:
    """Return the formation with a higher peak in a component that is not the whole room."""
    aps, ues = component
    peak = earned_by_ue(trials, NOW).take(ues).sum()
    found = better_peak(new_trials(objective.part(aps, ues), trials.effort), peak)
    if found is None:
        return None
    on = before.on.copy()
    on[[*aps, *(trials.ap_count + ue for ue in ues)]] = found.on
    return Formed(on, before.utility + found.utility - peak)


def warm_up_search() -> None:
    """Call every kernel of the search, also those that only a very large room reaches."""
    one = Objective(np.ones((1, 1)), np.zeros((1, 1)), np.ones(1), np.ones(1))
    effort = effort_of(1e6)
    start = thinned(new_trials(one, effort), np.ones(2, bool))
    improve(one, np.ones((1, 1), bool), start, effort)
    better_peak(new_trials(one, effort), start.utility)
