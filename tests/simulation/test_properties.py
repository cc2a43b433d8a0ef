"""What holds in every room. Rooms are random, and seeded."""

import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import random_room, records_of
from vlcgui.network.bands import split_bands
from vlcgui.network.site import Site
from vlcgui.schemes.registry import BUILT_IN, DEFAULT_NAMES
from vlcgui.simulation.episode import with_story

SEEDS = range(40)
ALL = [scheme.name for scheme in BUILT_IN]
USER_CENTRIC = [name for name in ALL if name not in ("ufr", "fr2", "nc_ct", "nc_vt")]


def every_slot(scheme):
    for seed in SEEDS:
        scenario = random_room(seed, mobility__speed_m_per_s=20 * (seed % 2))
        for slot in vlcgui.slots(scenario, scheme):
            yield scenario, slot


@pytest.mark.parametrize("scheme", DEFAULT_NAMES)
def test_rates_and_averages_match_the_plain_implementation(scheme):
    for scenario, slot in every_slot(scheme):
        if slot.slot == 0:
            average = np.ones(len(scenario.ues))
        los, distance = plain_slot.los(scenario, slot.ue_position_m)
        rate = plain_slot.delivered(
            scenario, scheme, los, slot.reflected, distance, average, split_bands(scenario)
        )
        np.testing.assert_allclose(slot.rate_mbps, rate, rtol=1e-7, atol=1e-9)
        assert slot.utility == pytest.approx((rate / average).sum())
        average = 0.98 * average + rate / 50


@pytest.mark.parametrize("scheme", ALL)
@pytest.mark.slow
def test_no_ap_exceeds_its_power_and_no_cluster_has_more_ues_than_aps(scheme):
    for _, slot in every_slot(scheme):
        load = (slot.precoder**2).sum(axis=1)
        for cluster in slot.clusters:
            assert 1 <= len(cluster.ues) <= len(cluster.aps)
            assert load[list(cluster.aps)].max() == pytest.approx(1, abs=1e-12)
        assert (load <= 1 + 1e-12).all()


@pytest.mark.parametrize("scheme", [name for name in USER_CENTRIC if name != "joint"])
@pytest.mark.slow
def test_no_los_leaks_and_no_scheduled_ue_sees_another_cluster(scheme):
    shared = 0
    for scenario, slot in every_slot(scheme):
        heard = plain_slot.amplitudes(scenario, slot.los) @ slot.precoder
        active = {ap for cluster in slot.clusters for ap in cluster.aps}
        for cluster in slot.clusters:
            shared += len(cluster.aps) > 1
            for ue in cluster.ues:
                assert abs(np.delete(heard[ue], ue)).max(initial=0) <= 1e-9 * heard[ue, ue]
                assert not slot.los[ue, list(active - set(cluster.aps))].any()
    assert shared > 50


@pytest.mark.parametrize("scheme", [*USER_CENTRIC, "ufr", "fr2"])
@pytest.mark.slow
def test_the_map_at_a_scheduled_ue_is_its_sinr(scheme):
    for seed in SEEDS:
        slot = list(vlcgui.slots(random_room(seed), scheme))[-1]
        scheduled = slot.sinr > 0
        np.testing.assert_allclose(
            slot.sinr_at(slot.ue_position_m)[scheduled], slot.sinr[scheduled]
        )


@pytest.mark.parametrize("axis", ["x_m", "y_m"])
@pytest.mark.slow
def test_mirroring_a_room_leaves_the_rates(axis):
    for seed in SEEDS:
        scenario = random_room(seed)
        data = scenario.to_dict()
        for device in data["aps"] + data["ues"]:
            device[axis] = data["room"]["width_m" if axis == "x_m" else "depth_m"] - device[axis]
        mirrored = vlcgui.run(vlcgui.Scenario.from_dict(data)).schemes
        for name, result in vlcgui.run(scenario).schemes.items():
            np.testing.assert_allclose(
                mirrored[name].ue_throughput_mbps, result.ue_throughput_mbps, rtol=1e-7
            )


@pytest.mark.parametrize("scheme", BUILT_IN, ids=ALL)
@pytest.mark.slow
def test_telling_the_story_changes_no_result(scheme):
    for seed in SEEDS:
        site = Site(random_room(seed))
        *_, (record,) = records_of(site, [scheme], 0)
        told = with_story(site, scheme.scheduler(), record)
        assert (told.received.rate_mbps == record.received.rate_mbps).all()
        assert told.story[0].title == "Links and components"
        assert told.story[-1].title.startswith("Rates")
