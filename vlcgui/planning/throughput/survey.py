"""Trials in rounds, each where the map is least sure, until it is sure enough."""

import copy
import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.special import ndtr

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui.network.site import Site
from vlcgui.planning.areas import where_random_ues_start
from vlcgui.planning.throughput.effort import (
    CELL_M,
    effort_of_a_trial,
    grid_shape,
    is_certain,
    is_upright,
)
from vlcgui.planning.throughput.neighbours import Fitted, LocalFits, Spots
from vlcgui.planning.throughput.reflections import Reflections, cells_at
from vlcgui.planning.throughput.result import GROUPS, ThroughputMap
from vlcgui.planning.throughput.spots import spots_at
from vlcgui.planning.throughput.trials import SAMPLE, planned_trials, run_trials
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario, is_real_room, seated_count
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.studies.executors.in_process import Executor

_DRAFT_EFFORT = 2000
_DRAFT_TRIALS = (2, 200)  # the fewest and the most
# A map that takes many trials is a noisy one, and needs wider fits.
_NEIGHBOURS = (220, 1000)  # the least and the most that a fit may take
_TRIALS_FOR_A_NEIGHBOUR = 12
# The promise is a median error within 7%, and nine cells in ten within 15% or 3 Mbit/s.
_TOLERANCE = 0.15
_TOLERANCE_MBPS = 3
_MOST_OFF = 0.05  # half of that one cell in ten
_MEDIAN_STANDARD_ERROR = 0.065  # a median error of 4.4%
_CHEAP_EFFORT = 40_000  # a map that has cost less goes on until it is surer
_SURER_IF_CHEAP = 3
_WORTH_DRAWING = 1.5  # useful samples a trial


def draft_map(scenario: Scenario, scheme: Scheme, reflections: Reflections) -> ThroughputMap:
    """From so few trials that it can follow a drag."""
    survey = Survey(scenario, scheme, reflections, grid_shape(scenario, CELL_M))
    count = np.clip(_DRAFT_EFFORT / effort_of_a_trial(scenario, scheme), *_DRAFT_TRIALS)
    survey.add(Executor(), int(count))
    return survey.map()


class _Cells(NamedTuple):
    shape: tuple[int, int]
    is_mapped: Bools  # [cell]
    spots: Spots  # of those that are

    @property
    def numbers(self) -> Ints:
        """[cell]: its place among the spots."""
        return np.cumsum(self.is_mapped) - 1


