"""The people's verdict in words. Rounding never makes a figure seem to say the opposite."""

import math
from typing import TYPE_CHECKING

from vlcgui._wording import rounded_down

if TYPE_CHECKING:
    from vlcgui.planning.people.satisfaction import People


def people_served(people: "People") -> str:
    """Return words such as "22 of 24 people get 4 Mbit/s"."""
    served = count_served(people)
    noun = "person" if people.count == 1 else "people"
    verb = "gets" if served == "1" or people.count == 1 else "get"
    return (
        f"{served} of {people.count:,} {noun} {verb} {people.requirements.throughput_mbps:g} Mbit/s"
    )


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
