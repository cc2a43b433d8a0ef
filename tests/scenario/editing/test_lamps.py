"""Changing a lamp's luminaire, and what it gives."""

import itertools

import pytest

from tests.support.luminaires import ies_text
from tests.support.rooms import room
from vlcgui.planning.light.notes import signals_too_strong
from vlcgui.scenario.editing.lamps import power_remark, with_luminaire, with_role
from vlcgui.scenario.lamps.output import input_w_of, rated_fluxes_lm
from vlcgui.scenario.lamps.roles import ROLES, role_of
from vlcgui.scenario.validation.embedding import parse_luminaire

PANEL = parse_luminaire(ies_text().encode(), "panel.ies")  # about 1000 π lm
SPOT = parse_luminaire(ies_text("2 -0.1 -0.1 0", watts=4, nadir_cd=100).encode(), "spot.ies")
FIRST = {("aps", "A1")}
BOTH = {("aps", "A1"), ("aps", "A2")}


def lamp(**fields):
    return room([{"x_m": 2, "y_m": 2, **fields}, {"x_m": 5, "y_m": 2, "semi_angle_deg": 20}])


def test_a_luminaire_brings_its_size_flux_and_watts():
    before = lamp(luminous_flux_lm=9000, input_w=99, size_m=(1, 1), power_w=5, price=80)
    after = with_luminaire(before, FIRST, PANEL)
    ap = after.aps[0]
    assert (ap.size_m, input_w_of(after, ap), ap.power_w, ap.price) == ((0.3, 1.2), 30, 5, 80)
    assert rated_fluxes_lm(after)[0] == pytest.approx(3141, rel=0.01)
    assert after.aps[1] == before.aps[1]
    assert with_luminaire(after, BOTH, PANEL).aps[1].price == 80
    assert with_luminaire(after, FIRST, SPOT).aps[0].price is None


def test_the_signal_follows_the_light_down_and_up_again():
    weak = with_luminaire(lamp(), FIRST, SPOT)
    assert weak.aps[0].power_w == 1
    assert not list(signals_too_strong(weak))
    assert "A1 is now 1 W, not 20 W" in power_remark(lamp().aps, weak.aps)
    assert with_luminaire(weak, FIRST, PANEL).aps[0].power_w == 10


@pytest.mark.parametrize("role", ROLES)
def test_a_lambertian_lamp_in_a_luminaires_place_keeps_its_role(role):
    fitted = with_role(with_luminaire(lamp(), FIRST, PANEL), FIRST, role)
    plain = with_luminaire(fitted, FIRST, None)
    assert (role_of(plain.aps[0]), plain.aps[0].size_m, plain.luminaires) == (role, None, ())


@pytest.mark.parametrize("luminaire", [None, SPOT], ids=["Lambertian", "a maker's"])
@pytest.mark.parametrize("way", list(itertools.product(ROLES, repeat=2)), ids="-".join)
def test_any_way_through_the_roles_leads_back(luminaire, way):
    start = scenario = with_luminaire(lamp(power_w=12), FIRST, luminaire)
    flux_lm = rated_fluxes_lm(start)[0]
    for role in (*way, "both"):
        scenario = with_role(scenario, FIRST, role)
        assert (scenario.aps[0].power_w > 0) == (role != "light")
        assert rated_fluxes_lm(scenario)[0] == (0 if role == "data" else flux_lm)
    assert scenario == start


def test_what_a_lamp_lacks_comes_from_its_past_or_its_like():
    panel = {"y_m": 2, "luminous_flux_lm": 3400, "power_w": 2}
    start = room([panel | {"x_m": 1}, panel | {"x_m": 3}])
    assert with_role(with_role(start, FIRST, "data"), FIRST, "both") == start
    earlier = {ap.id: [ap] for ap in start.aps}
    assert with_role(with_role(start, BOTH, "light"), BOTH, "both", earlier) == start


def test_an_infrared_ap_that_becomes_a_weak_light_loses_power():
    infrared = with_role(with_luminaire(lamp(), FIRST, SPOT), FIRST, "data")
    visible = with_role(infrared.with_fields({"aps.0.power_w": 15}), FIRST, "both")
    assert visible.aps[0].power_w == 1


def test_a_lamp_that_is_off_can_be_switched_on():
    off = lamp(power_w=0)
    assert role_of(off.aps[0]) == "off"
    assert [role_of(with_role(off, FIRST, role).aps[0]) for role in ROLES] == list(ROLES)
