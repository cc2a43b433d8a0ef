"""Trials in rounds, each where the map is least sure, until it is sure enough."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from scipy.special import ndtr

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.network.site import Site
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.throughput.effort import (
    CELL_M,
    effort_of_a_trial,
    grid_shape,
    is_certain,
    is_upright,
    most_trials,
    survey_shape,
)
from vlcgui.planning.throughput.neighbours import Fitted, Spots, fitted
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

_DRAFT_EFFORT, _DRAFT_TRIALS = 2000, (2, 200)
_FIRST_ROUND, _USUAL_ROUND = 150, 300  # trials
# A map that takes many trials is a noisy one, and needs wider fits.
_NEIGHBOURS, _TRIALS_FOR_A_NEIGHBOUR = (220, 1000), 12
# The promise is a median error within 7%, and nine cells in ten within 15% or 3 Mbit/s.
_TOLERANCE, _TOLERANCE_MBPS = 0.15, 3
_MOST_OFF, _MEDIAN_STANDARD_ERROR = 0.05, 0.065  # half of the one, and a median error of 4.4%
_CHEAP_EFFORT, _SURER_IF_CHEAP = 40_000, 3  # a second or two
_WORTH_DRAWING = 1.5  # useful samples a trial


def throughput_maps(
    scenario: Scenario,
    scheme: Scheme,
    reflections: Reflections,
    executor: Executor,
    shows_rounds: bool = True,
) -> Iterator[ThroughputMap]:
    """Yield better and better maps. The last is settled, unless the effort ran out.

    The judged area comes first, and then stays as it is. Outside the work zones a trial has only
    one sample, so the rest can take ten times as long. Without `shows_rounds`, there is a map only
    at the end of each of those two stages.
    """
    survey = Survey(scenario, scheme, reflections, survey_shape(scenario, scheme))
    limit = most_trials(scenario, scheme)
    survey.focus_on(shapely.union_all(list(judged_areas(scenario).values())))
    with doing("Trying a UE all over the judged area") as reached:
        for share in _rounds(survey, limit, executor):
            reached(share)
            if shows_rounds:
                yield survey.map()
        judged = survey.finer_map()
    survey.focus_on(None)
    judged = replace(judged, is_judged_settled=judged.is_settled, is_settled=survey.is_settled)
    cells = judged.judged_cells()
    yield (judged := replace(judged, is_verdict_final=True))
    if judged.is_settled:
        return
    with doing("Mapping the rest of the floor") as reached:
        for share in _rounds(survey, survey.trials + limit, executor):
            reached(share)
            if shows_rounds:
                yield judged.with_the_rest_of(survey.finer_map(), cells)
        yield judged.with_the_rest_of(survey.finer_map(), cells)


def _rounds(survey: "Survey", limit: int, executor: Executor) -> Iterator[float]:
    """Yields the share that is done, after each round but the last."""
    first = survey.trials
    while True:
        count = max(_FIRST_ROUND, min(survey.trials, _USUAL_ROUND), survey.trials // 4)
        survey.add(executor, min(count, limit - survey.trials))
        if survey.is_settled or survey.trials >= limit:
            return
        yield max((survey.trials - first) / (limit - first), survey.progress)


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
    ) -> None:
        self._scenario, self._site, self._scheme = scenario, Site(scenario), scheme
        self._reflections = reflections
        self._is_certain = is_certain(scenario, scheme)
        # An empty box is as quickly computed, and a cell that is a run should be that very run.
        is_slow = is_real_room(scenario) or traits_of(scenario.link).has_subbands
        is_slow &= not self._is_certain
        self._looks_up = is_upright(scenario) and (is_slow or reflections.is_draft)
        self._cells = self._cells_of(shape)
        self._has_link = np.array([bool(view) for view in self._cells.spots.views], bool)
        self._counts = self._has_link  # the cells that have to settle
        self._is_visited = _where_random_ues_start(scenario, self._cells.spots.points_m)
        self._samples: Records = np.empty(0, SAMPLE)
        self._tried = self._spots(np.empty((0, 2)))
        self._rng = np.random.default_rng(scenario.run.seed)
        self.trials = 0
        self._fitted = self._fit(self._cells)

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

    def add(self, executor: Executor, count: int) -> None:
        if self.is_settled:
            return
        probes_m = self._next_probes_m(count)
        pieces = planned_trials(
            self._scenario, self._scheme, self.trials, probes_m, self._reflections, self._looks_up
        )
        new = np.concatenate(list(executor.map(run_trials, pieces)))
        self._samples = np.append(self._samples, new)
        self._tried = self._tried.joined(self._spots(new["position_m"]))
        self.trials += len(probes_m)
        self._fitted = self._fit(self._cells)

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
        sinr_db = means.sinr_db_sum / np.where(means.served_share > 0, means.served_share, np.nan)
        values = means.throughput_mbps, means.error_mbps, means.served_share, sinr_db
        grids[:, cells.is_mapped] = values
        mbps, error, served, sinr_db = grids.reshape(4, *cells.shape)
        again = functools.partial(_replicates, cells, self._tried, self._samples, self._neighbours)
        return ThroughputMap(
            self._scenario,
            mbps,
            error,
            served,
            sinr_db,
            self.trials,
            self.is_settled,
            None if self._is_certain and self.is_settled else again,
        )

    def _chance_to_be_off(self) -> Floats:
        mean, error = self._fitted.throughput_mbps, self._fitted.error_mbps
        tolerance = np.maximum(_TOLERANCE * mean, _TOLERANCE_MBPS)
        return 2 * ndtr(-tolerance / np.maximum(error, 1e-9))

    @property
    def _neighbours(self) -> int:
        return int(np.clip(self.trials // _TRIALS_FOR_A_NEIGHBOUR, *_NEIGHBOURS))

    def _next_probes_m(self, count: int) -> Floats:
        points_m, (mean, _, _, error) = self._cells.spots.points_m, self._fitted
        if self._is_certain:
            return self._rng.permutation(points_m[(error > 0) & self._counts])[:count]
        need = self._chance_to_be_off()
        if need[self._counts].mean() <= _MOST_OFF:
            need += np.minimum(error / np.maximum(_MEDIAN_STANDARD_ERROR * mean, 1e-9), 2) ** 2
        need = (need + 1e-12) * self._counts
        chosen = self._rng.choice(len(need), count, p=need / need.sum())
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
        scenario, centres_m = self._scenario, cell_centres_m(self._scenario, shape)
        floor = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
        is_mapped = shapely.contains_xy(floor, *centres_m.T)
        return _Cells(shape, is_mapped, self._spots(centres_m[is_mapped]))

    def _spots(self, points_m: Floats) -> Spots:
        return spots_at(self._site, self._scheme, points_m, self._reflections.at(points_m))

    def _fit(self, cells: _Cells) -> Fitted:
        """Where nothing is random, a cell's own trial is the answer."""
        found = fitted(cells.spots, self._tried, self._samples, self._neighbours)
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
    kept = (np.flatnonzero(samples["snapshot"] % GROUPS != group) for group in range(GROUPS))
    return np.array(
        [fitted(wanted, tried.taken(n), samples[n], most).throughput_mbps for n in kept]
    )


def _where_random_ues_start(scenario: Scenario, points_m: Floats) -> Bools:
    areas = judged_areas(scenario)
    zones = [areas[each.id] for each in scenario.zones if each.kind == "work" and each.weight]
    if not zones:
        return np.ones(len(points_m), bool)
    return shapely.contains_xy(shapely.union_all(zones), *points_m.T)
