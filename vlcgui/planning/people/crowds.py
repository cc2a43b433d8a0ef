"""What the snapshots of several crowds say of the largest crowd that is served.

More people are never easier to serve, so the satisfied shares are fitted by a curve that never
rises (isotonic regression). Its interval comes from fitting the same curve to shares with new noise
(a parametric bootstrap).
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from vlcgui._arrays import Floats

_DRAWS = 200  # of the bootstrap; five of them then lie beyond each end of the interval
_TAIL = 0.025  # on each side, for an interval of 95%
_ROUNDING = 1e-12  # so that a share that equals the requirement meets it in floating point


class Crossing(NamedTuple):
    """Where the satisfied share falls below the wanted one. All are numbers of random UEs."""

    ues: int  # the most that are served, or -1 if none is known to be
    low: int  # the largest crowd that is clearly served, or -1
    high: int | None  # the smallest crowd that is clearly not, if there is one


def crossing_of(shares: Mapping[int, Floats], wanted: float, listed_ues: int) -> Crossing:
    """Return the crossing, from each crowd's satisfied share in each of its snapshots."""
    crowds = sorted(shares)
    snapshots = np.array([len(shares[each]) for each in crowds])
    means = np.array([shares[each].mean() for each in crowds])

    def fitted(values: Floats) -> Floats:
        return isotonic_regression(values, weights=snapshots, increasing=False).x

    def served_count(values: Floats) -> int:
        return int((fitted(values) >= wanted - _ROUNDING).sum())

    errors = _errors_of_means([shares[each] for each in crowds], np.add(crowds, listed_ues), wanted)
    noise = np.random.default_rng(0).standard_t(snapshots, (_DRAWS, len(crowds)))
    drawn = [served_count(np.clip(means + errors * each, 0, 1)) for each in noise]
    served = served_count(means)
    fewest = min(served, int(np.quantile(drawn, _TAIL, method="lower")))
    most = max(served, int(np.quantile(drawn, 1 - _TAIL, method="higher")))
    return Crossing(
        ues=_interpolated(crowds, fitted(means), served, wanted),
        low=crowds[fewest - 1] if fewest else -1,
        high=crowds[most] if most < len(crowds) else None,
    )


def _errors_of_means(shares: list[Floats], people: Floats, wanted: float) -> Floats:
    """Return the standard error of each crowd's mean share.

    A few snapshots may agree by chance. So each crowd gets one imagined snapshot more, which is as
    far off as those of independent people are at the wanted share, or as the other crowds' are.
    """
    snapshots = np.array([len(each) for each in shares])
    squares = np.array([((each - each.mean()) ** 2).sum() for each in shares])
    of_all_crowds = squares.sum() / max(1, (snapshots - 1).sum())
    imagined = np.maximum(wanted * (1 - wanted) / people.clip(min=1), of_all_crowds)
    return np.where(people > 0, np.sqrt(squares + imagined) / snapshots, 0)


def _interpolated(crowds: list[int], fit: Floats, served: int, wanted: float) -> int:
    """Return the most UEs that the fit serves, if it does so for the first `served` crowds."""
    if served in (0, len(crowds)):
        return crowds[-1] if served else -1
    onwards = max(0, fit[served - 1] - wanted) / (fit[served - 1] - fit[served])
    return crowds[served - 1] + int(onwards * (crowds[served] - crowds[served - 1]))
