"""Rows in blocks of lanes against NumPy."""

import numba
import numpy as np
import pytest

from vlcgui._lanes import LANES
from vlcgui._lanes.packets import lane_total
from vlcgui._lanes.rows import (
    bits_of_lanes,
    dot,
    first_lanes,
    in_blocks,
    log_rounded_up,
    padded_zeros,
)


@numba.njit
def summaries(rows, count):
    blocks = in_blocks(rows)
    first = blocks[1, 0]
    return (
        dot(blocks[0], blocks[1]),
        lane_total(first_lanes(first, count)),
        bits_of_lanes(first != 2),
    )


@numba.njit
def take_logs(row):
    blocks = in_blocks(row)
    for block in range(len(blocks)):
        blocks[block] = log_rounded_up(blocks[block])


@pytest.mark.parametrize("length", [1, 8, 9, 70])
def test_a_padded_row_adds_up_as_in_numpy(length):
    numbers = np.random.default_rng(length).integers(4, size=(2, length))
    rows = padded_zeros(2, length)
    rows[:, :length] = numbers
    bits = sum(2**lane for lane in range(LANES) if rows[1, lane] != 2)
    for count in range(LANES + 2):
        first = numbers[1, : min(count, LANES)]
        assert summaries(rows, count) == (numbers[0] @ numbers[1], first.sum(), bits)


def test_the_quick_logarithm_is_never_too_low():
    numbers = np.concatenate((np.linspace(1, 2, 80_000), np.logspace(-300, 300, 8000)))
    logs = numbers.copy()
    take_logs(logs)
    excess = logs - np.log(numbers)
    assert 0 < excess.min() < excess.max() < 0.06001
