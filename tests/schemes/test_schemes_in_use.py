"""The schemes with old knowledge, and with UEs that come and go."""

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.network.site import Site
from vlcgui.schemes.registry import BUILT_IN, find_scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import Episode, run_slots
from vlcgui.simulation.state import first_state

LAMPS = [(x, y) for x in (1.2, 3.6) for y in (1.2, 3.6, 6)]
OFFICE = room(
    LAMPS,
    room={"width_m": 4.8, "depth_m": 7.2, "wall_reflectance": 0.6},
    obstacles=[{"x_m": 2.4, "y_m": y, "width_m": 1.6, "height_m": 0.75} for y in (2, 5)],
    random_ues=8,
    receiver={"orientation": "sitting", "body": "holder", "tilt_coherence_ms": 373},
    link={"idle_aps": "silent", "sounding_ms": 10, "sounding_cost_ms": 1},
    run={"snapshots": 3, "slots": 50, "slot_ms": 2},
)
FILES = {"kind": "files", "rate_mbps": 8, "file_mb": 0.02, "deadline_ms": 40}


def rates_mbps(environment, name="joint", states=()):
    records = run_slots(environment, [find_scheme(name).scheduler()], states)
    return np.array([each.received.rate_mbps for (each,) in records])


def test_joint_has_twice_the_best_of_the_others_in_hands_that_tremble():
    results = vlcgui.run(OFFICE, ["greedy", "ufr", "fr2", "joint"]).schemes.values()
    *others, ours = (each.mean_throughput_mbps for each in results)
    assert ours > 2 * max(others)


def test_joint_gains_by_allowing_for_the_tremble():
    crowded = OFFICE.with_fields({"link.sounding_ms": 50, "random_ues": 16})
    environment = environment_of(Site(crowded), range(3))
    unaware = Site(crowded.with_fields({"receiver.tilt_coherence_ms": None}))
    assert (
        rates_mbps(environment).mean()
        > 1.03 * rates_mbps(environment._replace(site=unaware)).mean()
    )


def test_the_age_is_that_of_the_channel_that_the_aps_know():
    walking = room(LAMPS, [(2, 2)], mobility__speed_m_per_s=1, run__slots=12)
    late = walking.with_fields({"link.sounding_ms": 4, "link.csi_age_slots": 3})
    environment = environment_of(Site(late), [0])
    for name in ("greedy", "ufr"):
        scheduler = find_scheme(name).scheduler()
        episode = Episode(environment, scheduler.scheme)
        while not episode.is_done:
            now = episode.observe()
            then = environment.channel_at(now.slot - now.age_slots)
            assert np.array_equal(now.channel.distance_m, then.distance_m)
            episode.step(scheduler.decide(now))


def test_each_ue_ages_by_its_own_speed_and_hand():
    ues = [
        {"x_m": 1, "y_m": 1, "tilt_deg": 10},
        {"x_m": 1, "y_m": 1, "tilt_deg": 10, "path": [[1, 2, 1], [2, 5, 5]]},
        {"x_m": 2, "y_m": 2},
    ]
    held = {"orientation": "sitting", "tilt_coherence_ms": 373}
    error = Site(room(LAMPS, ues, receiver=held)).ageing.error_at(20, 0.001)
    assert error.steady == pytest.approx([0.001, 0.001 + (5 * 0.02) ** 2, 0.001])
    assert (error.total > error.steady).tolist() == [False, False, True]


def test_idle_ues_change_nothing_for_the_others():
    def rates_of_the_busy(idle_mbps):
        busy = [{"x_m": x + 0.4, "y_m": y, "traffic": {}} for x, y in LAMPS]
        rare = {"kind": "files", "rate_mbps": 1e-6}
        scenario = room(LAMPS, [*busy, (2, 2)], traffic=rare, run__slots=3)
        environment = environment_of(Site(scenario), [0])
        state = first_state(environment, find_scheme("joint"))
        state.average_mbps[0, -1] = idle_mbps
        return rates_mbps(environment, states=[state])[:, 0, :-1]

    assert rates_of_the_busy(1e-12).all()
    assert np.array_equal(rates_of_the_busy(1e-12), rates_of_the_busy(50))


def test_a_ue_too_faint_for_any_mcs_starves_nobody():
    def last_rates_mbps(ues):
        link = {"model": "practical", "sounding_ms": 4}
        scenario = room([(2, 2)], ues, link=link, receiver__half_fov_deg=89, run__slots=60)
        return rates_mbps(environment_of(Site(scenario), [0]))[-20:, 0]

    alone = last_rates_mbps([(2, 2)])
    beside = last_rates_mbps([(2, 2), (14, 14)])
    assert alone.all() and beside[:, :1] == pytest.approx(alone)


@pytest.mark.parametrize("model", ["paper", "practical"])
@pytest.mark.parametrize("scheme", BUILT_IN, ids=lambda each: each.name)
def test_every_scheme_serves_only_those_who_ask_whatever_the_batch(scheme, model):
    fields = {"link.model": model, "traffic": FILES, "obstacles": [], "receiver.body": "none"}
    short_memory = {"run.slots": 24, "run.pf_window_slots": 1, "room.wall_reflectance": 0}
    site = Site(OFFICE.with_fields(fields | short_memory))
    records = [each for (each,) in run_slots(environment_of(site, [0, 1]), [scheme.scheduler()])]
    powers = np.array([abs(each.sent.stream_weights) ** 2 for each in records])
    is_absent = np.array([~each.csi.total_a.any(axis=2) for each in records])
    assert is_absent.any() and powers.any() and not powers[is_absent].any()
    assert powers.sum(axis=2).max() <= 1 + 1e-9
    from_the_middle = rates_mbps(environment_of(site, [1]), scheme.name, [records[7].state[1:]])
    assert np.array_equal(from_the_middle, [each.received.rate_mbps[1:] for each in records[7:]])
