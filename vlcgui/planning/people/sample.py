"""The Monte Carlo snapshots by which people are judged, within a budget of effort.

They are kept, so that a new requirement costs none. A look is a number of snapshots after which the
verdict may end, as `satisfaction` explains.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from vlcgui._checkpoint import doing
from vlcgui._cores import at_once, chunks_of, thread_count
from vlcgui._wording import counted
from vlcgui.network.site import Site
from vlcgui.planning.people.capacity import Try
from vlcgui.planning.people.duration import duration_of, has_a_history, has_roaming_ues
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.throughput.randomness import is_upright
from vlcgui.planning.throughput.reflections import Reflections
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import (
    Scenario,
    has_a_changing_channel,
    has_frames,
    has_moving_ues,
    is_real_room,
    seated_count,
    traffic_of_ues,
    without_plans,
)
from vlcgui.scenario.parts import Traffic
from vlcgui.scenario.zones import Requirements
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots
from vlcgui.simulation.metrics.result import use_of
from vlcgui.simulation.metrics.tally import Tally, Totals
from vlcgui.studies.batches import largest_batch
from vlcgui.studies.effort import effort_of_a_slot
from vlcgui.studies.executors.in_process import Executor

# What reflections add to a slot, in multiples of its channel's cost, as measured in a classroom.
_COST_OF_WALKING = 10
_COST_OF_TREMBLING = 1
_FEWEST_FOR_A_THREAD = 3  # snapshots; with fewer, threads mostly wait for each other's Python


class _SnapshotChunk(NamedTuple):
    """The snapshots that a worker simulates in one task."""

    scenario: Scenario
    scheme: Scheme
    snapshots: range
    reflections: Reflections | None  # where the reflected light is looked up


class Sample:
    """Snapshots of the scenario's own UEs, as `run` would draw them, of a verdict's length.

    `reflections` is called only if the reflected light is to be looked up. A short snapshot hides
    a queue that grows slowly. Where that could decide the verdict, a sample of longer snapshots
    answers instead.
    """

    def __init__(
        self,
        scenario: Scenario,
        scheme: Scheme,
        reflections: Callable[[], Reflections],
        until_overflow: bool = False,
    ) -> None:
        self._scheme = scheme
        self._reflections = reflections
        has_other_luck = _has_luck_besides_seats(scenario, scheme)
        self._is_random = has_other_luck or bool(scenario.random_ues)
        self._is_reseated = not has_other_luck and scenario.random_ues == len(scenario.seats)
        effort = effort_of_a_slot(scenario, [scheme]) + _effort_of_moving_light(scenario)
        duration = duration_of(scenario, effort, self._is_random, until_overflow)
        self._effort_of_a_snapshot = effort * duration.run.slots
        self._notes = duration.notes
        self._looks = duration.looks
        self._scenario = without_plans(scenario).model_copy(update={"run": duration.run})
        self._tallies: list[Tally] = []
        self._longer: Sample | None = None
        if has_frames(scenario) and not until_overflow:
            self._longer = Sample(scenario, scheme, reflections, until_overflow=True)

    def at_hand(self, requirements: Requirements, fewest: int = 0) -> People | None:
        """Return the people at the furthest look that needs no new snapshot, or None."""
        people = None
        for count in self._counts(fewest):
            if count > self._snapshots_done or (people and people.is_final):
                break
            people = self._people(requirements, count)
            if self._longer and people.may_be_overloaded:
                return self._longer.at_hand(requirements, fewest)
        return people

    def looks(
        self, requirements: Requirements, executor: Executor, fewest: int = 0
    ) -> Iterator[People]:
        """Yield the people at each look from `fewest` snapshots on, until one is final."""
        for count in self._counts(fewest):
            self._run_until(count, executor)
            people = self._people(requirements, count)
            if self._longer and people.may_be_overloaded:
                yield from self._longer.looks(requirements, executor, fewest)
                return
            yield people
            if people.is_final:
                return

    def glance(self, requirements: Requirements, executor: Executor, count: int) -> People:
        """Return the people of so few snapshots, to rank layouts by. That is no verdict."""
        count = min(count, self._looks[0])
        self._run_until(count, executor)
        return self._people(requirements, count)

    def first(self, requirements: Requirements, executor: Executor, count: int) -> Try:
        """Return the shares of exactly so many snapshots, for the search for the capacity."""
        self._run_until(count, executor)
        people = self._people(requirements, count)
        effort = count * self._effort_of_a_snapshot
        if self._longer and people.may_be_overloaded:
            longer = self._longer.first(requirements, executor, count)
            return Try(longer.shares, effort + longer.effort)
        return Try(people.is_satisfied[:count].mean(axis=1), effort)

    def _counts(self, fewest: int) -> list[int]:
        """Return the looks of at least so many snapshots, or else the last look."""
        return [count for count in self._looks if count >= fewest] or self._looks[-1:]

    @property
    def _snapshots_done(self) -> int:
        return sum(len(tally.throughput.utility_sum) for tally in self._tallies)

    def _people(self, requirements: Requirements, count: int) -> People:
        """Return the people of the first batches that hold so many snapshots."""
        totals = Totals(self._scenario.model_copy(update={"requirements": requirements}))
        taken = 0
        for tally in self._tallies:
            if taken < count:
                totals.merge(tally)
                taken += len(tally.throughput.utility_sum)
        run = totals.result()
        # Where all seats are taken, snapshots differ only in who sits where, and so in ties.
        served = use_of(run).who_is_satisfied(requirements.throughput_mbps).sum(axis=1)
        repeats = self._is_reseated and taken >= self._looks[0] and not np.ptp(served)
        return People(
            requirements=requirements,
            run=run,
            slots=self._scenario.run.slots,
            is_exact=repeats or not self._is_random,
            is_last_look=taken >= self._looks[-1],
            notes=self._notes,
        )

    def _run_until(self, count: int, executor: Executor) -> None:
        """Simulate further snapshots until there are so many.

        Batches end at every look, so that each look has exactly its own snapshots.
        """
        done = self._snapshots_done
        if done >= count:
            return
        scenario = self._scenario
        reflections = self._reflections() if looks_up_reflections(scenario) else None
        largest = largest_batch(scenario, [self._scheme])
        # A plug-in may keep state of its own, so it never runs on two threads.
        is_on_threads = type(executor) is Executor and not self._scheme.is_plug_in
        hands = thread_count() if is_on_threads else executor.worker_count
        fewest_in_a_batch = _FEWEST_FOR_A_THREAD if is_on_threads else 1
        chunks = []
        for end in sorted({count, *(each for each in self._looks if done < each < count)}):
            size = min(largest, max(fewest_in_a_batch, math.ceil((end - done) / hands)))
            for first in range(done, end, size):
                snapshots = range(first, min(first + size, end))
                chunks.append(
                    _SnapshotChunk(
                        scenario=scenario,
                        scheme=self._scheme,
                        snapshots=snapshots,
                        reflections=reflections,
                    )
                )
            done = end
        tallies = _on_threads(chunks) if is_on_threads else executor.map(_tally_of, chunks)
        with doing(f"Serving the people, in {counted(count, 'snapshot')}") as reached:
            for tally in tallies:
                self._tallies.append(tally)
                reached(self._snapshots_done / count)


def _effort_of_moving_light(scenario: Scenario) -> float:
    """Return what a slot costs besides, where long snapshots need ever new reflected light.

    Snapshots that only bounce with full traffic are short, and are charged nothing for it.
    """
    is_computed = _has_slow_reflections(scenario) and not looks_up_reflections(scenario)
    trembles = scenario.receiver.tilt_coherence_ms is not None
    if is_computed and has_a_changing_channel(scenario) and (trembles or has_a_history(scenario)):
        cost = _COST_OF_WALKING if has_moving_ues(scenario) else _COST_OF_TREMBLING
        return cost * effort_of_a_slot(scenario, schemes=[])
    return 0.0


def _has_slow_reflections(scenario: Scenario) -> bool:
    return is_real_room(scenario) or traits_of(scenario.link).has_subbands


def _on_threads(chunks: list[_SnapshotChunk]) -> Iterator[Tally]:
    """Yield each chunk's tally in order, with as many at work at a time as there are threads."""
    for some in chunks_of(len(chunks), thread_count()):
        yield from at_once(_tally_of, chunks[some])


