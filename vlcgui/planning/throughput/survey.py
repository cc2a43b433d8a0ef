"""A Monte Carlo survey of the floor: rounds of trials, and the map that they give so far."""

import copy
import functools
from collections.abc import Callable

import numpy as np
import shapely

from vlcgui._arrays import Floats, Records
from vlcgui.network.site import Site
from vlcgui.planning.throughput.budget import affordable_trials, effort_of_trials
from vlcgui.planning.throughput.cells import MapCells
from vlcgui.planning.throughput.estimator import Estimator
from vlcgui.planning.throughput.grid import CELL_M, grid_shape
from vlcgui.planning.throughput.randomness import is_certain, is_upright
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.planning.throughput.regression import Fitted
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.sampling import Sampler
from vlcgui.planning.throughput.spots import Spots, spots_at
from vlcgui.planning.throughput.stopping import progress_of
from vlcgui.planning.throughput.trials import planned_trials, run_trials
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.sounding import share_left_for_data
from vlcgui.studies.executors.in_process import Executor

_DRAFT_EFFORT = 2000  # little enough to come at once
_HURRIED_SLOTS = 12  # in which each of a crowd has had a few turns
_DRAFT_TRIALS = (2, 200)  # the fewest and the most
_FOCUS_MARGIN_CELLS = 0.75  # just over half a cell's diagonal, so that the smallest zone has a cell


def draft_map(
    scenario: Scenario, scheme: Scheme, reflections: Reflections, is_hurried: bool = False
) -> ThroughputMap:
    """Return a rough map from a few trials. In a hurry they are short, to follow a drag."""
    if is_hurried:  # the bounces are those of listed UEs; all others look their light up
        run = scenario.run.model_copy(update={"slots": min(scenario.run.slots, _HURRIED_SLOTS)})
        room = scenario.room.model_copy(update={"bounces": 1})
        scenario = scenario.model_copy(update={"run": run, "room": room})
    survey = Survey(scenario, scheme, reflections, grid_shape(scenario, CELL_M))
    effort = _DRAFT_EFFORT / 4 if is_hurried else _DRAFT_EFFORT
    survey.add(Executor(), affordable_trials(scenario, scheme, effort, *_DRAFT_TRIALS))
    return survey.map()


