"""The search of `refined`: which climbs it makes from a start, for the effort that it has."""

import numpy as np

from vlcgui._arrays import Bools
from vlcgui._checkpoint import checkpoint
from vlcgui.network.graph import components
from vlcgui.schemes.search.effort import Effort, effort_of, is_spent
from vlcgui.schemes.search.local_search import CAREFULLY, FRUGALLY, Formed, climb, thinned
from vlcgui.schemes.search.restarts import better_peak, is_worth_restarts
from vlcgui.schemes.search.trial import Trials, new_trials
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
    inversion_cost = trials.step_cost * int(start.on[ap_count:].sum()) / 3
    path = [start]
    if inversion_cost * _LEAST_CAREFUL_MOVES <= effort[0]:
        reserve = _KEPT_IN_RESERVE * effort[0]
        effort -= reserve
        path = climb(trials, start.on, CAREFULLY)
        is_at_a_peak = not is_spent(effort)
        effort += reserve
        if is_at_a_peak:
            return _with_jumps(objective, links, trials, path), is_spent(effort)
    if inversion_cost < effort[0]:
        fewer = thinned(trials, path[-1].on)
        moves = [fewer] if is_spent(effort) else climb(trials, fewer.on, FRUGALLY)
        path += moves[(moves[0].on == path[-1].on).all().item() :]
    return path, True


def _with_jumps(
    objective: Objective, links: Bools, trials: Trials, path: list[Formed]
) -> list[Formed]:
    """Add a jump in each component that has a higher peak, and then single moves again."""
    ap_count = links.shape[1]
    single_moves = len(path)
    for aps, ues in components(links):
        if not is_worth_restarts(len(aps), len(ues)) or is_spent(trials.effort):
            continue
        checkpoint()
        peak = trials.earned.take(ues).sum()
        if found := better_peak(objective.part(aps, ues), peak, trials.effort):
            on = path[-1].on.copy()
            on[[*aps, *(ap_count + ue for ue in ues)]] = found.on
            path.append(Formed(on, path[-1].utility + found.utility - peak))
    if len(path) > single_moves:
        path += climb(trials, path[-1].on, CAREFULLY)[1:]
    return path


def warm_up_search() -> None:
    """Call every kernel of the search, also those that only a very large room reaches."""
    one = Objective(np.ones((1, 1)), np.zeros((1, 1)), np.ones(1), np.ones(1))
    effort = effort_of(1e6)
    start = thinned(new_trials(one, effort), np.ones(2, bool))
    improve(one, np.ones((1, 1), bool), start, effort)
    better_peak(one, start.utility, effort)