def _tally_of(chunk: _SnapshotChunk) -> Tally:
    """Simulate the chunk's snapshots, and return what the UEs got."""
    looked_up = chunk.reflections.nlos_at if chunk.reflections else None
    environment = environment_of(Site(chunk.scenario), chunk.snapshots, looked_up)
    tally = Tally.empty(chunk.scenario.link.bandwidth_mhz)
    for (record,) in run_slots(environment, [chunk.scheme.scheduler()]):
        tally.add(record)
    return tally


def _has_luck_besides_seats(scenario: Scenario, scheme: Scheme) -> bool:
    """Return whether snapshots can differ in more than who has which seat."""
    may_draw_numbers = scheme.is_plug_in or scenario.link.csi_error_db is not None
    may_draw_numbers |= any(map(_is_drawn, set(traffic_of_ues(scenario))))
    are_anywhere = scenario.random_ues > seated_count(scenario) or has_roaming_ues(scenario)
    return may_draw_numbers or are_anywhere or not is_upright(scenario)


def _is_drawn(traffic: Traffic) -> bool:
    """Return whether the times or the sizes of its frames are random."""
    return traffic.kind == "files" or (traffic.kind == "stream" and traffic.size_spread > 0)


def looks_up_reflections(scenario: Scenario) -> bool:
    """Return whether the reflected light comes from the map's grid, as it is slow to compute.

    The grid is for upright receivers at the usual height. UEs that keep their places need none.
    """
    is_slow = _has_slow_reflections(scenario)
    are_usual = not any(ue.tilt_deg or ue.z_m is not None for ue in scenario.ues)
    return is_slow and is_upright(scenario) and are_usual and _go_anywhere(scenario)


def _go_anywhere(scenario: Scenario) -> bool:
    """Return whether some UEs walk, or start at random points instead of on seats."""
    return scenario.random_ues > seated_count(scenario) or has_moving_ues(scenario)
