import numpy as np
import pytest

import vlcgui
from tests.support import plain_slot
from tests.support.rooms import observation, room
from vlcgui.network.precoding.zero_forcing import zero_force


def one_cluster(matrix):
    """Returns the precoder [AP, UE], and the UEs that have to go."""
    clusters = np.zeros((1, matrix.shape[1]), np.int64), np.zeros((1, len(matrix)), np.int64)
    found = zero_force(matrix[None, ..., None], np.ones((1, *matrix.shape)), *clusters)
    return found.weights[0, ..., 0].T, np.flatnonzero(found.is_inseparable).tolist()


@pytest.mark.parametrize("condition", [1, 1e3, 5e5, 1e7, 5e8, 2e9, 1e14])
def test_any_conditioning_gives_the_pseudo_inverse_or_a_rank_deficiency(condition):
    rng = np.random.default_rng(1)
    left, right = np.linalg.qr(rng.normal(size=(4, 4)))[0], np.linalg.qr(rng.normal(size=(6, 4)))[0]
    matrix = 1e-4 * (left * np.geomspace(1, 1 / condition, 4)) @ right.T
    precoder, dependent = one_cluster(matrix)
    assert bool(dependent) == (condition > 1e9)
    if not dependent:
        inverse = np.linalg.pinv(matrix)
        np.testing.assert_allclose(
            precoder, inverse / np.linalg.norm(inverse, axis=1).max(), atol=1e-6
        )


def test_only_a_dependent_ue_goes():
    assert one_cluster(np.array([[1.0, 2, 0], [2, 4, 0], [0, 1, 3]]))[1] == [1]


def dropped_one_at_a_time(now, ue_on):
    """The model's rule, to the letter."""
    ue_on, s = set(np.flatnonzero(ue_on)), now.channel.los_a
    dropped = set()
    while True:
        for aps, ues in plain_slot.clusters_of(s, range(s.shape[1]), ue_on - dropped):
            left, singular, _ = np.linalg.svd(s[np.ix_(ues, aps)])
            null = left[:, (singular >= 1e-9 * singular[0]).sum() :]
            if null.size:
                dependent = np.array(ues)[np.linalg.norm(null, axis=1) > 1e-6]
                dropped.add(min(dependent, key=lambda ue: (now.priority[ue].max(), -ue)))
                break
        else:
            return dropped


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_many_ues_go_as_they_would_one_at_a_time_but_for_few_svds(seed, monkeypatch):
    """Under high lamps the rank fades away gradually; under low ones, twins take it exactly."""
    rng = np.random.default_rng(seed)
    spots = rng.uniform(0, 8, (100, 2))
    spots = spots if seed % 2 else spots[rng.integers(70, size=100)]
    lamps = [
        {"x_m": x, "y_m": y, "z_m": [2.5, 12][seed % 2]} for x, y in rng.uniform(0, 8, (100, 2))
    ]
    scenario = room(
        lamps, spots.tolist(), room__height_m=12, receiver__half_fov_deg=[55, 85][seed % 2]
    )
    now, everyone = observation(scenario, rng.lognormal(0, 1, 100)), np.ones((1, 100), bool)
    expected, svd, calls = dropped_one_at_a_time(now[0], everyone), np.linalg.svd, []
    monkeypatch.setattr(np.linalg, "svd", lambda *given: calls.append(0) or svd(*given))
    assert set(now.transmit(now.user_centric(everyone, everyone)).inseparable_ues) == expected
    assert len(calls) < len(expected) / 3


def test_a_vanishingly_weak_link_gives_no_nan():
    assert one_cluster(np.array([[1e-310]]))[0].tolist() == [[1]]


@pytest.mark.parametrize(("average", "served"), [([1, 1], 0), ([2, 1], 1), ([1, 2], 0)])
def test_of_two_ues_on_one_spot_the_lower_priority_is_dropped(average, served):
    now = observation(room([(4, 5), (6, 5)], [(4.8, 5)] * 2), average)
    sent = now.transmit(now.user_centric(np.ones((1, 2), bool), np.ones((1, 2), bool)))[0]
    assert np.flatnonzero(sent.cluster_of_ue >= 0).tolist() == [served]
    assert sent.inseparable_ues == (1 - served,)


def test_unequal_lamps_each_stay_within_their_own_power():
    lamps = [{"x_m": 4, "y_m": 5, "power_w": 10}, {"x_m": 6, "y_m": 5, "power_w": 40}]
    slot = next(vlcgui.slots(room(lamps, [(5, 5)])))
    assert slot.precoder[:, 0] == pytest.approx([0.25, 1])  # S⁺ is proportional to S
