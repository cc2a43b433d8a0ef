"""A quick guess at the throughput map, which steers the search. It is never reported.

A UE gets a share of the slots, by how crowded its lamps are, times a rate. The rate is a blend of
a few simple ones, and the blend is fitted to every layout that has been simulated, so it comes to
suit any scheme.
"""

import numpy as np
import shapely
from scipy.optimize import nnls
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui.network.reception.links import link_model
from vlcgui.planning.suggest.table import Powers
from vlcgui.scenario.model import Scenario

_FIRST_BLEND = (0.5, 0.25, 0.1)
_LAYOUTS_REMEMBERED = 8


class Forecast:
    def __init__(self, scenario: Scenario, points_m: Floats) -> None:
        self._link = link_model(scenario)
        self._ues = _ues_at(scenario, points_m)
        self._blend = np.array(_FIRST_BLEND, np.float32)
        self._seen: list[tuple[Floats, Floats]] = []

    def of(self, lamps: Powers) -> Floats:
        """Return the throughputs [point]."""
        return self._blend @ self._terms_of(lamps)

    def with_each(self, base: Powers, extra: Powers) -> Floats:
        """Return the throughputs [extra lamp, point], with one at a time beside the base."""
        return np.tensordot(self._blend, self._terms(base, extra), 1)

    def learn(self, lamps: Powers, mbps: Floats) -> None:
        self._seen = [*self._seen, (self._terms_of(lamps).T, mbps)][-_LAYOUTS_REMEMBERED:]
        terms, found = (np.concatenate(each) for each in zip(*self._seen, strict=True))
        if (blend := nnls(terms, found)[0]).any():
            self._blend = blend.astype(np.float32)

    def favour_few_in_view(self) -> None:
        """Until it next learns. A fitted blend holds a search to the pattern that it has seen."""
        terms, found = (np.concatenate(each) for each in zip(*self._seen, strict=True))
        if scale := nnls(terms[:, 1:2], found)[0][0]:
            self._blend = np.array([0, scale, 0], np.float32)

    def _terms_of(self, lamps: Powers) -> Floats:
        nothing = Powers(*(np.zeros((1, each.shape[1]), each.dtype) for each in lamps))
        return self._terms(lamps, nothing)[:, 0]

    def _terms(self, base: Powers, extra: Powers) -> Floats:
        """Return the simple throughputs that are blended, [term, extra lamp, point]."""
        seen = (base.signal > 0).astype(np.float32)
        also = (extra.signal > 0).astype(np.float32)
        in_view = np.maximum(seen.sum(axis=0) + also, 1)
        spread = self._ues / in_view  # each UE loads the lamps in its view evenly
        loads = (spread @ seen.T) @ seen + (spread * also).sum(axis=1, keepdims=True) * also
        others = np.maximum(loads / in_view, 1e-3)
        share = -np.expm1(-others) / others  # the mean of 1 / (1 + n), for a Poisson n
        signal = base.signal.sum(axis=0) + extra.signal
        noise = 1 + base.stray.sum(axis=0) + extra.stray
        best = np.maximum(base.signal.max(axis=0, initial=0), extra.signal)
        together = share * self._link.rate_mbps(signal / noise)
        apart = share * self._link.rate_mbps(best / (noise + np.maximum(signal - best, 0)))
        return np.array([together, together / in_view, apart], np.float32)


def _ues_at(scenario: Scenario, points_m: Floats) -> Floats:
    """How many are expected at each point."""
    density = np.zeros(len(points_m))
    for zone in scenario.zones:
        if zone.kind == "work":
            density += zone.weight * shapely.contains_xy(
                shapely.Polygon(zone.outline_m), *points_m.T
            )
    density += not density.any()
    listed_m = np.reshape([(ue.x_m, ue.y_m) for ue in scenario.ues], (-1, 2))
    listed = np.bincount(KDTree(points_m).query(listed_m)[1], minlength=len(points_m))
    return (scenario.random_ues * density / density.sum() + listed).astype(np.float32)
