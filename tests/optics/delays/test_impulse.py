import math

import numpy as np
import pytest

import vlcgui
from tests.support.path_tracer import traced_paths
from tests.support.rooms import furnished_room, room
from vlcgui.network.channel import probe_channel
from vlcgui.network.front_end import centres_mhz, roll_off, signal_share
from vlcgui.simulation.maps.floor_map import cell_centres_m
from vlcgui.simulation.maps.layers import DELAY_SPREAD
from vlcgui.simulation.maps.maker import MapMaker

M_PER_NS = 0.299792458
MHZ = np.array([5, 20, 50, 100])


def barry_a(bounces):
    surfaces = {"wall_reflectance": 0.8, "ceiling_reflectance": 0.8, "floor_reflectance": 0.3}
    return room(
        [{"x_m": 2.5, "y_m": 2.5, "z_m": 3, "semi_angle_deg": 60}],
        [(0.5, 1)],
        room={"width_m": 5, "depth_m": 5, "bounces": bounces} | surfaces,
        receiver={"height_m": 0, "half_fov_deg": 85, "refractive_index": None},
    )


def errors_against_tracing(scenario, found, from_lamp):
    """Of the spread and of |H|, over what is allowed, for the first UE's links."""
    ue = scenario.ues[0]
    for i, (gains, lengths_m) in enumerate(traced_paths(scenario, ue, 2**18, from_lamp)):
        ap = scenario.aps[i]
        straight_m = math.dist(
            (ap.x_m, ap.y_m, ap.z_m), (ue.x_m, ue.y_m, scenario.receiver.height_m)
        )
        gains, ns = np.append(gains, found.los[0, i]), np.append(lengths_m, straight_m) / M_PER_NS
        spread_ns = np.sqrt(np.cov(ns, aweights=gains, ddof=0))
        response = abs(np.exp(-2e-3j * np.pi * np.outer(MHZ, ns[gains > 0])) @ gains[gains > 0])
        yield (
            abs(found.delay_spread_ns[0, i] - spread_ns) / max(0.03 * spread_ns, 0.2),
            abs(found.response[:, 0, i] - response).max() / (0.02 * gains.sum()),
        )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_furnished_room_against_a_path_tracer(seed):
    """Tracing from one end is noisy where the other is near a surface, so both are tried."""
    scenario = furnished_room(seed, ue_count=1, room__bounces=3)
    found = vlcgui.channel(scenario, mhz=MHZ)
    errors = [
        list(errors_against_tracing(scenario, found, from_lamp)) for from_lamp in (False, True)
    ]
    assert np.min(errors, axis=0).max() < 1


@pytest.mark.slow
def test_barrys_room_bounce_by_bounce_and_the_light_that_three_leave_out():
    three, twenty = (vlcgui.channel(barry_a(bounces), mhz=[]) for bounces in (3, 20))
    by_bounce = vlcgui.impulse_response(barry_a(3), "U1", 0).by_bounce.sum(axis=1)
    ((traced, _),) = traced_paths(barry_a(3), barry_a(3).ues[0], 2**18)
    assert by_bounce == pytest.approx(traced.sum(axis=1), rel=0.02)
    assert [three.delay_spread_ns.item(), twenty.delay_spread_ns.item()] == pytest.approx(
        [10, 23], rel=0.03
    )
    assert (len(three.notes), twenty.notes) == (1, ())
    assert int(three.notes[0].split("%")[0][-2:]) == pytest.approx(100 * (1 - 2423 / 2963), abs=2)


def test_the_ceiling_bounce():
    """Carruthers and Kahn: h(t) = 6 a⁶ / (t + a)⁷ after a = 2 H / c."""
    dark = {"width_m": 40, "depth_m": 40, "wall_reflectance": 0, "ceiling_reflectance": 0.8}
    uplight = {"x_m": 20, "y_m": 20, "z_m": 1, "tilt_deg": 180, "semi_angle_deg": 60}
    scenario = room([uplight], [(20, 20)], room=dark, receiver={"height_m": 1, "half_fov_deg": 90})
    found, a_ns = vlcgui.impulse_response(scenario, 0, 0), 4 / M_PER_NS
    arrived = np.cumsum(found.by_bounce[0]) / found.gain
    assert arrived == pytest.approx(
        1 - (a_ns / (found.time_ns + found.step_ns / 2).clip(a_ns)) ** 6, abs=0.025
    )
    assert found.delay_spread_ns == pytest.approx(a_ns * np.sqrt(6 / 4 - (6 / 5) ** 2), rel=0.03)


def test_direct_light_alone_and_no_light():
    found = vlcgui.channel(room([(1, 1), (14, 14)], [(1, 1)]), mhz=[0, 900]).to_dict()
    assert found["delay_spread_ns"] == [[0, None]]
    assert found["bandwidth_mhz"] == [[None, None]]
    assert np.array(found["response"]) == pytest.approx(np.array([found["los"]] * 2))


@pytest.mark.slow
def test_the_parts_of_the_band_and_the_map_agree_with_the_impulse_response():
    scenario = furnished_room(
        1, room__bounces=3, link__model="practical", receiver__half_fov_deg=60
    )
    floor = MapMaker(is_fine=True).make(scenario, DELAY_SPREAD)
    cells = np.random.default_rng(0).choice(np.flatnonzero(floor.values > 0), 8)
    points_m = cell_centres_m(scenario, floor.values.shape)[cells]
    exact, subbands = (
        vlcgui.channel(scenario, points_m, mhz=centres_mhz(scenario.link)),
        probe_channel(scenario, points_m).subbands,
    )
    gains = exact.los + exact.reflected
    scale_a = 0.53 * 20 * signal_share(scenario.link) * abs(roll_off(scenario.link))[:, None, None]
    errors = abs(abs(np.moveaxis(subbands.total_a, -1, 0)) / scale_a - exact.response).max(axis=0)
    assert np.median(errors / gains) < 0.01
    assert (errors.max(axis=1) < 0.03 * gains.max(axis=1)).all()
    strongest_ns = exact.delay_spread_ns[np.arange(8), gains.argmax(axis=1)]
    assert floor.values.ravel()[cells] == pytest.approx(strongest_ns, rel=0.05, abs=0.2)
