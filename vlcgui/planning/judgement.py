"""Whether a layout meets its requirements: for light, for its people, and for its reach."""

import collections
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from vlcgui._wording import listed, rounded_down
from vlcgui.planning.dead_spots import CAUSES, causes_at
from vlcgui.planning.light.meter import Light
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.people.wording import people_served, share_in_words
from vlcgui.planning.reach import Reach
from vlcgui.planning.throughput.spots import lamps_in_view
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme


@dataclass(frozen=True, eq=False)
class Judgement:
    """The light, the people and the reach of a layout, set against its requirements.

    It holds them as far as they are known, and one that is not known yet counts as not passed. It
    needs no throughput map.
    """

    scenario: Scenario
    scheme: Scheme
    lights: Mapping[str, Light]  # by judged area
    is_light_final: bool  # or else it was read off a coarse map
    people: People | None  # None also where the scenario has no UEs
    reach: Reach | None
    people_notes: tuple[str, ...] = ()

    @property
    def has_people(self) -> bool:
        return bool(self.scenario.ues or self.scenario.random_ues)

    @property
    def has_own_precoder(self) -> bool:
        """Whether the scheme made its own precoder. For a plug-in, only its slots can tell."""
        among_people = self.people is not None and self.people.run.has_own_precoder
        when_alone = self.reach is not None and self.reach.floor_map.has_own_precoder
        return self.scheme.has_own_precoder or among_people or when_alone

    @property
    def is_people_final(self) -> bool:
        return self.people.is_final if self.people else not self.has_people

    @property
    def is_final(self) -> bool:
        return self.is_light_final and self.is_people_final and self.reach is not None

    @property
    def light_passed(self) -> bool:
        return all(each.reaches(self.scenario.lighting) for each in self.lights.values())

    @property
    def data_passed(self) -> bool:
        """Whether the reach passes, and the people too if there are any."""
        people_passed = self.people.passed if self.people else not self.has_people
        return people_passed and self.reach is not None and self.reach.passed

    @property
    def passed(self) -> bool:
        return self.light_passed and self.data_passed

    @property
    def could_be_noise(self) -> bool:
        """Whether sampling noise could overturn `data_passed`."""
        sampled = [each for each in (self.people, self.reach) if each is not None]
        fails_clearly = any(each.is_clear and not each.passed for each in sampled)
        return not fails_clearly and not all(each.is_clear for each in sampled)

    @property
    def is_too_close_to_call(self) -> bool:
        """Whether sampling noise could overturn `passed`."""
        return self.light_passed and self.could_be_noise

    @property
    def passes_clearly(self) -> bool:
        return self.passed and not self.could_be_noise

    @property
    def shortfall(self) -> float:
        """The sum of the shares by which the known figures miss their targets; 0 if none does."""
        target = self.scenario.lighting
        wanted = self.scenario.requirements
        lights = self.lights.values()
        found_and_wanted = [
            (min(each.mean_lx for each in lights), target.target_lx),
            (min(each.uniformity for each in lights), target.target_uniformity),
        ]
        if self.people:
            found_and_wanted.append((self.people.share, wanted.satisfied_share))
        if self.reach:
            found_and_wanted.append((self.reach.share, wanted.share))
        return sum(1 - found / wanted for found, wanted in found_and_wanted if found < wanted)

    @cached_property
    def shortfalls(self) -> tuple[str, ...]:
        """A sentence for each requirement that is not met."""
        return (*self._light_shortfalls(), *self._data_shortfalls())

    @cached_property
    def main_cause_out_of_reach(self) -> str:
        """What keeps most of the unreached area out of reach, in words, or nothing."""
        if self.reach is None:
            return ""
        floor_map = self.reach.floor_map
        causes = collections.Counter(filter(None, causes_at(floor_map, floor_map.judged_cells())))
        return CAUSES[causes.most_common(1)[0][0]] if causes else ""

    @cached_property
    def share_reached_by_reflections(self) -> float:
        """The share of the judged area that is reached although it sees no lamp with data."""
        if self.reach is None or not self.has_own_precoder:
            return 0.0
        floor_map = self.reach.floor_map
        cells = floor_map.judged_cells()
        mbps = floor_map.throughput_mbps.ravel()[cells]
        is_reached = (mbps > 0) & (mbps >= self.scenario.requirements.throughput_mbps)
        is_in_view = lamps_in_view(self.scenario, floor_map.points_m[cells]).any(axis=1)
        return float((is_reached & ~is_in_view).mean())

    @property
    def noise_notes(self) -> Iterator[str]:
        """A sentence for each requirement on which sampling noise could overturn the verdict."""
        people = self.people
        if not self.could_be_noise:
            return
        if people and not people.is_clear:
            low, high = people.interval
            yield (
                f"Sampling noise could overturn the verdict on people: after "
                f"{people.snapshot_count} snapshots, the share may be {low:.1%} to {high:.1%}."
            )
        if self.reach and not self.reach.is_clear:
            yield (
                "Sampling noise could overturn the verdict on reach: the share of the area may be "
                f"{self.reach.low:.1%} to {self.reach.high:.1%}."
            )

    def _light_shortfalls(self) -> Iterator[str]:
        target = self.scenario.lighting
        dim = [
            f"{rounded_down(each.mean_lx, 0)} lx in {name}"
            for name, each in self.lights.items()
            if each.mean_lx < target.target_lx
        ]
        if dim:
            yield f"The mean illuminance is {listed(dim)}, below {target.target_lx:g} lx."
        uneven = [
            f"{rounded_down(each.uniformity, 2)} in {name}"
            for name, each in self.lights.items()
            if each.uniformity < target.target_uniformity
        ]
        if uneven:
            yield (
                f"The uniformity of the light is {listed(uneven)}, "
                f"below {target.target_uniformity:g}."
            )

    def _data_shortfalls(self) -> Iterator[str]:
        wanted = self.scenario.requirements
        if self.people and not self.people.passed:
            yield (
                f"{people_served(self.people)}: that is {share_in_words(self.people.share)}, "
                f"below {100 * wanted.satisfied_share:g}%."
            )
        if self.reach and not self.reach.passed:
            yield (
                f"Someone who is alone gets {wanted.throughput_mbps:g} Mbit/s on "
                f"{share_in_words(self.reach.share)} of the area, not on {100 * wanted.share:g}%. "
                f"The main cause is {self.main_cause_out_of_reach}."
            )
