"""The people's verdict in words. Rounding never makes a figure seem to say the opposite."""

import math
from typing import TYPE_CHECKING

from vlcgui._wording import rounded_down
from vlcgui.scenario.model import Scenario, traffic_of_ues
from vlcgui.scenario.parts import Traffic
from vlcgui.scenario.traffic import deadline_ms
from vlcgui.scenario.uses import ACTIVITIES, activity_of, traffic_words, words_for

if TYPE_CHECKING:
    from vlcgui.planning.people.satisfaction import People


def people_served(people: "People") -> str:
    """Return words such as "22 of 24 people get 4 Mbit/s", or "23 of 24 calls are smooth"."""
    served = count_served(people)
    is_one = served == "1" or people.count == 1
    scenario = people.scenario
    predicate = being_served(scenario, people.requirements.throughput_mbps, is_one)
    return f"{served} of {people.count:,} {those_judged(scenario, people.count)} {predicate}"


def people_perhaps_served(people: "People") -> str:
    """Return the same of the whole interval, such as "20 to 24 of 24 calls are smooth"."""
    scenario = people.scenario
    predicate = being_served(scenario, people.requirements.throughput_mbps)
    return f"{range_served(people)} {those_judged(scenario)} {predicate}"


def frames_or_files(scenario: Scenario) -> str:
    """Return the plural for what the scenario's UEs get on time or late."""
    kinds = {each.kind for each in set(traffic_of_ues(scenario))}
    nouns = {"stream": "frames", "files": "files"}
    return " or ".join(noun for kind, noun in nouns.items() if kind in kinds)


def those_judged(scenario: Scenario, count: int = 2) -> str:
    """Return the noun for so many of what a verdict counts: people, or their calls or streams."""
    if _has_one_kind_of_stream(scenario):
        words = traffic_words(scenario)
        return words.noun if count == 1 else words.plural
    return "person" if count == 1 else "people"


def being_served(scenario: Scenario, wanted_mbps: float, is_one: bool = False) -> str:
    """Return what is said of those that are satisfied, such as "are smooth"."""
    if _has_one_kind_of_stream(scenario):
        return f"{'is' if is_one else 'are'} {traffic_words(scenario).when_good}"
    kinds = {each.kind for each in set(traffic_of_ues(scenario))}
    verb = "gets" if is_one else "get"
    if kinds <= {"full"}:
        return f"{verb} {wanted_mbps:g} Mbit/s"
    if kinds != {"files"}:
        return f"{verb} what they need"
    is_browsing = traffic_words(scenario) == ACTIVITIES["browsing"].words
    return f"{verb} their {'pages' if is_browsing else 'files'} in time"


def _has_one_kind_of_stream(scenario: Scenario) -> bool:
    traffic = set(traffic_of_ues(scenario))
    are_streams = {each.kind for each in traffic} == {"stream"}
    return are_streams and len(set(map(words_for, traffic))) == 1


def demand_in_words(traffic: Traffic, wanted_mbps: float) -> str:
    """Return what someone with that traffic asks for, such as "20 Mbit/s"."""
    if traffic.kind == "full":
        return f"{wanted_mbps:g} Mbit/s"
    within = f"each within {deadline_ms(traffic):,g} ms"
    parts = f"{traffic.frames_per_s:g} frames a second"
    if traffic.kind == "files":
        parts = f"files of {traffic.file_mb:g} MB"
    demand = f"{traffic.rate_mbps:g} Mbit/s in {parts}, {within}"
    return f"{demand} ({words_for(traffic).title})" if activity_of(traffic) else demand


def count_served(people: "People") -> str:
    """Return the mean number of satisfied people, whole unless that would mislead.

    It would if it claimed everybody or nobody wrongly, or lay on the other side of the requirement.
    """
    mean = people.share * people.count
    whole = round(mean)
    needed = people.requirements.satisfied_share * people.count - 1e-9
    is_absolute = whole in (0, people.count) and whole != mean
    if not is_absolute and (whole >= needed) == people.passed:
        return f"{whole:,}"
    for decimals in (1, 2):
        shown = float(rounded_down(mean, decimals))
        if shown and (shown >= needed) == people.passed:
            return f"{shown:,.{decimals}f}"
    return rounded_down(mean, 3)


def range_served(people: "People") -> str:
    """Return the interval as a number of people, such as "20 to 24 of 24"."""
    low, high = (share * people.count for share in people.interval)
    return f"{math.floor(low):,} to {math.ceil(high):,} of {people.count:,}"


def share_in_words(share: float) -> str:
    """Return a share as a percentage such as "89.9%", rounded down."""
    return rounded_down(100 * share, 1).removesuffix(".0") + "%"
