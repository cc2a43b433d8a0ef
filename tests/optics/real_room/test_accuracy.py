"""Any room, any size and any beam: against path tracing, published figures and closed forms."""

import numpy as np
import pytest

import vlcgui
from tests.support.path_tracer import allowed_error, traced_gain
from tests.support.rooms import furnished_room, room
from vlcgui.cli import main
from vlcgui.optics.poses import poses_at
from vlcgui.optics.real_room.radiosity import solver
from vlcgui.optics.reflected import later_reflections
from vlcgui.optics.setting import Optics


def assert_traced(scenario, share, **options):
    traced = np.array([traced_gain(scenario, ue, **options) for ue in scenario.ues])
    assert traced.max() > 1e-8
    np.testing.assert_array_less(
        abs(vlcgui.channel(scenario).reflected - traced), allowed_error(scenario, traced, share)
    )


# The first seeds give each outline twice. The others are the furthest off among the first forty.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(6), 25, 36])
def test_one_bounce_off_coloured_walls_and_furniture(seed):
    assert_traced(furnished_room(seed, ue_count=3), 0.01, count=2**18)


@pytest.mark.slow
def test_one_bounce_of_an_uplight_just_below_the_ceiling():
    """Paths from the receiver seldom find its small bright spot, so these start at the lamp."""
    scenario = furnished_room(19, ue_count=3)
    assert scenario.room.height_m - scenario.aps[0].z_m < 0.05
    assert_traced(scenario, 0.01, count=2**20, from_lamp=True)


# The first seeds give each outline once. The others are the furthest off among the first forty.
@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(3), 23, 28, 31])
def test_three_bounces_of_a_beam_of_five_degrees(seed):
    assert_traced(
        furnished_room(seed, semi_angles=(5,), ue_count=3, room__bounces=3),
        0.03,
        count=2**17,
        from_lamp=True,
    )


@pytest.mark.slow
def test_three_bounces_along_a_corridor_of_40_m():
    corridor = {
        "width_m": 40,
        "depth_m": 40,
        "outline_m": [(0, 0), (40, 0), (40, 2), (2, 2), (2, 40), (0, 40)],
    }
    surfaces = {"floor_reflectance": 0.3, "ceiling_reflectance": 0.8, "bounces": 3}
    scenario = room([(3, 1), (20, 1)], [(1, 4), (5, 0.5), (22, 1)], room=corridor | surfaces)
    assert_traced(scenario, 0.03, count=2**18)


def uplight(x_m, y_m, semi_angle_deg=70):
    return {"x_m": x_m, "y_m": y_m, "tilt_deg": 180, "semi_angle_deg": semi_angle_deg}


def test_a_hall_and_a_spot_have_the_figures_of_two_other_tracers():
    ceiling = {"room__ceiling_reflectance": 0.8, "room__wall_reflectance": 0.8}
    hall = room(
        [uplight(25.3, 25.2)], [(25.3, 25.2)], room__width_m=50, room__depth_m=50, **ceiling
    )
    assert vlcgui.channel(hall).illuminance_lx == pytest.approx(250.4, rel=1e-3)
    spot = room(
        [uplight(7.4, 7.3, 5)], [(7.2, 7.3), (7.9, 7.3)], receiver__half_fov_deg=10, **ceiling
    )
    assert vlcgui.channel(spot).reflected.ravel() == pytest.approx(
        [4.04e-4, 2.1e-7], rel=3e-3, abs=3e-8
    )


@pytest.mark.slow
def test_a_warehouse_has_the_figures_of_two_other_tracers():
    shape = {
        "width_m": 100,
        "depth_m": 100,
        "ceiling_reflectance": 0.8,
        "floor_reflectance": 0.3,
        "bounces": 3,
    }
    found = vlcgui.channel(
        room([(50.3, 50.2)], [(x, 50.2) for x in (50.3, 52.3, 55.3)], room=shape)
    )
    assert found.reflected.ravel() == pytest.approx([5.26e-7, 4.35e-7, 1.84e-7], rel=0.03)
    assert "notes" not in found.to_dict()


