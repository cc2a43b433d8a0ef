"""A surrogate score for data: a formula that says which layouts are worth simulating.

It estimates a UE's throughput as its share of the slots, by how crowded its APs are, times the rate
from the summed LOS SNR of all APs in its view. That ignores interference and the scheme, so it only
proposes layouts and is never reported. WiFi adds its rate, shared evenly among a radio's UEs.
"""

import math

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.network.channel import probe_channel
from vlcgui.network.reception.links import link_model
from vlcgui.planning.areas import points_over
from vlcgui.planning.suggest.light_table import LightTable, some_of
from vlcgui.planning.suggest.rough_light import with_lamps
from vlcgui.planning.throughput.standing import may_use_a_radio, radio_links_at
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.scenario.parts import Ap

BEST_DATA_SCORE = 1.0  # all people are served, and the whole area is reached
_MOST_POINTS = 900  # on the floor; the time of each move grows with them
_STEP_M = 0.2  # between those points, unless the area is very small or large
_LARGEST_SNR = 1e30  # fits a float32
_RATIOS = (1e-3, 100)  # of a throughput to the requirement; their powers must fit a float32
_SWAPS = 2  # rounds, in which each AP may hand its data to another lamp
# The exponents of the soft steps. The rate of someone alone is well known, so its step is sharper.
_STEEPNESS_ALONE = 8
_STEEPNESS_SHARED = 2


class DataScore:
    """The surrogate score of a set of new APs, together with the APs that stay.

    A set is given as its linear SNRs [AP, point], at points wherever people may be.
    """

    def __init__(self, table: LightTable) -> None:
        fittings = table.fittings
        self._table = table
        self._scenario = fittings.scenario
        self._link = link_model(with_lamps(self._scenario, (fittings.new_ap, *fittings.kept)))
        self._wanted_mbps = self._scenario.requirements.throughput_mbps or 1
        traffic = self._scenario.traffic
        has_frames = traffic.kind != "full"
        self._needed_mbps = (traffic.rate_mbps if has_frames else None) or self._wanted_mbps
        self._points_m, self._ues = _points_and_ues(self._scenario, table.judged)
        is_judged = shapely.intersects_xy(table.judged, *self._points_m.T)
        self._area_weights = (is_judged / max(1, is_judged.sum())).astype(np.float32)
        self._people_weights = (
            self._ues / self._ues.sum() if self._ues.any() else self._area_weights
        )
        links = radio_links_at(self._scenario, self._points_m)
        ues_of_radio = np.bincount(links.radio + 1, self._ues)[links.radio + 1]
        self._radio_mbps = links.rate_mbps.astype(np.float32)
        self._radio_share = (1 / np.maximum(ues_of_radio, 1)).astype(np.float32)
        self._kept = self._snrs_of(fittings.kept)
        self.snrs = self.snrs_at(table.places_m)  # [place, point]

    def snrs_at(self, points_m: Floats) -> Floats:
        """Return the SNRs [AP, point] of new APs that hang at those positions [AP, 2]."""
        return self._snrs_of(self._table.fittings.aps_at(points_m))

    def score(self, snrs: Floats) -> float:
        """Return the score of those APs, from 0 to 1."""
        return float(self.scores(snrs, np.zeros_like(self.snrs[:1]))[0])

    def scores(self, snrs: Floats, extra: Floats) -> Floats:
        """Return the score [candidate] of those APs with each of `extra` [candidate, point] added.

        It is the mean of two soft shares, as in the verdict: of the area that a lone UE can use,
        and of the people who are satisfied.
        """
        snrs = np.vstack([snrs, self._kept])
        slot_share = self._share_of_slots(snrs, extra)
        snr = snrs.sum(axis=0) + extra
        alone_mbps = self._scenario.link.mac_efficiency * self._link.rate_mbps(snr)
        shared_mbps = slot_share * alone_mbps
        if self._scenario.radios:
            radio_mbps = self._radio_mbps * may_use_a_radio(self._scenario, snr > 0)
            alone_mbps = alone_mbps + radio_mbps
            shared_mbps = shared_mbps + self._radio_share * radio_mbps
        reached = _suffices(alone_mbps / self._wanted_mbps, _STEEPNESS_ALONE) @ self._area_weights
        is_satisfied = _suffices(shared_mbps / self._needed_mbps, _STEEPNESS_SHARED)
        return (reached + is_satisfied @ self._people_weights) / 2

    def _share_of_slots(self, snrs: Floats, extra: Floats) -> Floats:
        """Return the expected share of the slots [candidate, point] that a UE there gets.

        Each UE loads the APs in its view evenly. A UE shares its slots with a Poisson number of
        others, whose mean is the mean load of its APs.
        """
        sees = (snrs > 0).astype(np.float32)  # [AP, point]
        sees_extra = (extra > 0).astype(np.float32)  # [candidate, point]
        in_view = np.maximum(sees.sum(axis=0) + sees_extra, 1)
        ues_per_ap = self._ues / in_view
        load_of_extra = (ues_per_ap * sees_extra).sum(axis=1, keepdims=True)
        load_in_view = (ues_per_ap @ sees.T) @ sees + load_of_extra * sees_extra
        others = np.maximum(load_in_view / in_view, 1e-3)
        return -np.expm1(-others) / others  # the mean of 1 / (1 + n), for a Poisson n

    def aps_first(self, snrs: Floats, count: int) -> list[int]:
        """Return the indices of the lamps [lamp, point], with the best `count` for data first.

        One round of greedy selection picks them. In each further round, every pick may be swapped
        for a lamp that was left out.
        """
        order = list(range(len(snrs)))
        if count == len(order):
            return order
        for turn in range((1 + _SWAPS) * count):
            checkpoint()
            pick = turn % count
            chosen = min(turn + 1, count)
            others = order[:pick] + order[pick + 1 : chosen]
            tried = [pick, *range(chosen, len(order))]
            best = tried[self.scores(snrs[others], snrs[np.take(order, tried)]).argmax()]
            order[pick], order[best] = order[best], order[pick]
        return order

    def _snrs_of(self, lamps: tuple[Ap, ...]) -> Floats:
        """Return the LOS SNR [lamp, point] of each lamp alone."""
        unreflected = np.zeros((len(self._points_m), len(lamps)))
        channel = probe_channel(with_lamps(self._scenario, lamps), self._points_m, unreflected)
        snrs = np.minimum(channel.los_a.T**2 / self._link.noise_a2(), _LARGEST_SNR)
        return np.ascontiguousarray(snrs, np.float32)


def _suffices(ratio: Floats, steepness: int) -> Floats:
    """Return a soft step from 0 to 1, which is half way where a rate is just what is wanted."""
    steep = np.clip(ratio, *_RATIOS) ** steepness
    return steep / (1 + steep)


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
    if not density.any():  # UEs start anywhere
        density += 1
    seated = seated_count(scenario)
    on_foot = (scenario.random_ues - seated) * density / density.sum()
    on_seats = [seated / len(scenario.seats) for _ in scenario.seats]
    own_m = np.reshape([(each.x_m, each.y_m) for each in (*scenario.seats, *scenario.ues)], (-1, 2))
    ues = np.concatenate([on_foot, on_seats, np.ones(len(scenario.ues))])
    return np.vstack([floor_m, own_m]), ues.astype(np.float32)
