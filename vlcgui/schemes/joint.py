"""Our scheme for real rooms: all APs form one cluster, and zero-force on the total channel."""

import contextlib
import functools

import numpy as np
from threadpoolctl import ThreadpoolController

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.network.formation import Formation
from vlcgui.network.neighbourhoods import MOST_APS
from vlcgui.network.precoding.whole_room import over_the_noise, whole_room
from vlcgui.schemes.protocol import Situation
from vlcgui.schemes.search.additions import pruned, searched
from vlcgui.schemes.story.joint import Searches, joint_steps

_GAINS_CHANGE_OVER_M = 1.0
_MOST_CANDIDATES_AN_AP = 4
_FEWEST_WEIGHTS_FOR_THREADS = 600


def joint(now: Situation) -> Formation:
    known, channel, error = now.knowledge, now.channel, _expected_error(now)
    total_a, ue_on = channel.los_a + channel.reflected_a, np.zeros(len(channel.links), bool)
    weights = np.zeros_like((channel.parts or channel).los_a.mT, order="C")
    searches: Searches = []
    with _on_one_thread(weights.size):
        if total_a.any():
            rows = over_the_noise(known, total_a, np.arange(len(total_a)), error)
            searches = _searches(now, rows)
        if searches and (last := searches[-1][1]).on.any():
            ues = searches[-1][0][last.on]
            weights = whole_room(known, ues, error, rows[ues].T @ last.inverse)
            ue_on[:] = weights.reshape(-1, len(ue_on)).any(axis=0)
    if now.story is not None:
        now.story += joint_steps(now, searches, weights, ue_on)
    return Formation(np.ones(total_a.shape, bool), now.site.sends_data, ue_on, weights=weights)


def _on_one_thread(size: int) -> contextlib.AbstractContextManager[object]:
    """Threads would only wait for each other here, and would change the last bits."""
    is_small = size < _FEWEST_WEIGHTS_FOR_THREADS
    return contextlib.nullcontext() if is_small else _blas().limit(limits=1, user_api="blas")


@functools.cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


def _expected_error(now: Situation) -> float:
    """The variance that is stated, and that of having moved since."""
    scenario = now.site.scenario
    age_s = min(now.slot, scenario.link.csi_age_slots) * scenario.run.slot_ms / 1000
    moved = min(1.0, scenario.mobility.speed_m_per_s * age_s / _GAINS_CHANGE_OVER_M)
    return now.knowledge.error_variance + moved**2


def _searches(now: Situation, rows: Floats) -> Searches:
    """In a large hall, each neighbourhood chooses its own UEs. Then those who clash are dropped."""
    of_ap, worth = now.site.neighbourhood_of_ap, 1 / now.average_mbps
    worth *= len(worth) / worth.sum()
    of_ue, searches = np.where(rows.any(axis=1), of_ap[rows.argmax(axis=1)], NONE), []
    for number in range(count := of_ap.max() + 1):
        checkpoint()
        (aps,), (ues,) = (of_ap == number).nonzero(), (of_ue == number).nonzero()
        if len(ues) > _MOST_CANDIDATES_AN_AP * MOST_APS:
            ues = _most_deserving(rows, worth, ues)
        if len(ues):
            searches.append((ues, searched(rows[ues].take(aps, axis=1), worth[ues])))
    if count > 1 and len(ues := np.concatenate([ues[found.on] for ues, found in searches])):
        searches.append((ues, pruned(rows[ues], worth[ues])))
    return searches


def _most_deserving(rows: Floats, worth: Floats, ues: Ints) -> Ints:
    """Of a crowd: those who would gain most alone, a few for each strongest AP."""
    gain, best = worth[ues] * np.log1p((rows[ues] ** 2).sum(axis=1)), rows[ues].argmax(axis=1)
    order = np.lexsort((-gain, best))
    rank = np.arange(len(ues)) - np.searchsorted(best[order], best[order])
    return np.sort(ues[order[rank < _MOST_CANDIDATES_AN_AP]])
