"""Frequency planning for frequency reuse 2 (FR-2): which of two half-bands each AP uses."""

import math
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario

_SAME_LINE_M = 0.01  # APs whose x or y differ by no more stand in one line of a grid
_MOST_TO_ENUMERATE = 16  # free APs; each one more doubles the splits to be compared
_RESTARTS = 32  # of the local search for more APs; each takes time, and may find a better split


def among_senders(label: Callable[[Scenario], Ints], scenario: Scenario) -> Ints:
    """Return the labels [AP] that a function gives the APs, such as their bands or cells.

    Under the practical link, lamps that carry no data are hidden from it, and get 0.
    """
    senders = [n for n, ap in enumerate(scenario.aps) if ap.power_w]
    if not traits_of(scenario.link).skips_dark_lamps or len(senders) in (0, len(scenario.aps)):
        return label(scenario)
    labels = np.zeros(len(scenario.aps), np.int64)
    labels[senders] = label(
        scenario.model_copy(update={"aps": tuple(scenario.aps[n] for n in senders)})
    )
    return labels


def split_bands(scenario: Scenario) -> Ints:
    """Return each AP's half-band, 0 or 1.

    An AP's own `band` is kept. The others form a chequerboard on a grid, and elsewhere the split
    that leaves the least overlap of footprints within a band.
    """
    given = np.array([-1 if ap.band is None else ap.band for ap in scenario.aps], dtype=np.int64)
    if (given >= 0).all():
        return given
    if (cells := grid_cells(scenario)) is not None:
        return np.where(given >= 0, given, cells.sum(axis=1) % 2)
    # With signs x = ±1 for the bands, the overlap within bands is a constant plus xᵀWx / 4.
    signs = _least_overlap(footprint_overlap_m2(scenario), np.where(given >= 0, 1 - 2 * given, 0))
    return (signs < 0).astype(np.int64)


def grid_cells(scenario: Scenario) -> Ints | None:
    """Return each AP's (column, row) if the APs fill a rectangular grid, and else None."""
    cells = np.column_stack(
        [
            _line_numbers(np.array([getattr(ap, axis) for ap in scenario.aps]))
            for axis in ("x_m", "y_m")
        ]
    )
    is_full = len(np.unique(cells, axis=0)) == len(cells) == np.prod(cells.max(axis=0) + 1)
    return cells if is_full else None


def footprint_radii_m(scenario: Scenario) -> Floats:
    """Return how far from below each AP an upright receiver still has it in view."""
    room = scenario.room
    receiver = scenario.receiver
    drop_m = np.maximum([ap.z_m - receiver.height_m for ap in scenario.aps], 0)
    reach_m = drop_m * math.tan(math.radians(receiver.half_fov_deg))
    return np.minimum(reach_m, math.hypot(room.width_m, room.depth_m))


def footprint_overlap_m2(scenario: Scenario) -> Floats:
    """Return the area that each pair of footprints shares, [AP, AP].

    Two circles share a lens, which is one circular segment of each.
    """
    points_m = np.array([(ap.x_m, ap.y_m) for ap in scenario.aps])
    apart_m = np.maximum(np.linalg.norm(points_m[:, None] - points_m, axis=2), 1e-9)
    radius_m = np.maximum(footprint_radii_m(scenario), 1e-9)[:, None]
    cosine = (apart_m**2 + radius_m**2 - radius_m.T**2) / (2 * apart_m * radius_m)
    angle = np.arccos(cosine.clip(-1, 1))
    segment_m2 = radius_m**2 * (angle - np.sin(2 * angle) / 2)
    # Where footprints do not meet, near neighbours still share reflections: keep them apart.
    overlap_m2 = segment_m2 + segment_m2.T + 1e-6 / (1 + apart_m**2)
    np.fill_diagonal(overlap_m2, 0)
    return overlap_m2


def _line_numbers(coordinates_m: Floats) -> Ints:
    """Return the number of the grid line on which each coordinate lies, counted from the lowest."""
    order = np.argsort(coordinates_m)
    numbers = np.zeros(len(order), dtype=np.int64)
    numbers[order[1:]] = np.cumsum(np.diff(coordinates_m[order]) > _SAME_LINE_M)
    return numbers


def _least_overlap(overlap: Floats, fixed_signs: Ints) -> Floats:
    """Return the signs ±1 [AP] that leave the least overlap between APs of one sign.

    `fixed_signs` is 0 for the APs that are free. This is a maximum cut, which is solved exactly for
    a few free APs, and else by local search from several starts.
    """
    signs = fixed_signs.astype(float)
    if not signs.any():
        signs[0] = 1  # swapping the two bands changes nothing
    free = np.flatnonzero(signs == 0)
    among_free = overlap[np.ix_(free, free)]
    from_fixed = overlap[free] @ signs
    if len(free) <= _MOST_TO_ENUMERATE:
        splits = _all_splits(len(free))
    else:
        splits = _starting_splits(overlap, signs, free)
        for split in splits:
            _descend(split, among_free, from_fixed)
    cost = ((splits @ among_free + 2 * from_fixed) * splits).sum(axis=1)
    is_least = cost <= cost.min() + 1e-12 * abs(cost.min())  # but for rounding
    signs[free] = splits[np.argmax(is_least)]
    return signs


def _all_splits(ap_count: int) -> Floats:
    """Return every choice of signs, [split, AP], from the bits of the splits' numbers."""
    bits = (np.arange(2**ap_count)[:, None] >> np.arange(ap_count)) & 1
    return 1.0 - 2 * bits


def _starting_splits(overlap: Floats, fixed_signs: Floats, free: Ints) -> Floats:
    """Return signs [start, free AP]: first those of the lowest eigenvector, then random ones."""
    splits = np.random.default_rng(0).choice([-1.0, 1.0], (_RESTARTS, len(free)))
    lowest = np.linalg.eigh(overlap)[1][:, 0]
    splits[0] = np.where(lowest[free] * (lowest @ fixed_signs) >= 0, 1, -1)
    return splits


def _descend(signs: Floats, overlap: Floats, from_fixed: Floats) -> None:
    """Move the AP that gains most to the other band, until none gains."""
    pull = overlap @ signs + from_fixed
    while (gain := signs * pull).max() > 1e-9 * overlap.max():
        ap = gain.argmax()
        signs[ap] *= -1
        pull += 2 * signs[ap] * overlap[ap]
