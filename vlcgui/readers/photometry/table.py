"""A table of luminous intensities in C-γ coordinates, completed by the luminaire's symmetry."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._errors import ScenarioError

MOST_ANGLES = 2000  # bounds a table's size, and still allows γ in steps of 0.1°

Planes = dict[float, list[float]]  # candela by γ, for each C from 0 to below 360
Mirror = Callable[[float], float]  # from a C angle to that of its mirror image

ACROSS_C0_C180: Mirror = lambda c: -c  # noqa: E731
ACROSS_C90_C270: Mirror = lambda c: 180 - c  # noqa: E731


class Photometry(NamedTuple):
    """A luminous intensity distribution: γ is from the lamp's axis, and C runs around it."""

    c_deg: tuple[float, ...]
    gamma_deg: tuple[float, ...]
    candela: tuple[tuple[float, ...], ...]  # [C, γ]


def planes_of(c_deg: Sequence[float], rows: Sequence[list[float]]) -> Planes:
    """Return the rows by their C angle. Of two for one plane, as 0° and 360°, the first counts."""
    planes: Planes = {}
    for angle_deg, row in reversed(list(zip(c_deg, rows, strict=True))):
        planes[_within_a_turn(angle_deg)] = row
    return planes


def whole(gamma_deg: Sequence[float], planes: Planes, *mirrors: Mirror) -> Photometry:
    """Return the table with the planes' mirror images added wherever no plane is given."""
    for mirror in mirrors:
        planes = {_within_a_turn(mirror(c)): row for c, row in planes.items()} | planes
    c_deg = tuple(sorted(planes))
    return Photometry(c_deg, tuple(gamma_deg), tuple(tuple(planes[c]) for c in c_deg))


def implied_mirrors(planes: Planes) -> list[Mirror]:
    """Return the mirrors that complete planes which cover only a half or a quarter of the circle.

    One plane, or planes all around, need none. Any other sector is refused.
    """
    c_deg = np.array(sorted(planes))
    gaps_deg = np.diff(c_deg, append=c_deg[0] + 360)
    widest = int(gaps_deg.argmax())
    last = round(c_deg[widest])
    first = round(np.roll(c_deg, -1)[widest])
    missing = round(gaps_deg[widest])
    if len(c_deg) == 1 or missing < 180:
        return []
    if first % 90 == 0 and missing == 270:
        return [ACROSS_C0_C180, ACROSS_C90_C270]
    if first % 90 == 0 and missing == 180:
        return [ACROSS_C90_C270 if first % 180 else ACROSS_C0_C180]
    raise ScenarioError(
        f"its C planes run only from {first}° to {last}°; they must go all around, or cover a "
        "half or a quarter that starts at a multiple of 90°"
    )


def _within_a_turn(angle_deg: float) -> float:
    return round(angle_deg % 360, 6) % 360