class Survey:
    """The trials of one map, on a grid of `shape`. Its caller adds rounds until it is settled.

    Where nothing is random, each cell gets one trial, which is exact. With `may_look_up`, even
    such a trial may take its NLOS light from `reflections`.
    """

    def __init__(
        self,
        scenario: Scenario,
        scheme: Scheme,
        reflections: Reflections,
        shape: tuple[int, int],
        may_look_up: bool = False,
    ) -> None:
        self._scenario = scenario
        self._site = Site(scenario)
        self._scheme = scheme
        self._reflections = reflections
        self._is_certain = is_certain(scenario, scheme)
        must_be_exact = self._is_certain and not may_look_up
        self._looks_up = _looks_up_nlos(scenario, reflections, must_be_exact)
        self._cells = MapCells.over(scenario, shape, self._spots_at)
        self._in_focus = self._cells.spots.has_link  # [spot]: the cells that have to settle
        self._sampler = Sampler(scenario, self._cells.spots.points_m)
        self._estimator = Estimator()
        self._rng = np.random.default_rng(scenario.run.seed)

    @property
    def trials(self) -> int:
        return self._estimator.trials

    @property
    def progress(self) -> float:
        """Roughly the share of the needed trials that has been run, for the cells in focus."""
        if not self._in_focus.any():
            return 1.0
        mean_mbps = self._fitted.throughput_mbps[self._in_focus]
        error_mbps = self._fitted.error_mbps[self._in_focus]
        if self._is_certain:
            return float((error_mbps == 0).mean())
        effort_spent = effort_of_trials(self._scenario, self._scheme, self.trials)
        return progress_of(mean_mbps, error_mbps, effort_spent)

    @property
    def is_settled(self) -> bool:
        return bool(self.progress >= 1)

    def focus_on(self, area: shapely.Geometry | None) -> None:
        """Let only the cells of that area draw probes and decide when to stop. None is all."""
        spots = self._cells.spots
        self._in_focus = spots.has_link
        if area is not None:
            margin_m = _FOCUS_MARGIN_CELLS * self._scenario.room.width_m / self._cells.shape[1]
            self._in_focus &= shapely.intersects_xy(area.buffer(margin_m), *spots.points_m.T)

    def add(
        self, executor: Executor, count: int, on_trials: Callable[[int], None] = lambda trials: None
    ) -> None:
        """Run a round of up to `count` trials, unless the map is settled.

        `on_trials` is told now and then how many trials there are in all. A round that is
        interrupted leaves no trace.
        """
        if self.is_settled:
            return
        rng = copy.deepcopy(self._rng)
        choose = self._sampler.untried_m if self._is_certain else self._sampler.by_need_m
        probes_m = choose(self._fitted, self._in_focus, count, rng)
        samples = self._run_trials(probes_m, executor, on_trials)
        tried = self._spots_at(samples["position_m"])
        # Nothing can interrupt the round from here on.
        self._rng = rng
        self._estimator.add(len(probes_m), samples, tried)
        vars(self).pop("_fitted", None)

    def map(self) -> ThroughputMap:
        """Return the map so far, on the survey's own grid."""
        return self._map_of(self._cells, self._fitted)

    def finer_map(self) -> ThroughputMap:
        """Return the map on a finer grid, which shows the edges of shadows better.

        A regression can be read at any point. Exact trials cannot, so their map keeps its grid.
        """
        if self._is_certain:
            return self.map()
        return self._map_of(self._finer_cells, self._estimator.by_regression(self._finer_cells))

    @functools.cached_property
    def _fitted(self) -> Fitted:
        """The estimates at the survey's own cells, which are kept until the next round."""
        if self._is_certain:
            return self._estimator.by_own_trials(self._scenario.room, self._cells)
        return self._estimator.by_regression(self._cells)

    @functools.cached_property
    def _finer_cells(self) -> MapCells:
        return MapCells.over(self._scenario, grid_shape(self._scenario, CELL_M / 2), self._spots_at)

    def _spots_at(self, points_m: Floats) -> Spots:
        return spots_at(self._site, self._scheme, points_m, self._reflections.at(points_m))

    def _run_trials(
        self, probes_m: Floats, executor: Executor, on_trials: Callable[[int], None]
    ) -> Records:
        """Run a trial for each of the probes [trial, 2], and return all their samples."""
        chunks = planned_trials(
            self._scenario, self._scheme, self.trials, probes_m, self._reflections, self._looks_up
        )
        found = []
        for samples in executor.map(run_trials, chunks):
            found.append(samples)
            on_trials(int(samples["snapshot"].max()) + 1)
        return np.concatenate(found)

    def _map_of(self, cells: MapCells, fitted: Fitted) -> ThroughputMap:
        is_exact = self._is_certain and self.is_settled
        return ThroughputMap(
            scenario=self._scenario,
            throughput_mbps=cells.as_grid(fitted.throughput_mbps),
            error_mbps=cells.as_grid(fitted.error_mbps),
            served_share=cells.as_grid(fitted.served_share),
            served_sinr_db=cells.as_grid(fitted.served_sinr_db),
            trials=self.trials,
            is_settled=self.is_settled,
            replicates=None if is_exact else self._estimator.jackknife(cells),
            has_own_precoder=self._estimator.has_own_precoder,
            data_share=share_left_for_data(self._scenario, self._scheme.needs_sounding),
        )


def _looks_up_nlos(scenario: Scenario, reflections: Reflections, must_be_exact: bool) -> bool:
    """Return whether trials take their NLOS light from the table, which is for upright receivers.

    A draft always does. Other maps do where computing it is slow, which it is not in the paper's
    empty box under the paper's link.
    """
    is_slow = is_real_room(scenario) or traits_of(scenario.link).has_subbands
    return is_upright(scenario) and (reflections.is_draft or (is_slow and not must_be_exact))
