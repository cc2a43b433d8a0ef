import itertools

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import random_room, room
from vlcgui.network.bands import footprint_overlap_m2, split_bands
from vlcgui.scenario import layouts


def test_a_grid_is_a_chequerboard_in_any_order():
    cells = np.random.default_rng(0).permutation(list(itertools.product(range(5), range(3))))
    assert (split_bands(room((1 + 2 * cells).tolist())) == cells.sum(axis=1) % 2).all()


def test_an_aps_own_band_overrides():
    scenario = vlcgui.load_scenario("paper-grid").with_fields({"aps.0.band": 1})
    assert split_bands(scenario)[:5].tolist() == [1, 1, 0, 1, 1]


def test_overlap_is_the_lens_between_two_footprints():
    scenario = room([(3, 3), (5, 3), (12, 12)], receiver__half_fov_deg=45, receiver__height_m=0.5)
    lens = 2**2 * (2 * np.pi / 3 - np.sqrt(3) / 2)
    assert footprint_overlap_m2(scenario)[0] == pytest.approx([0, lens, 0], abs=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_elsewhere_the_split_has_the_least_overlap(seed):
    scenario = random_room(seed)
    if seed % 2:
        scenario = scenario.with_fields({"aps.0.band": 1})
    overlap = footprint_overlap_m2(scenario)

    def within_bands(bands):
        return overlap[np.equal.outer(bands, bands)].sum()

    bands = split_bands(scenario)
    least = min(map(within_bands, itertools.product([0, 1], repeat=len(overlap))))
    assert within_bands(bands) == pytest.approx(least)
    assert bands[0] == seed % 2


def test_a_large_ring_alternates():
    scenario = room(layouts.circle(room().room, 24, 7), receiver__half_fov_deg=35)
    assert split_bands(scenario).tolist() == [0, 1] * 12
