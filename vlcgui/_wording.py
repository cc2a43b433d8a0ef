"""Counts and lists in sentences."""

import decimal
import math
from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[str], most: int = 4, separator: str = ", ") -> str:
    """ "A, B and C", cut short where there are many."""
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    if len(words) < 2:
        return "".join(words) or "nobody"
    return separator.join(words[:-1]) + (" and " if separator == ", " else separator) + words[-1]


def named(ids: Sequence[str], indices: Iterable[int]) -> str:
    return listed(ids[index] for index in indices)


def large_number(count: int) -> str:
    """A count of choices can exceed the range of a float."""
    return f"{count:,}" if count < 10**9 else f"{decimal.Decimal(count):.2e}"


def rounded_down(value: float, decimals: int) -> str:
    """Or a figure that just fails would look as if it passed."""
    return f"{math.floor(value * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"
