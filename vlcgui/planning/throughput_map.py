"""What one more UE would get at each point, among the scenario's own, with all standing still.

Trials are run in rounds, each where the map is least sure, until it is sure enough. The effort is
counted and not timed, so a map repeats on any machine and for any number of workers.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats, Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.neighbours import Fitted, Spots, fitted
from vlcgui.planning.spots import spots_at
from vlcgui.planning.trials import MOST_SLOTS, SAMPLE, Trials, run_trials
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import BUILT_IN, Scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.probe_grid import reflected_over
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready
from vlcgui.studies.workload import Workload

_CELL_M, _FEWEST_CELLS, _MOST_CELLS, _MOST_GAINS = 0.25, 700, 40_000, 4_000_000
_FIRST_ROUND, _USUAL_ROUND = 60, 600  # trials
_FEWEST_TRIALS, _USUAL_TRIALS, _MOST_TRIALS = 200, 2000, 40_000
_MOST_EFFORT = 2e6  # in slots of `greedy` on the paper's grid: a minute or two
# A map that takes many trials is a noisy one, and needs wider fits.
_NEIGHBOURS, _TRIALS_FOR_A_NEIGHBOUR = (160, 1000), 12
_SLOTS_FOR_A_CHANNEL = 10
_GAINS_IN_PAPER_GRID, _MOST_GAINS_IN_PIECE, _MOST_TRIALS_IN_PIECE = 400, 1_000_000, 50
# Standard errors for a median error within 7%, and nine points in ten within 15% or 3 Mbit/s.
_MEDIAN_ERROR, _ERROR_SHARE, _ERROR_MBPS, _MOST_UNSURE = 0.06, 0.08, 1.5, 0.1


@dataclass(frozen=True, eq=False)
class ThroughputMap:
    """Arrays are [y, x], at the cells' centres, and NaN off the free floor."""

    scenario: Scenario
    throughput_mbps: Floats
    error_mbps: Floats  # the standard error
    served_share: Floats
    served_sinr_db: Floats  # the mean; NaN also where it is never served
    trials: int
    is_settled: bool

    @property
    def points_m(self) -> Floats:
        return cell_centres_m(self.scenario, self.throughput_mbps.shape)

    @property
    def notes(self) -> tuple[str, ...]:
        rough = f"The throughput map is rough: {self.trials:,} trials were too few for this room."
        short = f"The throughput map is of the first {MOST_SLOTS} slots of a snapshot."
        return (rough,) * (not self.is_settled) + (short,) * (self.scenario.run.slots > MOST_SLOTS)


def workload_of(scenario: Scenario, scheme: Scheme) -> Workload:
    """Of a usual map."""
    trials = min(_USUAL_TRIALS, _most_trials(scenario, scheme))
    effort = trials * _effort_of_a_trial(scenario, scheme)
    return Workload(
        trials * _slots(scenario), trials, effort, [scheme], kernel_sets([scheme], scenario)
    )


