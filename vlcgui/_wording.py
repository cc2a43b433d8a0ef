"""Counts and lists in sentences."""

import decimal
import math
from collections.abc import Iterable, Sequence


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 lamp" or "1,200 lamps"."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listed(items: Iterable[str], most: int = 4, separator: str = ", ") -> str:
    """Return the items as "A, B and C", or as "A, B, C and 5 more" if there are over `most`.

    It returns "nobody" if there are none.
    """
    words = list(items)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} more"]
    if len(words) < 2:
        return "".join(words) or "nobody"
    return separator.join(words[:-1]) + (" and " if separator == ", " else separator) + words[-1]


def named(ids: Sequence[str], indices: Iterable[int]) -> str:
    """Return the ids at those indices, as `listed` joins them."""
    return listed(ids[index] for index in indices)


def large_number(count: int) -> str:
    """Return a count in full, or from 10⁹ on with an exponent. It may exceed a float's range."""
    return f"{count:,}" if count < 10**9 else f"{decimal.Decimal(count):.2e}"


def rounded_down(value: float, decimals: int) -> str:
    """Return a figure rounded down, so that one that just fails does not look as if it passed."""
    return f"{math.floor(value * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"


def rounded_up(value: float, decimals: int) -> str:
    """Return a figure rounded up, for one that fails by being too high."""
    return f"{math.ceil(value * 10**decimals - 1e-9) / 10**decimals:.{decimals}f}"
