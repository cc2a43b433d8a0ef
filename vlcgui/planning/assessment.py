"""All that is known of a layout: the judgement on it, and its throughput map."""

import collections
import functools
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from vlcgui.planning.areas import judged_areas
from vlcgui.planning.evidence import Evidence, what_is_simulated
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.left_out import share_left_out
from vlcgui.planning.light.meter import LightMeter, lights_read_off
from vlcgui.planning.light.zone_glare import glare_by_area, what_decides_the_glare
from vlcgui.planning.people.capacity import Capacities, Capacity, CapacitySearch, Try
from vlcgui.planning.people.sample import Sample
from vlcgui.planning.throughput.randomness import is_upright
from vlcgui.planning.throughput.reflections import Reflections, ReflectionsMaker
from vlcgui.planning.throughput.result import ThroughputMap
from vlcgui.planning.throughput.standing import uses_the_light
from vlcgui.planning.throughput.survey import draft_map
from vlcgui.planning.verdict import Verdict, verdict_on
from vlcgui.planning.wifi import with_wifi_alone
from vlcgui.scenario.model import Scenario, with_another_seed
from vlcgui.scenario.parts import Receiver
from vlcgui.schemes.registry import Scheme, find_scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.runs import get_ready

Result = TypeVar("Result")

_MOST_KEPT = 24  # layouts, so that undoing an edit or applying a remedy costs nothing
_NEWEST_KEPT = 3  # even if they are drafts: the layout on show, the pinned one, and one beside


@dataclass(frozen=True, eq=False)
class Assessment:
    """A judgement on a layout together with its throughput map, as far as both have come."""

    judgement: Judgement
    floor_map: ThroughputMap  # a draft, until the judgement is final
    is_map_final: bool  # also where nothing is judged

    @property
    def scenario(self) -> Scenario:
        return self.judgement.scenario

    @property
    def scheme(self) -> Scheme:
        return self.judgement.scheme

    def with_judgement(self, judgement: Judgement) -> "Assessment":
        return replace(self, judgement=judgement)

    def renamed(self, scenario: Scenario) -> "Assessment":
        """Return it as that of a scenario which differs only in its name or its project."""
        return replace(
            self,
            judgement=replace(self.judgement, scenario=scenario),
            floor_map=replace(self.floor_map, scenario=scenario),
        )

    @functools.cached_property
    def verdict(self) -> Verdict:
        """The public result, for which the judgement must be final."""
        return verdict_on(self.judgement, self.floor_map)


