"""The scheme `joint`, our own for real rooms: all APs form one cluster, on the total channel."""

import contextlib

import numpy as np

from vlcgui._arrays import NONE, Bools, Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui._cores import blas_on_one_thread
from vlcgui.network.formation import Formation
from vlcgui.network.neighbourhoods import MOST_APS
from vlcgui.network.precoding.pf_weights import weights_of_all, weights_of_those_who_ask
from vlcgui.network.precoding.whole_room import over_the_noise, whole_room
from vlcgui.schemes.observation import Observation
from vlcgui.schemes.search.ue_selection import UeSelection, prune_ues, select_ues
from vlcgui.schemes.story.joint import joint_steps

_MOST_CANDIDATES_PER_AP = 4  # in a crowd; more would give a wider choice, but take longer
# A smaller precoder is not worth the time of limiting BLAS's threads.
_FEWEST_WEIGHTS_FOR_THREADS = 600


def joint(now: Observation) -> Formation:
    """Return a formation with its own precoder, for the UEs that greedy user selection finds.

    A selected UE to which the precoder gives no power is not scheduled.
    """
    csi = now.csi
    age_ms = now.age_slots * now.site.scenario.run.slot_ms
    error = now.site.ageing.error_at(age_ms, csi.error_variance)
    total_a = now.channel.total_a
    weight = weights_of_those_who_ask(csi) if now.site.is_in_use else weights_of_all(csi)
    with _on_one_thread(csi.amplitudes_a()[0].size):
        selections: list[UeSelection] = []
        is_chosen = np.zeros(now.average_mbps.shape, bool)
        if total_a.size:
            rows = over_the_noise(total_a, csi.noise_a2, weight, csi.distortion, error.total)
            selections = _selections(now.site.neighbourhood_of_ap, rows, weight)
            is_chosen = selections[-1].on
        weights = whole_room(csi, is_chosen, weight, error)
    ue_on = np.zeros(is_chosen.shape, bool)
    ue_on[is_chosen] = weights[is_chosen].any(axis=(1, 2))
    if now.story is not None:
        now.story += joint_steps(now[0], selections, weight[0], weights[0], ue_on[0])
    ap_on = np.tile(now.site.sends_data, (len(ue_on), 1))
    return Formation(np.ones(total_a.shape, bool), ap_on, ue_on, weights=weights)


def _on_one_thread(size: int) -> contextlib.AbstractContextManager[object]:
    """Return a context in which BLAS has one thread, unless the precoder is small.

    Threads would only wait for each other here, and would change the last bits.
    """
    is_small = size < _FEWEST_WEIGHTS_FOR_THREADS
    return contextlib.nullcontext() if is_small else blas_on_one_thread()


def _selections(neighbourhood_of_ap: Ints, rows: Floats, weight: Floats) -> list[UeSelection]:
    """Return each neighbourhood's selection of UEs, and then, if there are several, a joint one.

    A UE is a candidate where its strongest AP is. The joint selection drops the UEs that clash
    across neighbourhoods, so the last in the list is always final. `rows` is [snapshot, UE, AP].
    """
    is_asking = rows.any(axis=2) & (weight > 0)
    of_ue = np.where(is_asking, neighbourhood_of_ap[rows.argmax(axis=2)], NONE)
    selections = []
    for number in range(neighbourhood_of_ap.max() + 1):
        checkpoint()
        is_candidate = of_ue == number
        for n in np.flatnonzero(is_candidate.sum(axis=1) > _MOST_CANDIDATES_PER_AP * MOST_APS):
            is_candidate[n] = _most_deserving(rows[n], weight[n], is_candidate[n])
        own_rows = rows.compress(neighbourhood_of_ap == number, axis=2)
        selections.append(select_ues(own_rows, weight, is_candidate))
    if len(selections) > 1:
        is_chosen = np.logical_or.reduce([each.on for each in selections])
        selections.append(prune_ues(rows, weight, is_chosen))
    return selections


def _most_deserving(rows: Floats, weight: Floats, is_in_crowd: Bools) -> Bools:
    """Return those of a crowd who would gain most alone: a few for each strongest AP."""
    ues = np.flatnonzero(is_in_crowd)
    gain = weight[ues] * np.log1p((rows[ues] ** 2).sum(axis=1))
    best = rows[ues].argmax(axis=1)
    order = np.lexsort((-gain, best))
    rank = np.arange(len(ues)) - np.searchsorted(best[order], best[order])
    is_deserving = np.zeros_like(is_in_crowd)
    is_deserving[ues[order[rank < _MOST_CANDIDATES_PER_AP]]] = True
    return is_deserving
