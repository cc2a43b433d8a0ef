import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.optics.delays.spectrum import reflected_spectrum
from vlcgui.optics.poses import poses_at
from vlcgui.optics.real_room.radiosity import all_bounces, solver
from vlcgui.optics.reflected import lifted_lamps
from vlcgui.optics.setting import Optics

BOX = {"width_m": 6, "depth_m": 3, "height_m": 2.5}
SHAPES = {
    "a door": (BOX, [{"x_m": 3, "y_m": 1.2, "width_m": 0.1, "depth_m": 2.4, "height_m": 2.5}]),
    "an L": (
        BOX | {"depth_m": 6, "outline_m": [[0, 0], [6, 0], [6, 6], [4.5, 6], [4.5, 2], [0, 2]]},
        [{"kind": "cylinder", "x_m": 3, "y_m": 1, "radius_m": 0.3, "height_m": 1}],
    ),
    "a corridor": (BOX | {"width_m": 20, "depth_m": 2}, []),
}
FAR_POINTS_M = {"a door": (5.5, 0.5), "an L": (5.2, 5.5), "a corridor": (12, 1)}


def _painted(reflectance, shape=BOX, obstacles=(), lamps=((1, 1),), bounces="all"):
    surfaces = {f"{name}_reflectance": reflectance for name in ("wall", "floor", "ceiling")}
    return room(
        [{"x_m": x_m, "y_m": y_m, "z_m": 2.5} for x_m, y_m in lamps],
        [(2, 1.5)],
        room=shape | surfaces | {"bounces": bounces},
        obstacles=[each | {"reflectance": reflectance} for each in obstacles],
    )


@pytest.mark.parametrize("name", SHAPES)
def test_the_surfaces_of_a_white_room_absorb_all_the_light(name):
    """Of a watt, ρ² / (1 − ρ) leaves the surfaces from the second bounce on."""
    optics = Optics.of(_painted(0.95, *SHAPES[name]))
    radiosity = solver.final_solver_of(optics.room, optics.obstacles)
    exitance = radiosity._exitance(lifted_lamps(optics), [0])[:, 0]
    watts = exitance @ radiosity.mesh.patches["area_m2"]
    assert watts == pytest.approx(0.95**2 / 0.05, rel=2e-3)


@pytest.mark.parametrize("name", SHAPES)
def test_all_bounces_are_the_limit_of_many_also_far_from_the_lamp(name):
    points_m = [(1, 1), FAR_POINTS_M[name]]
    found, summed = (
        vlcgui.channel(_painted(0.65, *SHAPES[name], bounces=bounces), points_m).reflected[:, 0]
        for bounces in ("all", 20)
    )
    assert found[1] < 0.05 * found[0]
    assert found[0] == pytest.approx(summed[0], rel=2e-3)
    assert found[1] == pytest.approx(summed[1], rel=0.02)


def test_a_lamps_light_does_not_depend_on_the_others():
    lamps = [(1, 1), (5, 2), (3, 0.1)]
    together = vlcgui.channel(_painted(0.9, lamps=lamps)).reflected
    solver.final_solver_of.cache_clear()
    assert vlcgui.channel(_painted(0.9, lamps=lamps[1:2])).reflected.item() == together[0, 1]


def test_light_that_never_fades_ends_with_a_note():
    endless = vlcgui.channel(_painted(1), mhz=[1])
    capped = vlcgui.channel(_painted(0.98))
    (note,) = endless.notes
    assert "need not converge" in note
    assert capped.notes == ()
    assert 1 < endless.illuminance_lx.item() / capped.illuminance_lx.item() < 1.05


@pytest.mark.parametrize("reflectance", [0.6, 0.95])
def test_the_delays_hold_all_the_light(reflectance):
    """Late light fades by ρ for each mean free path, 4V / S, as in an integrating sphere."""
    scenario = _painted(reflectance)
    link = vlcgui.impulse_response(scenario, 0, 0)
    at_dc = vlcgui.channel(scenario, mhz=[0])
    assert at_dc.notes == ()
    assert link.gain == pytest.approx((at_dc.los + at_dc.reflected).item())
    assert len(link.by_bounce) == 20
    up_to_six = vlcgui.channel(_painted(reflectance, bounces=6)).reflected
    after_six = (at_dc.reflected - up_to_six).item()
    assert link.by_bounce[6:].sum() == pytest.approx(after_six, rel=0.03)
    if reflectance > 0.9:
        free_path_ns = 4 * 45 / 81 / 0.299792
        last_ns = np.average(link.time_ns, weights=link.by_bounce[-1])
        assert last_ns == pytest.approx(free_path_ns * (21 + 0.95 / 0.05), rel=0.03)

    mhz = np.array([1.0, 5, 20])
    poses = poses_at(np.array([(2, 1.5)]), scenario.receiver.height_m)
    spectrum = reflected_spectrum(Optics.of(scenario), poses, False, mhz)[0, 0, 1:]
    phasors = np.exp(-2e-3j * np.pi * np.outer(link.time_ns, mhz))
    expected = link.by_bounce.sum(axis=0) @ phasors
    assert abs(spectrum - expected).max() < 0.02 * at_dc.reflected.item()


def test_a_sum_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr(all_bounces, "_MOST_STEPS", 1)
    with pytest.raises(vlcgui.ScenarioError, match="does not settle"):
        vlcgui.channel(_painted(0.985, *SHAPES["a corridor"]))