class Assessor:
    """The maker of judgements and maps. It keeps each lamp's light, and recent layouts' evidence.

    It is for one thread. In its methods, `fewest` is the least number of snapshots that people are
    judged on. `load_kernels` is called with the kernel sets that a layout needs, before it is
    judged.
    """

    def __init__(self, load_kernels: Callable[[list[str]], object] = lambda sets: None) -> None:
        self._load_kernels = load_kernels
        self._kept: dict[tuple[Scenario, Scheme], Evidence] = {}
        self._lux = MapMaker(is_fine=False)
        self.meter = LightMeter()
        self._maker_for = functools.lru_cache(maxsize=4)(_new_maker)
        self._glare_of = functools.lru_cache(maxsize=_MOST_KEPT)(glare_by_area)

    def at_hand(self, scenario: Scenario, scheme: Scheme, is_hurried: bool = False) -> Assessment:
        """Return what is known already, with drafts for the light and the map if need be."""
        evidence = self._evidence(scenario, scheme)
        if not evidence.lights:
            lux = self._lux.make(scenario, ILLUMINANCE, is_hurried=is_hurried)
            evidence.lights = list(lights_read_off(lux).values())
        floor_map = evidence.mapping.latest or evidence.draft
        if floor_map is None:
            reflections = self._maker_for(scenario.receiver, False).of(scenario, is_hurried)
            floor_map = draft_map(scenario, scheme, reflections, is_hurried)
            evidence.draft = floor_map
        judgement = _judgement_on(evidence, scenario, scheme)
        return Assessment(
            judgement, replace(floor_map, scenario=scenario), evidence.mapping.is_final
        )

    def judgements(
        self, scenario: Scenario, scheme: Scheme, executor: Executor, fewest: int = 0
    ) -> Generator[Judgement, None, None]:
        """Yield a judgement after the light, after the reach, and after each look at the people.

        The last is final.
        """
        evidence = self._with_its_light(scenario, scheme, executor)
        evidence.is_for_a_verdict = True
        if evidence.share_left_out is None:
            evidence.share_left_out = share_left_out(scenario, evidence.lights)
        judgement = _judgement_on(evidence, scenario, scheme, fewest)
        yield judgement
        if judgement.reach is None:
            evidence.reach.reach(scenario, executor)
            judgement = _judgement_on(evidence, scenario, scheme, fewest)
            yield judgement
        if not judgement.is_people_final:
            for people in evidence.sample.looks(scenario.requirements, executor, fewest):
                yield replace(judgement, people=people)

    def judged(
        self, scenario: Scenario, scheme: Scheme, executor: Executor, fewest: int = 0
    ) -> Judgement:
        """Return the final judgement, which needs no throughput map."""
        return last_of(self.judgements(scenario, scheme, executor, fewest))

    def glanced_at(
        self, scenario: Scenario, scheme: Scheme, executor: Executor, snapshots: int
    ) -> Judgement:
        """Return a judgement on so few snapshots that it serves only to rank layouts."""
        evidence = self._with_its_light(scenario, scheme, executor)
        evidence.reach.reach(scenario, executor)
        judgement = _judgement_on(evidence, scenario, scheme)
        if not judgement.has_people:
            return judgement
        people = evidence.sample.glance(scenario.requirements, executor, snapshots)
        return replace(judgement, people=people)

    def capacity(self, judgement: Judgement, executor: Executor) -> Capacity:
        """Return how many the layout of a final judgement holds."""
        scenario = judgement.scenario
        try_crowd = self._crowd_trier(
            scenario,
            judgement.scheme,
            functools.partial(self._reflections, scenario),
            self._evidence(scenario, judgement.scheme).crowds,
            executor,
        )
        return CapacitySearch(scenario, try_crowd, judgement.people).capacity()

    def with_capacities(self, judgement: Judgement, executor: Executor) -> Judgement:
        """Return a final judgement with how many the room holds, and how many WiFi alone does."""
        scenario = judgement.scenario
        known = self._evidence(scenario, judgement.scheme).capacities
        if scenario.requirements not in known:
            whole = self.capacity(judgement, executor)
            wifi = self._capacity_of_wifi(scenario, executor) if uses_the_light(scenario) else whole
            known[scenario.requirements] = Capacities(whole=whole, wifi=wifi)
        return replace(judgement, capacities=known[scenario.requirements])

    def _capacity_of_wifi(self, scenario: Scenario, executor: Executor) -> Capacity:
        """Return how many the room holds without LiFi. No scheme has a say in that."""
        alone = with_wifi_alone(scenario)
        darkness = Reflections(alone.room, np.zeros((1, 1, len(alone.aps))), is_draft=False)
        try_crowd = self._crowd_trier(alone, find_scheme("greedy"), lambda: darkness, {}, executor)
        return CapacitySearch(alone, try_crowd).capacity()

    def _crowd_trier(
        self,
        scenario: Scenario,
        scheme: Scheme,
        reflections: Callable[[], Reflections],
        samples: dict[int, Sample],
        executor: Executor,
    ) -> Callable[[int, int], Try]:
        """Return a function that simulates a crowd, and keeps its snapshots in `samples`.

        Each crowd has a seed of its own, so that they do not all share one run of luck.
        """

        def try_crowd(count: int, snapshots: int) -> Try:
            crowd = with_another_seed(scenario, 1 + count).model_copy(update={"random_ues": count})
            self._load_kernels(kernel_sets([scheme], crowd))
            if count not in samples:
                samples[count] = Sample(crowd, scheme, reflections)
            return samples[count].first(scenario.requirements, executor, snapshots)

        return try_crowd

    def with_maps(
        self, judgement: Judgement, executor: Executor, shows_rounds: bool = True
    ) -> Iterator[Assessment]:
        """Yield the judgement with better and better maps. The last is final."""
        mapping = self._evidence(judgement.scenario, judgement.scheme).mapping
        for floor_map in mapping.maps(executor, shows_rounds):
            floor_map = replace(floor_map, scenario=judgement.scenario)
            yield Assessment(judgement, floor_map, mapping.is_final)

    def final(
        self, scenario: Scenario, scheme: Scheme, executor: Executor, fewest: int = 0
    ) -> Assessment:
        """Return the final judgement, with the final map of the whole floor."""
        judgement = self.judged(scenario, scheme, executor, fewest)
        return last_of(self.with_maps(judgement, executor, shows_rounds=False))

    def of_the_judged_area(
        self, scenario: Scenario, scheme: Scheme, executor: Executor
    ) -> Assessment:
        """Return the same verdict as `final`, without waiting for the rest of the map."""
        judgement = self.judged(scenario, scheme, executor)
        return next(self.with_maps(judgement, executor, shows_rounds=False))

    def _with_its_light(self, scenario: Scenario, scheme: Scheme, executor: Executor) -> Evidence:
        """Get the kernels and the workers ready, and return the evidence with its exact light."""
        kernels = kernel_sets([scheme], scenario)
        self._load_kernels(kernels)
        executor.start(functools.partial(get_ready, [scheme], kernels))
        evidence = self._evidence(scenario, scheme)
        if not evidence.is_light_final:
            lights = self.meter.lights_of(scenario)
            glare = self._glare_of(what_decides_the_glare(scenario)).values()
            pairs = zip(lights.values(), glare, strict=True)
            evidence.lights = [light._replace(ugr=ugr) for light, ugr in pairs]
            evidence.is_light_final = True
        return evidence

    def _evidence(self, scenario: Scenario, scheme: Scheme) -> Evidence:
        """Return the layout's evidence from a cache of the most recently used, or else new."""
        key = what_is_simulated(scenario, scheme)
        evidence = self._kept.pop(key, None)
        if evidence is None:
            evidence = Evidence(scenario, scheme, functools.partial(self._reflections, scenario))
        self._kept[key] = evidence
        if len(self._kept) > _MOST_KEPT:  # glances, and the drafts of a drag, go first
            older = list(self._kept)[:-_NEWEST_KEPT]
            del self._kept[min(older, key=lambda each: self._kept[each].is_for_a_verdict)]
        return evidence

    def _reflections(self, scenario: Scenario) -> Reflections:
        """Return the NLOS gains over the floor, for simulations to look up.

        Tilted receivers cannot look their light up, so a coarse grid is all that their map needs.
        """
        maker = self._maker_for(scenario.receiver, is_upright(scenario))
        return maker.of(scenario)._replace(is_draft=False)


def last_of(results: Iterable[Result]) -> Result:
    """Run through results that get better and better, and return the last."""
    return collections.deque(results, maxlen=1)[0]


def _new_maker(_: Receiver, is_fine: bool) -> ReflectionsMaker:
    """Return a maker of reflections. The receiver is only a key for the cache around this.

    With one maker for each receiver, trying another does not lose this one's light.
    """
    return ReflectionsMaker(is_fine)


def _judgement_on(
    evidence: Evidence, scenario: Scenario, scheme: Scheme, fewest: int = 0
) -> Judgement:
    """Return the judgement that the evidence allows so far. It simulates nothing."""
    return Judgement(
        scenario=scenario,
        scheme=scheme,
        lights=dict(zip(judged_areas(scenario), evidence.lights, strict=True)),
        is_light_final=evidence.is_light_final,
        people=evidence.sample.at_hand(scenario.requirements, fewest),
        reach=evidence.reach.at_hand(scenario),
        share_left_out=evidence.share_left_out or 0.0,
        capacities=evidence.capacities.get(scenario.requirements),
    )
