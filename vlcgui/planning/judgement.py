"""Whether a layout meets its requirements: for light, for its people, and for its reach."""

import collections
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from vlcgui._wording import listed
from vlcgui.planning.areas import light_targets
from vlcgui.planning.dead_spots import CAUSES, causes_at
from vlcgui.planning.light.figures import FAULTS, Fault, Light, figure_and_target
from vlcgui.planning.people.capacity import Capacities
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.people.wording import people_served, share_in_words
from vlcgui.planning.reach import Reach
from vlcgui.planning.throughput.spots import lamps_in_view
from vlcgui.planning.throughput.standing import radio_links_at
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_LIGHT_SENTENCES: dict[Fault, str] = {
    "dim": "The mean illuminance is {}, below {}.",
    "uneven": "The uniformity of the light is {}, below {}.",
    "glaring": "The glare rating (UGR) is {}, above {}.",
}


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
    share_left_out: float = 0.0  # of the light on the judged areas, after the last of the bounces
    capacities: Capacities | None = None  # once they have been asked for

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

    @cached_property
    def light_targets(self) -> dict[str, LightTarget]:
        return light_targets(self.scenario)

    @property
    def light_passed(self) -> bool:
        return all(light.reaches(self.light_targets[name]) for name, light in self.lights.items())

    @property
    def ugr(self) -> float | None:
        """The highest UGR of all judged areas, or None if glare has not been rated."""
        ratings = [each.ugr for each in self.lights.values() if each.ugr is not None]
        return max(ratings, default=None)

    def light_shortfalls(self, fault: Fault) -> dict[str, float]:
        """Return the areas that have that fault, each with the share by which it misses."""
        shares = {
            name: light.shortfall(self.light_targets[name], fault)
            for name, light in self.lights.items()
        }
        return {name: share for name, share in shares.items() if share}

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
        wanted = self.scenario.requirements
        of_the_light = sum(
            max(self.light_shortfalls(fault).values(), default=0) for fault in FAULTS
        )
        found_and_wanted = []
        if self.people:
            found_and_wanted.append((self.people.share, wanted.satisfied_share))
        if self.reach:
            found_and_wanted.append((self.reach.share, wanted.share))
        of_the_data = sum(1 - found / goal for found, goal in found_and_wanted if found < goal)
        return of_the_light + of_the_data

    @cached_property
    def shortfalls(self) -> tuple[str, ...]:
        """A sentence for each requirement that is not met."""
        return (*self._light_sentences(), *self._data_sentences())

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
        """The share of the judged area that is reached with no lamp in view, and without WiFi."""
        if self.reach is None or not self.has_own_precoder:
            return 0.0
        floor_map = self.reach.floor_map
        cells = floor_map.judged_cells()
        mbps = floor_map.throughput_mbps.ravel()[cells]
        is_reached = (mbps > 0) & (mbps >= self.scenario.requirements.throughput_mbps)
        is_in_view = lamps_in_view(self.scenario, floor_map.points_m[cells]).any(axis=1)
        has_wifi = radio_links_at(self.scenario, floor_map.points_m[cells]).rate_mbps > 0
        return float((is_reached & ~is_in_view & ~has_wifi).mean())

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

    def _light_sentences(self) -> Iterator[str]:
        """Yield a sentence for each fault of the light. Areas with one target share a sentence."""
        for fault in FAULTS:
            by_target = collections.defaultdict(list)
            for name in self.light_shortfalls(fault):
                found, wanted = figure_and_target(
                    fault, self.lights[name], self.light_targets[name]
                )
                by_target[wanted].append(f"{found} in {name}")
            for wanted, figures in by_target.items():
                yield _LIGHT_SENTENCES[fault].format(listed(figures), wanted)

    def _data_sentences(self) -> Iterator[str]:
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
