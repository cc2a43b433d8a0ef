"""The simulation of a proposed layout by the verdict's rules, on a seed of the search's own."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._checkpoint import doing
from vlcgui.network.neighbourhoods import MOST_APS
from vlcgui.planning.areas import with_light_targets
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.figures import Light
from vlcgui.planning.light.meter import LightMeter
from vlcgui.planning.people.sample import Sample
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.reach import Reach, ReachSurvey
from vlcgui.planning.suggest.light_score import raised
from vlcgui.planning.suggest.light_table import LightTable
from vlcgui.scenario.lamps.output import lamps_in_words
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario, without_plans
from vlcgui.schemes.registry import Scheme
from vlcgui.studies.executors.in_process import Executor

_SEARCH_SEEDS = 0x5EED  # the scenario's own seed is kept for the verdict
_FEWEST_SNAPSHOTS = 4  # of a glance, however many UEs each has, since those share their luck
_UES_OF_A_GLANCE = 96  # over all its snapshots; more would rank layouts better, and take longer
_MOST_SNAPSHOTS = 48  # what is not clear by then is too close to suggest
_MOST_UES = 550  # likewise, where they are so few that this takes more snapshots
_LEAST_LEAD = 0.6  # over the requirement, in final half-widths; a clear pass will need 1
_SURELY_LIT = 1.08  # times the targets by the table, which then needs no measurement
_SURELY_CALM = 1.0  # below the limit of the UGR, likewise
_PER_THROUGHPUT = 0.1  # in score, so that it still tells layouts apart that serve nobody
_PER_DOUBLING = 0.02  # of the lamps: what they must gain in score, where nothing passes


@dataclass(frozen=True, eq=False)
class Try:
    """A layout that has been simulated. Its judgement is an estimate, and never a verdict."""

    judgement: Judgement  # without its reach, unless the people are served
    points_m: Floats  # of the new lamps
    ap_count: int  # so many of the first of them carry data
    passes: bool

    @property
    def new_lamps(self) -> int:
        """The number of lamps that the search has placed."""
        return len(self.points_m)

    @property
    def lamps(self) -> int:
        """The number of all lamps, with those that stay."""
        return len(self.judgement.scenario.aps)

    @property
    def needs_no_other_aps(self) -> bool:
        """Whether nothing is left to gain by another choice of APs."""
        return self.passes or (self.judgement.data_passed and not self.judgement.light_passed)

    @cached_property
    def score(self) -> float:
        """A figure that ranks tries that do not pass. Higher is better.

        It is minus the shortfall, with a small reward for throughput and a small price for lamps.
        """
        judgement = self.judgement
        if judgement.people:
            mbps = judgement.people.run.snapshot_throughput_mbps
            share = judgement.people.share
        else:
            assert judgement.reach is not None
            mbps = judgement.reach.floor_map.throughput_mbps
            share = judgement.reach.share
        wanted_mbps = judgement.scenario.requirements.throughput_mbps or 1
        service = share + float(np.nanmean(mbps / (mbps + wanted_mbps)))
        price = _PER_DOUBLING * math.log2(self.lamps)
        return _PER_THROUGHPUT * service - judgement.shortfall - price

    @property
    def rank(self) -> tuple[float, ...]:
        """A key for sorting tries, in which higher is better.

        Those that pass are highest, by the fewest lamps and then the fewest APs. Next come those
        that are lit, and then the rest, each by score.
        """
        if self.passes:
            return 2, -self.lamps, -self.ap_count, self.score
        return self.judgement.light_passed, self.score


class Trier:
    """The simulator of proposed layouts, which remembers each try.

    All layouts meet the same UEs (common random numbers), so that luck seldom decides between them.
    Reflected light is the table's, and so is rough.
    """

    def __init__(
        self, table: LightTable, scheme: Scheme, meter: LightMeter, executor: Executor
    ) -> None:
        self._table = table
        self._scheme = scheme
        self._meter = meter
        self._executor = executor
        scenario = without_plans(table.fittings.scenario)
        self.seed = scenario.run.seed ^ _SEARCH_SEEDS
        targets = table.fittings.targets.values()
        self.wants_light = any(each.target_lx or each.target_uniformity for each in targets)
        run = scenario.run.model_copy(update={"seed": self.seed})
        self._scenario = scenario.model_copy(update={"run": run})
        self._done: dict[Scenario, Try] = {}
        self._glanced_at: set[Scenario] = set()

    @property
    def tries(self) -> list[Try]:
        return list(self._done.values())

    def tried(self, points_m: Floats, ap_count: int, is_brief: bool = False) -> Try:
        """Return the try of that layout. A brief one is only a glance, and may pass by luck."""
        layout = self._layout(points_m, ap_count)
        was_only_a_glance = layout in self._glanced_at and not is_brief
        if layout not in self._done or was_only_a_glance:
            self._glanced_at.discard(layout)
            if is_brief:
                self._glanced_at.add(layout)
            with doing(f"Trying {lamps_in_words(layout)}"):
                judgement = self._judged(layout, points_m, is_brief)
            passes = judgement.passed if is_brief else judgement.passes_clearly
            self._done[layout] = Try(
                judgement=judgement, points_m=points_m, ap_count=ap_count, passes=passes
            )
        return self._done[layout]

    def reach_of(self, layout: Scenario) -> Reach:
        """Return where a lone UE gets the required throughput, with the table's reflections."""
        reflections = self._table.reflections_of(layout.aps)
        return ReachSurvey(layout, self._scheme, lambda: reflections).reach(layout, self._executor)

    def seems_lit(self, points_m: Floats, lux: Floats | None = None) -> bool:
        """Return whether the light meets its targets, by the table. Its `lux` may be at hand."""
        return _all_reach(self._table.lights_of(points_m, lux), self._targets)

    def measure(self, points_m: Floats) -> None:
        """Correct the table by a layout's exact light, and by its glare if that is heeded."""
        layout = self._layout(points_m, len(points_m))
        if self.wants_light:
            self._table.correct(points_m, list(self._meter.lux_of(layout).values()))
        if glare := self._table.heeded_glare:
            glare.correct(points_m, layout)

    def as_aimed_at(self, judgement: Judgement) -> Judgement:
        """Return a judgement without the targets that the search does not aim at."""
        return replace(judgement, scenario=with_light_targets(judgement.scenario, self._targets))

    @property
    def _targets(self) -> dict[str, LightTarget]:
        """The targets that the search aims at, by judged area."""
        targets = self._table.fittings.targets
        if self._table.heeded_glare:
            return targets
        return {name: each._replace(max_ugr=None) for name, each in targets.items()}

    def _layout(self, points_m: Floats, ap_count: int) -> Scenario:
        """Return the scenario of a try: with its lamps, and with the targets that are aimed at."""
        lamps = self._table.fittings.lamps_at(points_m, ap_count)
        return with_light_targets(self._scenario, self._targets).model_copy(update={"aps": lamps})

    def _judged(self, layout: Scenario, points_m: Floats, is_brief: bool) -> Judgement:
        """Return the judgement of a try, taking the cheapest checks first.

        The reach is simulated only if the people are served. The exact light is measured only if
        all else passes clearly, and the table leaves a doubt.
        """
        lights = self._table.lights_of(points_m)
        is_brief |= not _all_reach(lights, self._targets)
        people = self._people(layout, is_brief) if layout.ue_ids else None
        are_served = people is None or (people.passed and (is_brief or people.is_clear))
        reach = self.reach_of(layout) if are_served else None
        judgement = Judgement(
            scenario=layout,
            scheme=self._scheme,
            lights=lights,
            is_light_final=False,
            people=people,
            reach=reach,
        )
        ample = {name: _beyond_doubt(each) for name, each in self._targets.items()}
        if is_brief or _all_reach(lights, ample) or not judgement.passes_clearly:
            return judgement
        self.measure(points_m)
        return replace(judgement, lights=self._table.lights_of(points_m), is_light_final=True)

    def _people(self, layout: Scenario, is_brief: bool) -> People:
        """Return what the people get in this layout.

        A first few snapshots settle a brief try, and one that fails. Otherwise sampling goes on as
        in a verdict, and stops early once even `most` snapshots are unlikely to show a clear pass.
        """
        layout = _without_what_the_scheme_ignores(layout, self._scheme)
        reflections = self._table.reflections_of(layout.aps)
        sample = Sample(layout, self._scheme, lambda: reflections)
        snapshots = max(_FEWEST_SNAPSHOTS, math.ceil(_UES_OF_A_GLANCE / len(layout.ue_ids)))
        people = sample.glance(layout.requirements, self._executor, snapshots)
        if is_brief or not people.passed:
            return people
        most = max(_MOST_SNAPSHOTS, _MOST_UES / people.count)
        for people in sample.looks(layout.requirements, self._executor):
            # An interval narrows with the root of the number of snapshots.
            final_ci95 = people.ci95 * math.sqrt(people.snapshot_count / most)
            lead = people.share - layout.requirements.satisfied_share
            if people.snapshot_count >= most or lead < _LEAST_LEAD * final_ci95:
                break
        return people


def _without_what_the_scheme_ignores(layout: Scenario, scheme: Scheme) -> Scenario:
    """Return the layout without its lamps that carry no data, whose channels take time to build.

    They stay where they may shape a scheme's cells or neighbourhoods.
    """
    may_matter = scheme.is_plug_in or scheme.has_cells
    may_matter |= scheme.has_own_precoder and len(layout.aps) > MOST_APS
    senders = tuple(ap for ap in layout.aps if ap.power_w)
    return layout if may_matter or not senders else layout.model_copy(update={"aps": senders})


def _all_reach(lights: Mapping[str, Light], targets: Mapping[str, LightTarget]) -> bool:
    return all(light.reaches(targets[name]) for name, light in lights.items())


def _beyond_doubt(target: LightTarget) -> LightTarget:
    """Return what the table must show, for the exact light to meet that target for sure."""
    max_ugr = target.max_ugr and max(0.0, target.max_ugr - _SURELY_CALM)
    return raised(target, _SURELY_LIT)._replace(max_ugr=max_ugr)