def throughput_maps(
    scenario: Scenario, scheme: Scheme, executor: Executor
) -> Iterator[ThroughputMap]:
    """Better and better ones. The last is settled, unless the effort ran out."""
    executor.start(functools.partial(get_ready, [scheme], kernel_sets([scheme], scenario)))
    survey, limit = _Survey(scenario, scheme), _most_trials(scenario, scheme)
    with doing("Trying a UE all over the floor") as reached:
        while not survey.is_settled and survey.trials < limit:
            count = max(_FIRST_ROUND, min(survey.trials, _USUAL_ROUND), survey.trials // 4)
            count = min(count, limit - survey.trials)
            survey.add(executor, survey.next_probes_m(count))
            reached(max(survey.trials / limit, 1 - survey.is_unsure.mean()))
            yield survey.map()
    if not survey.trials:
        yield survey.map()


class _Survey:
    def __init__(self, scenario: Scenario, scheme: Scheme) -> None:
        self._scenario, self._scheme, receiver = scenario, scheme, scenario.receiver
        is_random = (
            scenario.random_ues or receiver.orientation != "upright" or receiver.body != "none"
        )
        self._is_exact = not is_random and scheme in BUILT_IN  # a plug-in may throw dice
        self._shape = _shape(scenario, _CELL_M if self._is_exact else _CELL_M / 2)
        centres_m = cell_centres_m(scenario, self._shape)
        floor = floor_to_judge(scenario.room, scenario.obstacles, receiver.height_m)
        self._is_floor = shapely.contains_xy(floor, *centres_m.T)
        self._points_m = centres_m[self._is_floor]
        self._reflected = reflected_over(scenario, self._shape)
        self._cells = self._spots(self._points_m)
        self._has_link = np.array([bool(view) for view in self._cells.views], bool)
        self._is_visited = _where_random_ues_start(scenario, self._points_m)
        self._samples: Records = np.empty(0, SAMPLE)
        self._tried = self._spots(np.empty((0, 2)))
        self._rng = np.random.default_rng(scenario.run.seed)
        self.trials = 0
        self._fitted = self._fit()

    @property
    def is_unsure(self) -> Bools:
        mean, error = self._fitted.throughput_mbps, self._fitted.error_mbps
        return error > (0 if self._is_exact else np.maximum(_ERROR_SHARE * mean, _ERROR_MBPS))

    @property
    def is_settled(self) -> bool:
        if self._is_exact or not self._has_link.any():
            return not self.is_unsure.any()
        return (
            self.is_unsure[self._has_link].mean() <= _MOST_UNSURE
            and self._is_vague[self._has_link].mean() <= 0.5
        )

    def next_probes_m(self, count: int) -> Floats:
        if self._is_exact:
            return self._rng.permutation(self._points_m[self.is_unsure])[:count]
        is_wanted = self.is_unsure
        if is_wanted[self._has_link].mean() <= _MOST_UNSURE:
            is_wanted = is_wanted | self._is_vague
        chosen = self._rng.choice(np.flatnonzero(is_wanted), count)
        probes_m = self._points_m[chosen]
        # A drawn probe makes all random UEs samples, but they fall where they will.
        on_target = (is_wanted & self._is_visited).sum() / max(1, self._is_visited.sum())
        if (self._scenario.random_ues + 1) * on_target > 1.5:
            probes_m[self._is_visited[chosen]] = np.nan
        return probes_m

    def add(self, executor: Executor, probes_m: Floats) -> None:
        size = int(
            np.clip(
                _MOST_GAINS_IN_PIECE // max(1, _gains(self._scenario)), 1, _MOST_TRIALS_IN_PIECE
            )
        )
        pieces = (
            Trials(self._scenario, self._scheme, self.trials + n, probes_m[n : n + size])
            for n in range(0, len(probes_m), size)
        )
        new = np.concatenate(list(executor.map(run_trials, pieces)))
        self._samples = np.append(self._samples, new)
        self._tried = self._tried.joined(self._spots(new["position_m"]))
        self.trials += len(probes_m)
        self._fitted = self._fit()

    def map(self) -> ThroughputMap:
        means, grids = self._fitted, np.full((4, len(self._is_floor)), np.nan)
        sinr_db = means.sinr_db_sum / np.where(means.served_share > 0, means.served_share, np.nan)
        grids[:, self._is_floor] = (
            means.throughput_mbps,
            means.error_mbps,
            means.served_share,
            sinr_db,
        )
        mbps, error, served, sinr_db = grids.reshape(4, *self._shape)
        return ThroughputMap(
            self._scenario, mbps, error, served, sinr_db, self.trials, bool(self.is_settled)
        )

    @property
    def _is_vague(self) -> Bools:
        return self._fitted.error_mbps > _MEDIAN_ERROR * self._fitted.throughput_mbps

    def _spots(self, points_m: Floats) -> Spots:
        return spots_at(self._scenario, points_m, self._reflected[self._cell_at(points_m)])

    def _cell_at(self, points_m: Floats) -> Ints:
        (rows, columns), room = self._shape, self._scenario.room
        column, row = (points_m / (room.width_m, room.depth_m) * (columns, rows)).astype(int).T
        return row.clip(max=rows - 1) * columns + column.clip(max=columns - 1)

    def _fit(self) -> Fitted:
        """Where nothing is random, a cell's own trial is the answer."""
        neighbours = int(np.clip(self.trials // _TRIALS_FOR_A_NEIGHBOUR, *_NEIGHBOURS))
        found = fitted(self._cells, self._tried, self._samples, neighbours)
        if not self._is_exact:
            return found
        found.error_mbps[self._has_link] += np.finfo(float).tiny  # agreeing is no proof
        own = (np.cumsum(self._is_floor) - 1)[self._cell_at(self._samples["position_m"])]
        for name in found._fields:
            getattr(found, name)[own] = 0 if name == "error_mbps" else self._samples[name]
        return found


def _most_trials(scenario: Scenario, scheme: Scheme) -> int:
    return int(
        np.clip(_MOST_EFFORT / _effort_of_a_trial(scenario, scheme), _FEWEST_TRIALS, _MOST_TRIALS)
    )


def _effort_of_a_trial(scenario: Scenario, scheme: Scheme) -> float:
    return (
        (_slots(scenario) + _SLOTS_FOR_A_CHANNEL)
        * max(1, _gains(scenario) / _GAINS_IN_PAPER_GRID)
        * scheme.cost
    )


def _slots(scenario: Scenario) -> int:
    return min(scenario.run.slots, MOST_SLOTS)


def _gains(scenario: Scenario) -> int:
    return len(scenario.aps) * (len(scenario.ues) + scenario.random_ues + 1)


def _shape(scenario: Scenario, cell_m: float) -> tuple[int, int]:
    room = scenario.room
    area_m2 = room.width_m * room.depth_m
    cell_m = max(
        min(cell_m, math.sqrt(area_m2 / _FEWEST_CELLS)),
        math.sqrt(area_m2 / _MOST_CELLS),
        math.sqrt(area_m2 * len(scenario.aps) / _MOST_GAINS),
    )
    return math.ceil(room.depth_m / cell_m), math.ceil(room.width_m / cell_m)


def _where_random_ues_start(scenario: Scenario, points_m: Floats) -> Bools:
    areas = judged_areas(scenario)
    zones = [areas[each.id] for each in scenario.zones if each.kind == "work" and each.weight]
    return (
        shapely.contains_xy(shapely.union_all(zones), *points_m.T)
        if zones
        else np.ones(len(points_m), bool)
    )
