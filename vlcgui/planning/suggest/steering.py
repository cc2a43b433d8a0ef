"""A formula that says which places are worth simulating for data. It is never reported.

A UE gets a share of the slots, by how crowded its lamps are, times the rate of all lamps in its
view. That knows nothing of the scheme: it only proposes layouts, and simulation decides.
"""

import math

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.network.channel import probe_channel
from vlcgui.network.reception.links import link_model
from vlcgui.planning.areas import points_over
from vlcgui.planning.suggest.rough_light import with_lamps
from vlcgui.planning.suggest.table import Table, some_of
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.scenario.parts import Ap

BEST_DATA_SCORE = 1.0
_MOST_POINTS = 900
_STEP_M = 0.2
_LARGEST_SNR = 1e30  # fits a float32
_RATIOS = (1e-3, 100)  # of a throughput to the requirement; their powers must fit a float32
_SWAPS = 2  # rounds, in which each AP may hand its data to another lamp


class Steering:
    """Scores sets of APs, each given as its SNRs [AP, point], together with the APs that stay."""

    def __init__(self, table: Table) -> None:
        fittings = table.fittings
        self._table = table
        self._scenario = fittings.scenario
        self._link = link_model(with_lamps(self._scenario, (fittings.sender, *fittings.kept)))
        self._wanted_mbps = self._scenario.requirements.throughput_mbps or 1
        self._points_m, self._ues = _points_and_ues(self._scenario, table.judged)
        is_judged = shapely.intersects_xy(table.judged, *self._points_m.T)
        self._of_the_area = (is_judged / max(1, is_judged.sum())).astype(np.float32)
        self._of_the_people = self._ues / self._ues.sum() if self._ues.any() else self._of_the_area
        self._kept = self._snrs_of(fittings.kept)
        self.snrs = self.snrs_at(table.places_m)  # [place, point]

    def snrs_at(self, points_m: Floats) -> Floats:
        return self._snrs_of(self._table.fittings.senders_at(points_m))

    def score(self, snrs: Floats) -> float:
        return float(self.scores(snrs, np.zeros_like(self.snrs[:1]))[0])

    def scores(self, snrs: Floats, extra: Floats) -> Floats:
        """Return a score from 0 to 1 for the APs with each of the extra ones in turn."""
        snrs = np.vstack([snrs, self._kept])
        seen = (snrs > 0).astype(np.float32)
        also = (extra > 0).astype(np.float32)
        in_view = np.maximum(seen.sum(axis=0) + also, 1)
        spread = self._ues / in_view  # each UE loads the lamps in its view evenly
        loads = (spread @ seen.T) @ seen + (spread * also).sum(axis=1, keepdims=True) * also
        others = np.maximum(loads / in_view, 1e-3)
        share = -np.expm1(-others) / others  # the mean of 1 / (1 + n), for a Poisson n
        alone_mbps = self._link.rate_mbps(snrs.sum(axis=0) + extra)
        # The rate of someone alone is well known, and so has the sharper edge.
        reach = self._suffices(alone_mbps, 8) @ self._of_the_area
        return (reach + self._suffices(share * alone_mbps, 2) @ self._of_the_people) / 2

    def senders_first(self, snrs: Floats, count: int) -> list[int]:
        """Return the lamps' numbers, with the `count` that had best carry data first."""
        order = list(range(len(snrs)))
        if count == len(order):
            return order
        for turn in range((1 + _SWAPS) * count):
            checkpoint()
            slot = turn % count
            chosen = min(turn + 1, count)
            others = order[:slot] + order[slot + 1 : chosen]
            tried = [slot, *range(chosen, len(order))]
            best = tried[self.scores(snrs[others], snrs[np.take(order, tried)]).argmax()]
            order[slot], order[best] = order[best], order[slot]
        return order

    def _suffices(self, mbps: Floats, steepness: int) -> Floats:
        """Return a soft step from 0 to 1, which is half way at the required throughput."""
        steep = np.clip(mbps / self._wanted_mbps, *_RATIOS) ** steepness
        return steep / (1 + steep)

    def _snrs_of(self, lamps: tuple[Ap, ...]) -> Floats:
        unreflected = np.zeros((len(self._points_m), len(lamps)))
        channel = probe_channel(with_lamps(self._scenario, lamps), self._points_m, unreflected)
        snrs = np.minimum(channel.los_a.T**2 / self._link.noise_a2(), _LARGEST_SNR)
        return np.ascontiguousarray(snrs, np.float32)


def _points_and_ues(scenario: Scenario, judged: shapely.Geometry) -> tuple[Floats, Floats]:
    """Return points [point, 2] wherever people may be, and how many are expected at each."""
    zones = [zone for zone in scenario.zones if zone.kind == "work"]
    area = judged
    if not zones:
        area = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    step_m = max(min(_STEP_M, math.sqrt(area.area) / 15), math.sqrt(area.area / _MOST_POINTS))
    floor_m = some_of(points_over(area, step_m), _MOST_POINTS)
    density = np.zeros(len(floor_m))
    for zone in zones:
        density += zone.weight * shapely.contains_xy(shapely.Polygon(zone.outline_m), *floor_m.T)
    density += not density.any()
    seated = seated_count(scenario)
    on_foot = (scenario.random_ues - seated) * density / density.sum()
    on_seats = [seated / len(scenario.seats) for _ in scenario.seats]
    own_m = np.reshape([(each.x_m, each.y_m) for each in (*scenario.seats, *scenario.ues)], (-1, 2))
    ues = np.concatenate([on_foot, on_seats, np.ones(len(scenario.ues))])
    return np.vstack([floor_m, own_m]), ues.astype(np.float32)