class Survey:
    def __init__(
        self,
        scenario: Scenario,
        scheme: Scheme,
        reflections: Reflections,
        shape: tuple[int, int],
        may_look_up: bool = False,
    ) -> None:
        """With `may_look_up`, even a cell that is one certain run looks its reflected light up."""
        self._scenario = scenario
        self._site = Site(scenario)
        self._scheme = scheme
        self._reflections = reflections
        self._is_certain = is_certain(scenario, scheme)
        # An empty box is as quickly computed, and a cell that is a run should be that very run.
        is_slow = is_real_room(scenario) or traits_of(scenario.link).has_subbands
        is_slow &= may_look_up or not self._is_certain
        self._looks_up = is_upright(scenario) and (is_slow or reflections.is_draft)
        self._cells = self._cells_of(shape)
        self._has_link = np.array([bool(view) for view in self._cells.spots.views], bool)
        self._counts = self._has_link  # the cells that have to settle
        self._is_visited = where_random_ues_start(scenario, self._cells.spots.points_m)
        self._samples: Records = np.empty(0, SAMPLE)
        self._tried = self._spots(np.empty((0, 2)))
        self._fits = LocalFits()
        self._rng = np.random.default_rng(scenario.run.seed)
        self.trials = 0

    @functools.cached_property
    def _fitted(self) -> Fitted:
        return self._fit(self._cells)

    @property
    def progress(self) -> float:
        """1 or more, once it is settled. A squared standard error falls as the trials grow."""
        if not self._counts.any():
            return 1.0
        mean, error = (
            each[self._counts] for each in (self._fitted.throughput_mbps, self._fitted.error_mbps)
        )
        if self._is_certain:
            return float((error == 0).mean())
        vagueness = (
            np.median(np.where(mean > 0, error / np.maximum(mean, 1e-9), error))
            / _MEDIAN_STANDARD_ERROR
        )
        doubt = self._chance_to_be_off()[self._counts].mean() / _MOST_OFF
        is_cheap = self.trials * effort_of_a_trial(self._scenario, self._scheme) < _CHEAP_EFFORT
        return 1 / max(doubt, min(vagueness, 1e9) ** 2, 1e-9) / (_SURER_IF_CHEAP if is_cheap else 1)

    @property
    def is_settled(self) -> bool:
        return bool(self.progress >= 1)

    def focus_on(self, area: shapely.Geometry | None) -> None:
        self._counts = self._has_link.copy()
        if area is not None:  # a little more, so that the smallest zone has a cell
            reach_m = 0.75 * self._scenario.room.width_m / self._cells.shape[1]
            self._counts &= shapely.intersects_xy(
                area.buffer(reach_m), *self._cells.spots.points_m.T
            )

    def add(
        self, executor: Executor, count: int, on_trials: Callable[[int], None] = lambda trials: None
    ) -> None:
        """Run that many trials more. `on_trials` hears now and then how many there are in all."""
        if self.is_settled:
            return
        rng = copy.deepcopy(self._rng)  # an interrupted round must leave no trace
        probes_m = self._next_probes_m(count, rng)
        pieces = planned_trials(
            self._scenario, self._scheme, self.trials, probes_m, self._reflections, self._looks_up
        )
        found = []
        for samples in executor.map(run_trials, pieces):
            found.append(samples)
            on_trials(int(samples["snapshot"].max()) + 1)
        new = np.concatenate(found)
        tried = self._spots(new["position_m"])
        self._rng = rng
        self._samples = np.append(self._samples, new)
        self._tried = self._tried.joined(tried)
        self._fits.add(tried, new)
        self.trials += len(probes_m)
        vars(self).pop("_fitted", None)

    def map(self) -> ThroughputMap:
        return self._map(self._cells, self._fitted)

    def finer_map(self) -> ThroughputMap:
        """A fit can be read at any point, and so can show the edges of shadows."""
        if self._is_certain:
            return self.map()
        return self._map(self._finer_cells, self._fit(self._finer_cells))

    @functools.cached_property
    def _finer_cells(self) -> _Cells:
        return self._cells_of(grid_shape(self._scenario, CELL_M / 2))

    def _map(self, cells: _Cells, means: Fitted) -> ThroughputMap:
        grids = np.full((4, len(cells.is_mapped)), np.nan)
        values = means.throughput_mbps, means.error_mbps, means.served_share, means.served_sinr_db
        grids[:, cells.is_mapped] = values
        mbps, error, served, sinr_db = grids.reshape(4, *cells.shape)
        again = functools.partial(_replicates, cells, self._tried, self._samples, self._neighbours)
        return ThroughputMap(
            scenario=self._scenario,
            throughput_mbps=mbps,
            error_mbps=error,
            served_share=served,
            served_sinr_db=sinr_db,
            trials=self.trials,
            is_settled=self.is_settled,
            replicates=None if self._is_certain and self.is_settled else again,
            has_own_precoder=bool(self._samples["has_own_precoder"].any()),
        )

    def _chance_to_be_off(self) -> Floats:
        mean = self._fitted.throughput_mbps
        error = self._fitted.error_mbps
        tolerance = np.maximum(_TOLERANCE * mean, _TOLERANCE_MBPS)
        return 2 * ndtr(-tolerance / np.maximum(error, 1e-9))

    @property
    def _neighbours(self) -> int:
        return int(np.clip(self.trials // _TRIALS_FOR_A_NEIGHBOUR, *_NEIGHBOURS))

    def _next_probes_m(self, count: int, rng: np.random.Generator) -> Floats:
        points_m, (mean, _, _, error) = self._cells.spots.points_m, self._fitted
        if self._is_certain:
            return rng.permutation(points_m[(error > 0) & self._counts])[:count]
        need = self._chance_to_be_off()
        if need[self._counts].mean() <= _MOST_OFF:
            need += np.minimum(error / np.maximum(_MEDIAN_STANDARD_ERROR * mean, 1e-9), 2) ** 2
        need = (need + 1e-12) * self._counts
        chosen = rng.choice(len(need), count, p=need / need.sum())
        probes_m = points_m[chosen]
        # A drawn probe makes all random UEs on foot samples, but they fall where they will.
        visited = need[self._is_visited]
        on_target = (
            visited.mean() ** 2 / (visited**2).mean() if visited.max(initial=0) > 1e-9 else 0
        )
        on_foot = self._scenario.random_ues - seated_count(self._scenario)
        if (on_foot + 1) * on_target > _WORTH_DRAWING:
            probes_m[self._is_visited[chosen]] = np.nan
        return probes_m

    def _cells_of(self, shape: tuple[int, int]) -> _Cells:
        scenario = self._scenario
        centres_m = cell_centres_m(self._scenario, shape)
        floor = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
        is_mapped = shapely.contains_xy(floor, *centres_m.T)
        return _Cells(shape, is_mapped, self._spots(centres_m[is_mapped]))

    def _spots(self, points_m: Floats) -> Spots:
        return spots_at(self._site, self._scheme, points_m, self._reflections.at(points_m))

    def _fit(self, cells: _Cells) -> Fitted:
        """Where nothing is random, a cell's own trial is the answer."""
        found = self._fits.at(cells.spots, self._neighbours)
        if not self._is_certain:
            return found
        found.error_mbps[self._has_link] += np.finfo(float).tiny  # agreeing is no proof
        places = cells_at(self._scenario.room, cells.shape, self._samples["position_m"])
        own = cells.numbers.reshape(cells.shape)[places]
        for name in found._fields:
            getattr(found, name)[own] = 0 if name == "error_mbps" else self._samples[name]
        return found


def _replicates(cells: _Cells, tried: Spots, samples: Records, most: int, some: Ints) -> Floats:
    wanted = cells.spots.taken(cells.numbers[some])
    found = []
    for group in range(GROUPS):
        kept = np.flatnonzero(samples["snapshot"] % GROUPS != group)
        fits = LocalFits()
        fits.add(tried.taken(kept), samples[kept])
        found.append(fits.at(wanted, most).throughput_mbps)
    return np.array(found)
