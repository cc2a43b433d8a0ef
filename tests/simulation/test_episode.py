"""Stepping by hand, and batches of any size."""

import itertools

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import furnished_room, random_room, room
from vlcgui.network.site import Site
from vlcgui.schemes.greedy import greedy
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import Episode, run_slots

CROWD = {"random_ues": 7, "mobility__speed_m_per_s": 3, "run__slots": 5}
PRACTICAL = {"link__model": "practical"}
SCENARIOS = {
    "the paper's link": random_room(5, **CROWD),
    "fair powers": random_room(2, **CROWD, link__precoding="zf_power", link__csi_age_slots=2),
    "errors": random_room(7, **CROWD, link__precoding="rzf", link__csi_error_db=-20),
    "subbands": random_room(5, **CROWD, **PRACTICAL, link__precoding="zf_power"),
    "subbands with errors": random_room(
        2, **CROWD, **PRACTICAL, link__precoding="rzf", link__csi_error_db=-20, link__subbands=3
    ),
    "held in a furnished room": furnished_room(
        1, (4, 6), **CROWD, receiver__orientation="walking", receiver__body="holder"
    ),
}


def rates_mbps(site, snapshots):
    """[scheme, snapshot, slot, UE]"""
    records = run_slots(environment_of(site, snapshots), [each.scheduler() for each in BUILT_IN])
    return np.stack([[each.received.rate_mbps for each in slot] for slot in records], axis=2)


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_batch_that_a_snapshot_is_in_changes_no_bit(name):
    site = Site(SCENARIOS[name])
    together = rates_mbps(site, range(5))
    apart = np.hstack([rates_mbps(site, batch) for batch in ([0], [1, 2, 3], [4])])
    assert together.any(axis=(2, 3)).all()
    assert np.array_equal(together, apart)


def test_stepping_by_hand_is_the_run_and_a_state_is_all_that_going_back_takes():
    scenario = SCENARIOS["fair powers"]
    episode = Episode(environment_of(Site(scenario), [3]), BUILT_IN[0])
    states = []
    rates = []
    while not episode.is_done:
        states.append(episode.state)
        rates.append(episode.step(greedy(episode.observe())).received.rate_mbps[0])
    assert np.array_equal(rates, [slot.rate_mbps for slot in vlcgui.slots(scenario, snapshot=3)])
    for slot in (4, 1, 3):
        again = Episode(environment_of(Site(scenario), [3]), BUILT_IN[0], states[slot])
        record = again.step(greedy(again.observe()))
        assert np.array_equal(record.received.rate_mbps[0], rates[slot])


def test_a_plug_in_meets_each_snapshots_slots_in_a_row():
    met = []

    def idle(slot):
        met.append((slot.snapshot, slot.slot))
        return [], []

    vlcgui.run(random_room(1, run__snapshots=3, run__slots=2), ["greedy", idle])
    assert met == [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)]


@pytest.mark.parametrize("scheme", [each.name for each in BUILT_IN])
@pytest.mark.parametrize("model", ["paper", "practical"])
def test_a_room_without_aps_or_without_ues_runs_and_has_a_map(scheme, model):
    dark = {"x_m": 2, "y_m": 2, "power_w": 0}
    for aps, ues in itertools.product(([], [dark], [(2, 2)]), ([], [(2, 3)])):
        for idle_aps in ("transmit", "silent"):
            scenario = room(aps, ues, link__model=model, link__idle_aps=idle_aps, run__snapshots=2)
            is_served = bool(ues) and aps == [(2, 2)]
            run = vlcgui.run(scenario, scheme).schemes[scheme]
            assert run.snapshot_throughput_mbps.any() == is_served
            slot = next(vlcgui.slots(scenario, scheme))
            assert slot.sinr_at([]).shape == (0,)
            (sinr,) = slot.sinr_at([(2, 3)])
            assert sinr > 0 if is_served else sinr == 0 or aps == [(2, 2)]
