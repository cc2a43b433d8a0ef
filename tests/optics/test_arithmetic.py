"""The arithmetic of packets, against NumPy."""

import math

import numba
import numpy as np
import pytest

from vlcgui._lanes import LANES
from vlcgui._lanes.packets import (
    entry_at,
    greatest_lane,
    in_packets,
    lane_total,
    load_packet,
    rounded_down,
    store_packet,
)
from vlcgui.optics.arithmetic import rough_atan2


@numba.njit(error_model="numpy")
def formulas(row, table, found):
    x = load_packet(row)
    store_packet(found[0], math.exp(x))
    store_packet(found[1], math.log(math.exp(x)))
    store_packet(found[2], entry_at(table, rounded_down(abs(x))))
    store_packet(found[3], ((x > 0) & (x < 300)) | (x < -500))
    return lane_total(x), greatest_lane(x)


def test_functions_of_packets_agree_with_numpys():
    rng = np.random.default_rng(0)
    table = rng.normal(size=700)
    found = np.empty((4, LANES))
    for x in rng.uniform(-690, 690, (100, LANES)):
        total, greatest = formulas(x, table, found)
        np.testing.assert_allclose(found[0], np.exp(x), rtol=2e-13)
        np.testing.assert_allclose(found[1], x, rtol=1e-14)
        assert np.array_equal(found[2], table[abs(x).astype(int)])
        assert np.array_equal(found[3], ((x > 0) & (x < 300)) | (x < -500))
        assert total == pytest.approx(x.sum())
        assert greatest == x.max()
    formulas(np.full(LANES, -1e4), np.zeros(10_001), found)
    assert not found[0].any()


def test_the_last_packet_is_filled_with_zeros():
    packets = in_packets(np.arange(1, 19).reshape(9, 2))
    assert packets[:, 1].tolist() == [[2, 4, 6, 8, 10, 12, 14, 16], [18, 0, 0, 0, 0, 0, 0, 0]]


def test_the_rough_angle_is_close_to_the_true_one():
    for angle in np.random.default_rng(0).uniform(-math.pi, math.pi, 500):
        assert rough_atan2(math.sin(angle), math.cos(angle)) == pytest.approx(angle, abs=1.2e-5)
