"""`uc_ct`, `nc_ct` and `nc_vt` in rooms that can be worked out on paper."""

import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import room
from vlcgui.network.cells import merge_cells

NOISE_A2 = 2e-15


def first_slot(scenario, scheme):
    points = [(ue.x_m, ue.y_m) for ue in scenario.ues]
    s = plain_slot.amplitudes(scenario, plain_slot.los(scenario, points)[0])
    return s, next(vlcgui.slots(scenario, scheme))


def in_cells(*places):
    return [{"x_m": x_m, "y_m": 5, "cell": cell} for x_m, cell in places]


def test_uc_ct_prefers_two_quiet_ues_to_the_one_that_conflicts_with_both():
    s, slot = first_slot(room([(4, 5), (7, 5)], [(5.5, 5), (1.5, 5), (9.5, 5)]), "uc_ct")
    assert s[0].sum() > s[1].sum()
    assert slot.sinr == pytest.approx([0, s[1, 0] ** 2 / NOISE_A2, s[2, 1] ** 2 / NOISE_A2])


def test_uc_ct_adds_the_amplitudes_of_all_aps_in_view():
    s, slot = first_slot(room([(4, 5), (7, 5), (12, 12)], [(5, 5)]), "uc_ct")
    assert slot.sinr == pytest.approx([s.sum() ** 2 / NOISE_A2])


def test_uc_ct_counts_only_the_conflicts_that_are_left():
    # A chain U1-U2-U3-U4. Once U1 is taken, U3 has one rival like U4, and the better rate.
    lamps = [(2, 5), (6, 5), (10, 5)]
    _, slot = first_slot(room(lamps, [(2, 5), (4, 5), (8, 5), (12.5, 5)]), "uc_ct")
    assert (slot.rate_mbps > 0).tolist() == [True, False, True, False]


@pytest.mark.parametrize("interference", ["worst_case", "exact"])
@pytest.mark.parametrize("idle_aps", ["transmit", "silent"])
@pytest.mark.parametrize("neighbour_is_busy", [True, False])
def test_nc_ct_and_the_cell_next_door(interference, idle_aps, neighbour_is_busy):
    lamps = in_cells((4, 0), (5, 0), (6.5, 1), (7, 1))
    ues = [(4.6, 5), *[(9.3, 5)] * neighbour_is_busy]
    s, slot = first_slot(
        room(lamps, ues, link={"interference": interference, "idle_aps": idle_aps}), "nc_ct"
    )
    unwanted = (s[0, 2:] ** 2).sum() * (neighbour_is_busy or idle_aps == "transmit")
    if neighbour_is_busy and interference == "exact":
        unwanted = s[0, 2:].sum() ** 2  # one stream, so the amplitudes add
    assert slot.sinr[0] == pytest.approx(s[0, :2].sum() ** 2 / (NOISE_A2 + unwanted))


def test_nc_ct_serves_one_ue_a_cell_in_turn():
    scenario = room([(4, 5), (7, 5)], [(3.5, 5), (7, 5)], run__slots=2)
    served = [(slot.rate_mbps > 0).tolist() for slot in vlcgui.slots(scenario, "nc_ct")]
    assert served == [[False, True], [True, False]]


def test_nc_vt_zero_forces_inside_the_cell_but_not_across():
    s, slot = first_slot(room(in_cells((4, 0), (6, 0), (8, 1)), [(4.2, 5), (5.8, 5)]), "nc_vt")
    (a, b), (_, _) = s[:, :2]  # symmetric, so G = [[a, -b], [-b, a]] / (a² - b²)
    signal = (a**2 - b**2) ** 2 / (a**2 + b**2)
    assert slot.sinr == pytest.approx(signal / (NOISE_A2 + s[:, 2] ** 2))
    assert s[1, 2] > 0


def test_cells_are_blocks_of_four_unless_given():
    grid = vlcgui.load_scenario("paper-grid")
    assert merge_cells(grid).tolist() == [0, 0, 1, 1] * 2 + [2, 2, 3, 3] * 2
    own = merge_cells(grid.with_fields({"aps.0.cell": 0, "aps.15.cell": 0}))
    assert np.flatnonzero(own == own[0]).tolist() == [0, 15]
    assert np.bincount(merge_cells(vlcgui.load_scenario("paper-circle"))).tolist() == [4] * 4
