import numpy as np
import pytest
from scipy.optimize import minimize

import vlcgui
from tests.support.rooms import dense_room, room
from vlcgui.network.precoding.allocation import allocate
from vlcgui.network.precoding.fair_powers import share_power
from vlcgui.scenario.link import Link


def by_a_general_solver(loads, weight, floor, cap):
    scale = 1 / loads.max(axis=0)
    best = (
        minimize(
            lambda x: -weight @ np.log1p(x * scale / floor) / (weight @ np.log1p(scale / floor)),
            np.minimum(1 / len(weight), cap / scale) / 2,
            method="SLSQP",
            bounds=[(0, most) for most in np.minimum(1, cap / scale)],
            constraints={"type": "ineq", "fun": lambda x: 1 - loads @ (x * scale)},
            options={"maxiter": 500, "ftol": 1e-12},
        ).x
        * scale
    )
    return weight @ np.log1p(best / max(1, (loads @ best).max()) / floor)


@pytest.mark.parametrize("seed", range(40))
def test_the_allocation_is_as_good_as_a_general_solvers(seed):
    chance = np.random.default_rng(seed)
    ues = chance.integers(2, 12)
    loads = chance.normal(size=(ues + chance.integers(0, 5), ues)) ** chance.choice([2, 6])
    weight, floor = (
        10 ** chance.uniform(-2, 0, ues),
        10 ** (chance.uniform(-2, 0, ues) + chance.integers(-5, 3)),
    )
    cap = floor * chance.choice([np.inf, 1000, 3])
    powers = allocate(loads.copy(), weight.copy(), floor.copy(), cap.copy(), 1e-5)
    assert (loads @ powers).max() <= 1 + 1e-12
    assert (powers >= 0).all() and (powers <= cap * (1 + 1e-12)).all()
    assert weight @ np.log1p(powers / floor) >= (1 - 1e-4) * by_a_general_solver(
        loads, weight, floor, cap
    )


@pytest.mark.parametrize("seed", range(6))
def test_each_subband_gets_the_powers_that_it_would_get_alone(seed):
    """The subbands' SINRs differ so much that they end at different steps of either method."""
    chance = np.random.default_rng(seed)
    directions = chance.normal(size=(1, 5, 6, 11))
    sinr = 10 ** (chance.uniform(0, 2, (1, 5, 11)) + np.linspace(-3, 3, 11))
    weight = chance.uniform(0.1, 1, (1, 5))
    clusters = (np.zeros((1, 6), np.int64), np.zeros((1, 5), np.int64))
    link = Link(model="practical")
    together = directions.astype(complex)
    share_power(link, together, clusters, sinr, weight, 1e-5)
    for subband in range(11):
        alone = directions[..., [subband]].copy()
        share_power(link, alone, clusters, sinr[..., [subband]], weight, 1e-5)
        assert together[..., [subband]] == pytest.approx(alone, abs=1e-9)


def test_zf_power_reaches_the_optimum_of_a_slot():
    scenario = dense_room(
        4, 14, room__width_m=15, receiver__half_fov_deg=70, run__slots=5, link__precoding="zf_power"
    )
    *_, slot = vlcgui.slots(scenario, "mwm")
    s, e = (0.53 * np.sqrt(np.pi) * each for each in (slot.los, slot.reflected))
    best = 0
    for aps, ues in slot.clusters:
        unwanted = 2e-15 + (np.delete(e[list(ues)], aps, axis=1) ** 2).sum(axis=1)
        loads = np.linalg.pinv(s[np.ix_(ues, aps)]) ** 2
        best += by_a_general_solver(
            loads, 5 / np.log(2) / slot.average_mbps[list(ues)], unwanted, np.inf
        )
    assert max(len(ues) for _, ues in slot.clusters) > 3
    assert slot.utility == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("noise", [1e-30, 1e-16])
def test_rzf_is_its_closed_form(noise):
    scenario = room(
        [(3, 3), (5, 3), (4, 5)],
        [(3.5, 3.2), (4.6, 3.4)],
        link__precoding="rzf",
        link__noise_psd_a2_per_hz=noise,
    )
    slot = next(vlcgui.slots(scenario))
    s = 0.53 * np.sqrt(np.pi) * 20 * slot.los
    expected = s.T @ np.linalg.inv(s @ s.T + 2 / 3 * noise * 2e7 * np.eye(2))
    assert slot.precoder == pytest.approx(
        expected / np.linalg.norm(expected, axis=1).max(), abs=1e-8
    )