@pytest.mark.parametrize(
    ("lamp", "receiver_m", "east", "published_nw", "published_mhz"),
    [
        ({"x_m": 2, "y_m": 4, "z_m": 3.3}, (6.6, 2.8), 0.3, 307, 19.5),
        (
            {"x_m": 5, "y_m": 1, "z_m": 3.3, "tilt_deg": 20, "azimuth_deg": 10},
            (2, 4),
            0.58,
            283.7,
            13,
        ),
        ({"x_m": 3.75, "y_m": 2.75, "z_m": 1, "tilt_deg": 180}, (6, 0.8), 0.58, 689.8, 32),
    ],
    ids="BCD",
)
@pytest.mark.slow
def test_barrys_configurations(lamp, receiver_m, east, published_nw, published_mhz):
    shape = {"width_m": 7.5, "depth_m": 5.5, "height_m": 3.5, "bounces": 3}
    colours = {
        "wall_reflectances": [0.3, east, 0.12, 0.56],
        "floor_reflectance": 0.09,
        "ceiling_reflectance": 0.69,
    }
    receiver = {"height_m": 0.8, "half_fov_deg": 70, "refractive_index": None}
    found = vlcgui.channel(
        room(
            [lamp | {"semi_angle_deg": 60}], [receiver_m], room=shape | colours, receiver=receiver
        ),
        mhz=[],
    )
    assert (found.los + found.reflected).item() * 1e9 == pytest.approx(published_nw, rel=0.03)
    assert found.bandwidth_mhz.item() == pytest.approx(published_mhz, rel=0.05)


@pytest.mark.slow
def test_a_closed_white_room_loses_no_light():
    """With a reflectance of 1 every bounce carries the whole flux, and ends up spread evenly."""
    white = {
        "width_m": 3,
        "depth_m": 2,
        "height_m": 2.5,
        "wall_reflectance": 1,
        "floor_reflectance": 1,
        "ceiling_reflectance": 1,
    }
    box = {
        "x_m": 0.8,
        "y_m": 1,
        "width_m": 1,
        "depth_m": 0.5,
        "height_m": 1,
        "reflectance": 1,
        "rotation_deg": 20,
    }
    lux = [
        vlcgui.channel(
            room([(2, 1)], [(2.5, 0.5)], room=white | {"bounces": n}, obstacles=[box])
        ).illuminance_lx.item()
        for n in (11, 12)
    ]
    assert lux[1] - lux[0] == pytest.approx(6000 / (2 * 6 + 10 * 2.5 + 3 * 1), rel=0.015)


def wall(x_m, y_m, length_m, turn_deg, thickness_m=0.1):
    return {
        "x_m": x_m,
        "y_m": y_m,
        "width_m": length_m,
        "depth_m": thickness_m,
        "height_m": 3,
        "rotation_deg": turn_deg,
        "reflectance": 0.8,
    }


SEALS = {
    "through the walls": [wall(3, 2, 5, 90)],
    "just touching them": [wall(3, 2, 4, 90, 0.001)],
    "end to end": [wall(3, 0.65, 1.3, 90), wall(3, 2.65, 2.7, 90)],
    "slanted": [wall(3, 2, 6, 83, 0.02)],
    "pillars": [
        {"kind": "cylinder", "x_m": 3, "y_m": y / 4, "radius_m": 0.13, "height_m": 3}
        for y in range(17)
    ],
}


@pytest.mark.parametrize("seal", SEALS)
@pytest.mark.slow
def test_no_light_passes_a_sealed_wall(seal):
    shape = {
        "width_m": 5,
        "depth_m": 4,
        "floor_reflectance": 0.5,
        "ceiling_reflectance": 0.8,
        "bounces": 4,
    }
    spots = (
        np.random.default_rng(0).uniform((3.3, 0, 0, 0, 0), (5, 4, 3, 180, 360), (20, 5)).tolist()
    )
    ues = [
        dict(zip(("x_m", "y_m", "z_m", "tilt_deg", "azimuth_deg"), each, strict=True))
        for each in spots
    ]
    lamps = [uplight(2.6, 2), {"x_m": 2.5, "y_m": 0, "z_m": 3, "tilt_deg": 70}]
    found = vlcgui.channel(
        room(lamps, [(2, 2), *ues], room=shape, obstacles=SEALS[seal], receiver__half_fov_deg=90)
    )
    assert found.reflected[0].all()
    assert not found.reflected[1:].any()
    assert not found.illuminance_lx[1:].any()


@pytest.mark.slow
def test_an_obstacle_that_is_there_twice_reflects_once():
    desk = {"x_m": 3, "y_m": 3, "height_m": 0.7, "reflectance": 0.6}
    above = [{"x_m": 2, "y_m": 2.8, "z_m": 1.2, "tilt_deg": 120}]
    once, twice = (
        vlcgui.channel(
            room(
                [(2.2, 3)],
                above,
                obstacles=[desk] * n,
                room__bounces=2,
                room__ceiling_reflectance=0.7,
            )
        ).reflected
        for n in (1, 2)
    )
    assert twice == pytest.approx(once, rel=5e-3)


