"""Tries a layout by simulation: briefly, and for longer where the outcome is close."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats
from vlcgui.planning.suggest.forecast import Forecast
from vlcgui.planning.suggest.score import LightScore, data_score
from vlcgui.planning.suggest.table import Table
from vlcgui.planning.throughput.effort import CELL_M, effort_of_a_trial, grid_shape
from vlcgui.planning.throughput.survey import Survey
from vlcgui.scenario.editing.ceiling import Ceiling
from vlcgui.scenario.furnishing import Lighting
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_BRIEF_EFFORT = 6000
_BRIEF_TRIALS = (30, 600)  # the fewest and the most
_LONGER = 3  # times as many trials follow where the outcome is close
ROUGH_LIGHT = 0.04  # how far the table may be off, where it has not been measured
_SEARCH_SEEDS = 0x5EED  # the scenario's own seed is kept for the verdict


class Try(NamedTuple):
    """A layout that has been simulated. Its figures are the search's own estimates."""

    scenario: Scenario
    points_m: Floats  # of the lamps that are not locked
    mean_lx: float  # of the zone where it is lowest
    uniformity: float  # likewise
    covered_share: float
    is_lit: bool
    light_score: float
    data_score: float

    @property
    def score(self) -> float:
        return self.light_score + self.data_score

    @property
    def new_lamps(self) -> int:
        return len(self.points_m)

    @property
    def lamps(self) -> int:
        return len(self.scenario.aps)

    @property
    def passes(self) -> bool:
        return self.is_lit and self.covered_share >= self.scenario.requirements.share

    @property
    def rank(self) -> tuple[bool, int, float]:
        """Higher is better."""
        return self.passes, -self.lamps * self.passes, self.score


class Trier:
    """Simulates layouts. All meet the same UEs, and each teaches the forecast."""

    def __init__(self, ceiling: Ceiling, table: Table, scheme: Scheme, executor: Executor) -> None:
        self._ceiling = ceiling
        self._table = table
        self._scheme = scheme
        self._executor = executor
        scenario = ceiling.scenario
        wanted = (
            Lighting(target_lx=0, target_uniformity=0)
            if ceiling.gives_no_light
            else scenario.lighting
        )
        self.light = LightScore(wanted, table.zone_starts, table.locked.lux.shape[1])
        self.forecast = Forecast(scenario, table.data_points_m)
        self.seed = scenario.run.seed ^ _SEARCH_SEEDS
        self._done: dict[Scenario, Try] = {}

    @property
    def tries(self) -> list[Try]:
        return list(self._done.values())

    def lux_of(self, points_m: Floats) -> Floats:
        """Return the illuminance [point] from lamps at those points and the locked ones."""
        return np.vstack([self._table.lux_at(points_m), self._table.locked.lux]).sum(axis=0)

    def may_be_lit(self, points_m: Floats) -> bool:
        return bool(self.light.is_lit(self.lux_of(points_m), ROUGH_LIGHT))

    def is_lit(self, points_m: Floats) -> bool:
        """Return whether the target is met, measuring where the rough light leaves a doubt."""
        lux = self.lux_of(points_m)
        if self.light.is_lit(lux, -2 * ROUGH_LIGHT):
            return True
        if not self.light.is_lit(lux, ROUGH_LIGHT):
            return False
        self._table.measure(points_m)
        return bool(self.light.is_lit(self.lux_of(points_m)))

    def __call__(self, points_m: Floats, is_brief: bool = False) -> Try:
        layout = self._ceiling.lit_by(points_m.tolist())
        if layout not in self._done:
            self._done[layout] = self._tried(layout, points_m, is_brief)
        return self._done[layout]

    def confirmed(self, found: Try) -> Try:
        """With the light exactly as the verdict will have it."""
        self._table.confirm(found.points_m)
        self._done[found.scenario] = self._with_light(
            found.scenario, found.points_m, found.covered_share, found.data_score
        )
        return self._done[found.scenario]

    def _tried(self, layout: Scenario, points_m: Floats, is_brief: bool) -> Try:
        table = self._table
        wanted = layout.requirements
        seeded = layout.model_copy(
            update={"run": layout.run.model_copy(update={"seed": self.seed})}
        )
        survey = Survey(
            seeded, self._scheme, table.reflections_in(layout), grid_shape(layout, CELL_M)
        )
        survey.focus_on(table.judged)
        trials = int(
            np.clip(_BRIEF_EFFORT / effort_of_a_trial(layout, self._scheme), *_BRIEF_TRIALS)
        )
        survey.add(self._executor, trials)
        floor = survey.map()
        cells = floor.judged_cells()
        is_close = floor.covered_share(cells, -2.5) < wanted.share <= floor.covered_share(cells, 1)
        if is_close and not is_brief and self.may_be_lit(points_m):
            survey.add(self._executor, _LONGER * trials)
            floor = survey.map()
        mbps = floor.throughput_mbps.ravel()[cells]
        share = floor.covered_share(cells)
        nearest = KDTree(floor.points_m[cells]).query(table.data_points_m)[1]
        self.forecast.learn(table.columns_at(points_m).joined(table.locked).powers, mbps[nearest])
        if share >= wanted.share:  # only then is it worth measuring
            self.is_lit(points_m)
        return self._with_light(
            layout, points_m, share, float(data_score(mbps, wanted.throughput_mbps))
        )

    def _with_light(self, layout: Scenario, points_m: Floats, share: float, of_data: float) -> Try:
        lux = self.lux_of(points_m)
        means_lx, uniformities = self.light.figures(lux)
        return Try(
            scenario=layout,
            points_m=points_m,
            mean_lx=float(means_lx.min()),
            uniformity=float(uniformities.min()),
            covered_share=share,
            is_lit=bool(self.light.is_lit(lux)),
            light_score=float(self.light(lux)),
            data_score=of_data,
        )
