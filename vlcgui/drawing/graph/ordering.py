"""An order for the two rows of a bipartite graph in which few edges cross."""

import functools

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints

_SWEEPS = 6  # of the barycentre heuristic; trades crossings against time
_LARGE = 10_000  # entries of a matrix; few of that size are cached, to bound the memory
_MOST_EDGES_TO_COMPARE = 400  # counting crossings takes the square of this


def untangled(links: Bools) -> tuple[list[float], list[float]]:
    """Return the column of each AP and of each UE, for one component's links [UE, AP].

    The nodes of a row are at least 1 apart.
    """
    remembered = _of_large if links.size > _LARGE else _of_small
    return remembered(np.ascontiguousarray(links).tobytes(), links.shape)


def crossings(links: Bools, ap_rank: Ints, ue_rank: Ints) -> int:
    """Return how many pairs of edges cross when the rows are in those orders."""
    ues, aps = np.nonzero(links)
    top = ap_rank[aps]
    bottom = ue_rank[ues]
    return int(((top[:, None] < top) & (bottom[:, None] > bottom)).sum())


def _untangled(content: bytes, shape: tuple[int, int]) -> tuple[list[float], list[float]]:
    """Do the work of `untangled`, on the links as bytes, which a cache can hold.

    The barycentre heuristic starts from the APs' own order. For a small graph it also starts from
    the spectral order (the Fiedler vector of the APs' Laplacian), and the fewer crossings win.
    """
    links = np.frombuffer(content, bool).reshape(shape)
    weights = links.astype(float)
    trials = [_sweep(weights, np.arange(shape[1], dtype=float))]
    if shape[1] > 2 and links.sum() <= _MOST_EDGES_TO_COMPARE:
        shared = weights.T @ (weights / weights.sum(axis=1, keepdims=True))
        fiedler = np.linalg.eigh(np.diag(shared.sum(axis=1)) - shared)[1][:, 1]
        trials.append(_sweep(weights, fiedler if fiedler[0] < fiedler[-1] else -fiedler))
        trials.sort(key=lambda ranks: crossings(links, *ranks))
    ap_rank, ue_rank = trials[0]
    if len(ap_rank) < len(ue_rank):
        return _beside_neighbours(weights.T, ap_rank, ue_rank).tolist(), ue_rank.tolist()
    return ap_rank.tolist(), _beside_neighbours(weights, ue_rank, ap_rank).tolist()


_of_small = functools.lru_cache(maxsize=512)(_untangled)
_of_large = functools.lru_cache(maxsize=4)(_untangled)


def _beside_neighbours(weights: Floats, rank: Ints, other_rank: Ints) -> Floats:
    """Return columns for the shorter row that keep its order and make its edges upright."""
    slack = (weights @ other_rank / weights.sum(axis=1) - rank)[np.argsort(rank)]
    rising = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    return rank + rising.clip(0, len(other_rank) - len(rank))[rank]


def _sweep(weights: Floats, ap_places: Floats) -> tuple[Ints, Ints]:
    """Return the ranks of the APs and the UEs by the barycentre heuristic.

    It puts each node at the mean place of its neighbours, one row after the other, and repeats.
    """
    for _ in range(_SWEEPS):
        ap_rank = _ranks(ap_places)
        ue_rank = _ranks(weights @ ap_rank / weights.sum(axis=1))
        ap_places = ue_rank @ weights / weights.sum(axis=0)
    return ap_rank, ue_rank


def _ranks(places: Floats) -> Ints:
    return np.argsort(np.argsort(places, kind="stable"))