def test_a_device_on_a_surface_gets_what_it_gets_just_off_it():
    desk = {"x_m": 3, "y_m": 1, "height_m": 0.85, "reflectance": 0.6}

    def gains(off_m):
        ues = [
            {"x_m": 3, "y_m": 1, "z_m": 0.85 + off_m},
            {"x_m": 2.5 - off_m, "y_m": 1, "z_m": 0.4},
            (off_m, off_m),
        ]
        lamps = [{"x_m": 2, "y_m": 2, "z_m": 3 - off_m}]
        return vlcgui.channel(
            room(lamps, ues, obstacles=[desk], room__wall_reflectance=0.8)
        ).reflected

    assert gains(0) == pytest.approx(gains(0.002), rel=0.03)


def test_each_wall_has_its_own_reflectance_in_the_order_of_the_corners():
    beside_each = [(7.5, 0.5), (14.5, 7.5), (7.5, 14.5), (0.5, 7.5)]
    box = room(
        [(7.5, 7.5)],
        beside_each,
        room__wall_reflectance=1,
        room__wall_reflectances=[0.1, 0.2, None, 0.4],
    )
    clockwise = {
        "room.outline_m": [(15, 0), (0, 0), (0, 15), (15, 15), (15, 0)],
        "room.wall_reflectances": [0.1, 0.4, 1, 0.2],
    }
    for scenario in (box, box.with_fields(clockwise)):
        gains = vlcgui.channel(scenario).reflected.ravel()
        assert gains / gains[2] == pytest.approx([0.1, 0.2, 1, 0.4], rel=2e-3)
    with pytest.raises(vlcgui.ScenarioError, match="4 walls, but 3 entries"):
        box.with_fields({"room.wall_reflectances": [0.1] * 3})


@pytest.mark.slow
def test_moving_one_lamp_recomputes_one_lamp_and_changes_no_other(monkeypatch):
    scenario, landed, trace_photons = (
        furnished_room(1, room__bounces=3),
        [],
        solver.trace_photons,
    )
    before = vlcgui.channel(scenario).reflected
    monkeypatch.setattr(
        solver, "trace_photons", lambda *given: landed.append(0) or trace_photons(*given)
    )
    moved = scenario.with_fields({"aps.1.z_m": 2})
    after = vlcgui.channel(moved).reflected
    assert len(landed) == 1
    np.testing.assert_array_equal(after[:, ::2], before[:, ::2])
    solver.final_solver_of.cache_clear()
    np.testing.assert_array_equal(vlcgui.channel(moved).reflected, after)


def test_lamps_that_are_asked_for_a_few_at_a_time_are_each_worked_out_once(monkeypatch):
    lamps = [(1 + n / 10, 2) for n in range(60)]
    optics = Optics.of(room(lamps, room__bounces=2, room__wall_reflectance=0.5)).as_draft()
    poses = poses_at(np.array([(1.0, 1.0)]), 0.85)
    landed = []
    trace_photons = solver.trace_photons
    monkeypatch.setattr(
        solver, "trace_photons", lambda *given: landed.append(0) or trace_photons(*given)
    )
    solver.final_solver_of.cache_clear()
    by_fives = [
        later_reflections(optics.with_lamps(list(range(first, first + 5))), poses)
        for first in range(0, len(lamps), 5)
    ]
    np.testing.assert_array_equal(later_reflections(optics, poses), np.hstack(by_fives))
    assert len(landed) == len(lamps)


@pytest.mark.slow
def test_a_room_too_large_for_its_patches_says_so(capsys):
    kilometre = {
        "room.width_m": 1000,
        "room.depth_m": 1000,
        "room.floor_reflectance": 0.3,
        "run.slots": 1,
    }
    scenario = vlcgui.load_scenario("paper-example").with_fields(
        kilometre | {"aps": [{"x_m": 9, "y_m": 9}]}
    )
    assert vlcgui.channel(scenario).notes == ()
    rough = scenario.with_fields({"room.bounces": 2})
    for result in (vlcgui.channel(rough), vlcgui.run(rough, "ufr")):
        assert "more than 3%" in result.to_dict()["notes"][0]
    settings = [
        word
        for pair in (kilometre | {"room.bounces": 2, "aps": []}).items()
        for word in ("--set", "{}={}".format(*pair))
    ]
    assert main(["run", "paper-example", *settings]) == 0
    printed = capsys.readouterr()
    assert "later bounces rough" in printed.out
    assert "more than 3%" in printed.err
