"""Suggestions against enumeration, an integer programme, and uniform grids."""

import itertools
import json

import numpy as np
import pytest
import shapely
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import pdist

import vlcgui
from tests.support.rooms import room, turned_room, zone
from vlcgui._checkpoint import watched_by
from vlcgui.cli import main
from vlcgui.planning.areas import judged_areas
from vlcgui.planning.light.meter import measuring_points_m
from vlcgui.planning.suggest.local_search import LocalSearch
from vlcgui.scenario import layouts

pytestmark = pytest.mark.slow

LAMP = {"x_m": 0.3, "y_m": 0.3, "luminous_flux_lm": 2500, "semi_angle_deg": 50}
NO_LIGHT = {"target_lx": 0, "target_uniformity": 0}
NO_DATA = {"throughput_mbps": 0}


def with_lamps(scenario, points_m):
    return scenario.with_fields({"aps": [LAMP | {"x_m": x, "y_m": y} for x, y in points_m]})


def served(verdict):
    return min(verdict.satisfied_share / 0.9, 1) + min(verdict.reached_share / 0.95, 1)


def tiles_m(scenario, grid_m):
    counts = round(scenario.room.width_m / grid_m), round(scenario.room.depth_m / grid_m)
    return layouts.grid(scenario.room, *counts)


def fewest_by_integer_programme(scenario, places_m):
    rows, target = [], scenario.lighting
    for area in judged_areas(scenario).values():
        points_m = measuring_points_m(area)
        lux = np.array(
            [vlcgui.channel(with_lamps(scenario, [at]), points_m).illuminance_lx for at in places_m]
        ).T
        rows += [
            LinearConstraint(lux.mean(axis=0), target.target_lx),
            LinearConstraint(lux - target.target_uniformity * lux.mean(axis=0), 0),
        ]
    return round(
        milp(np.ones(len(places_m)), constraints=rows, integrality=1, bounds=Bounds(0, 1)).fun
    )


def fewest_in_a_uniform_grid(scenario):
    shapes = ((c, n // c) for n in itertools.count(1) for c in range(1, n + 1) if n % c == 0)
    grids = (with_lamps(scenario, layouts.grid(scenario.room, *shape)) for shape in shapes)
    return len(next(each for each in grids if vlcgui.check(each).passed).aps)


@pytest.mark.parametrize("scheme", ["greedy", "fr2"])
def test_in_a_tiny_room_it_needs_as_few_lamps_as_enumeration(scheme):
    screen = {"x_m": 2, "y_m": 0.5, "width_m": 0.05, "depth_m": 1, "height_m": 2.2}
    scenario = room(
        [LAMP],
        room={"width_m": 4, "depth_m": 2, "wall_reflectance": 0},
        obstacles=[screen],
        zones=[zone(0.2, 0.2, 3.6, 1.6)],
        receiver__half_fov_deg=40,
        lighting={"target_lx": 330, "target_uniformity": 0.3},
    )
    found = vlcgui.plan(scenario, scheme, grid_m=1)
    fewer = itertools.combinations(tiles_m(scenario, 1), len(found.scenario.aps) - 1)
    assert found.verdict.passed
    assert len(found.scenario.aps) > 1
    assert not any(vlcgui.check(with_lamps(scenario, each), scheme).passed for each in fewer)


def test_for_a_given_number_it_serves_as_much_as_enumeration():
    scenario = room(
        [LAMP],
        [(0.7, 0.6), (0.9, 0.9)],
        room={"width_m": 4, "depth_m": 2, "wall_reflectance": 0.5},
        receiver__half_fov_deg=35,
        lighting=NO_LIGHT,
        requirements={"throughput_mbps": 40},
        run__slots=3,
    )
    pairs = itertools.combinations(tiles_m(scenario, 1), 2)
    shares = [served(vlcgui.check(with_lamps(scenario, each))) for each in pairs]
    found = vlcgui.plan(scenario, lamps=2, grid_m=1)
    assert np.median(shares) + 0.1 < max(shares) <= served(found.verdict) + 0.02


def test_for_the_light_it_matches_an_integer_programme_and_beats_the_grid_by_a_fifth():
    rng = np.random.default_rng(0)
    desks = [
        zone(x + rng.uniform(0, 0.5), y + rng.uniform(0, 0.5), 2.4, 1.8)
        for x, y in ((0.3, 0.3), (4.2, 0.3), (0.6, 3))
    ]
    size = {"width_m": 7.2, "depth_m": 5.4, "wall_reflectance": 0.5}
    scenario = room([LAMP], room=size, zones=desks, requirements=NO_DATA)
    found = vlcgui.plan(scenario)
    grid = fewest_in_a_uniform_grid(scenario)
    assert (found.verdict.passed, found.regular.verdict.passed) == (True, True)
    assert len(found.scenario.aps) <= fewest_by_integer_programme(scenario, tiles_m(scenario, 0.6))
    assert len(found.scenario.aps) <= 0.8 * grid
    assert len(found.regular.scenario.aps) <= grid


def test_where_data_is_the_limit_it_beats_every_grid_of_the_same_count():
    scenario = room(
        [LAMP],
        room={"width_m": 8, "depth_m": 6, "wall_reflectance": 0.5},
        zones=[zone(0.5, 0.5, 3, 2.5), zone(5, 3.5, 2.5, 2)],
        receiver__half_fov_deg=45,
        random_ues=8,
        run__slots=10,
        lighting=NO_LIGHT,
        requirements={"throughput_mbps": 30},
    )
    grids = (with_lamps(scenario, layouts.grid(scenario.room, n, 4 // n)) for n in (1, 2, 4))
    best_grid = max(vlcgui.check(each).satisfied_share for each in grids)
    assert vlcgui.plan(scenario, lamps=4).verdict.satisfied_share > best_grid + 0.1


def furnished():
    locked = {
        "id": "Mine",
        "x_m": 1.03,
        "y_m": 1.01,
        "z_m": 2.2,
        "luminous_flux_lm": 900,
        "locked": True,
    }
    return room(
        [LAMP | {"power_w": 7}, locked],
        room={
            "width_m": 4.8,
            "depth_m": 3.6,
            "wall_reflectance": 0.5,
            "bounces": 2,
            "ceiling_reflectance": 0.7,
        },
        obstacles=[{"x_m": 3.3, "y_m": 2.7, "width_m": 0.5, "depth_m": 0.5, "height_m": 3}],
        zones=[zone(0.6, 0.6, 3.6, 1.6), zone(2, 0, 1.2, 3.6, kind="no_lamps")],
        random_ues=2,
        run__slots=4,
    )


def test_it_keeps_to_the_ceiling_and_repeats_and_its_verdict_is_that_of_check():
    scenario = furnished()
    found = vlcgui.plan(scenario)
    new = [ap for ap in found.scenario.aps if not ap.locked]
    assert scenario.aps[1] in found.scenario.aps
    assert {(ap.luminous_flux_lm, ap.semi_angle_deg) for ap in new} == {(2500, 50)}
    assert {ap.power_w for ap in new} <= {0, 7}
    assert found.scenario != found.regular.scenario  # only rows may leave the grid
    assert {(ap.x_m, ap.y_m) for ap in new} <= set(tiles_m(scenario, 0.6))
    barred = shapely.box(2, 0, 3.2, 3.6) | shapely.box(3.05, 2.45, 3.55, 2.95)
    barred = barred.buffer(0.149)
    for each in (found, found.regular):
        assert not any(shapely.intersects_xy(barred, ap.x_m, ap.y_m) for ap in each.scenario.aps)
    checked = vlcgui.check(found.scenario)
    assert checked.passed
    (own,) = (step for step in found.steps if step.is_verdict)
    assert (own.lamps, own.passes) == (len(found.scenario.aps), True)
    for name in ("mean_lx", "uniformity", "satisfied_share", "reached_share", "covered_share"):
        assert getattr(own, name) == getattr(found.verdict, name) == getattr(checked, name)
    lux = [step.mean_lx for step in found.steps]
    assert len(lux) > 2
    assert lux == sorted(lux)
    assert [step.passes for step in found.steps if step.lamps < len(found.scenario.aps)].count(
        True
    ) == 0
    assert vlcgui.plan(scenario, workers=2).to_dict() == found.to_dict()


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"requirements.throughput_mbps": 500}, "gets 500 Mbit/s"),
        ({"lighting.target_lx": 50_000}, "mean illuminance"),
        ({"lighting.target_uniformity": 0.999}, "uniformity"),
    ],
)
def test_if_nothing_passes_the_best_try_is_saved_and_the_obstacle_named(
    fields, words, tmp_path, capsys
):
    vlcgui.save_scenario(
        room([LAMP], room={"width_m": 3, "depth_m": 2.4}).with_fields(fields), tmp_path / "a.json"
    )
    assert (
        main(
            [
                "plan",
                str(tmp_path / "a.json"),
                "--out",
                str(tmp_path / "b.json"),
                "--json",
                "--workers",
                "1",
            ]
        )
        == 1
    )
    found = json.loads(capsys.readouterr().out)
    assert words in found["shortfalls"][0]
    assert not any(each["passed"] for each in found["remedies"])
    assert len(vlcgui.load_scenario(tmp_path / "b.json").aps) == found["lamps"] > 0


@pytest.mark.parametrize(
    ("fields", "arguments", "words"),
    [
        ({}, {"lamps": 0}, "must be from 1"),
        ({}, {"lamps": 500}, "free places"),
        ({}, {"grid_m": 0}, "grid"),
        ({"zones": [zone(0, 0, 9, 9, kind="no_lamps")]}, {}, "0 free places"),
    ],
)
def test_what_cannot_be_placed_is_refused(fields, arguments, words):
    with pytest.raises(vlcgui.ScenarioError, match=words):
        vlcgui.plan(furnished().with_fields(fields), **arguments)


def test_the_search_never_uses_the_scenarios_seed_and_can_be_stopped():
    seeds = set()

    def spy(slot):
        seeds.add(slot.scenario.run.seed)
        return [], []

    def stop():
        if seeds:
            raise InterruptedError

    with pytest.raises(InterruptedError), watched_by(stop):
        vlcgui.plan(room([LAMP], room={"width_m": 3, "depth_m": 2.4}, run__seed=5), spy)
    assert len(seeds - {5}) == 1 == len(seeds)


def test_ruling_places_out_by_their_bounds_changes_nothing(monkeypatch):
    found = vlcgui.plan(furnished())
    monkeypatch.setattr(LocalSearch, "_promising", lambda self, tried, *_: tried)
    assert vlcgui.plan(furnished()).to_dict() == found.to_dict()


def test_each_long_stage_tells_how_far_it_is():
    shown = set()
    with watched_by(lambda: shown.add(watch.activity)) as watch:
        vlcgui.plan(furnished())
    for stage in ("Lighting the room with", "Placing", "Trying rows", "Trying a device"):
        assert len({each for each in shown if each.startswith(stage) and "%" in each}) > 1, stage


def classroom(throughput_mbps):
    return room(
        [{"x_m": 0.3, "y_m": 0.3, "z_m": 3, "power_w": 12}],
        room={"width_m": 6, "depth_m": 4.8, "height_m": 3, "wall_reflectance": 0.6},
        random_ues=12,
        requirements={"throughput_mbps": throughput_mbps},
        link={"model": "practical"},
    )


def test_lamps_whose_data_is_not_needed_keep_only_their_light():
    found = vlcgui.plan(classroom(4))
    senders = [ap for ap in found.scenario.aps if ap.power_w]
    assert (found.verdict.passed, found.verdict.could_be_noise) == (True, False)
    assert 0 < len(senders) == found.to_dict()["data_lamps"] < len(found.scenario.aps) / 2
    all_on = found.scenario.with_fields({"aps.power_w": 12, "aps.luminous_flux_lm": None})
    assert vlcgui.check(all_on).mean_lx == pytest.approx(found.verdict.mean_lx, rel=1e-9)
    assert vlcgui.check(found.scenario.with_fields({"run.seed": 77})).passed


def test_where_no_layout_passes_the_remedies_do():
    found = vlcgui.plan(classroom(15), "ufr")
    assert not found.verdict.passed
    assert found.verdict.remedies
    assert found.verdict.remedies[0].passed
    assert vlcgui.check(found.verdict.remedies[0].scenario).passed


INFRARED = {"id": "IR", "x_m": 2, "y_m": 1.5, "luminous_flux_lm": 0, "power_w": 20}
PLAIN = LAMP | {"id": "Plain", "power_w": 0}


@pytest.mark.parametrize(
    ("aps", "kept", "new", "note"),
    [
        ([PLAIN, LAMP | {"x_m": 1, "power_w": 9}], [], {(9, 2500), (0, 2500)}, ""),
        ([PLAIN], [], {(8.3, 2500), (0, 2500)}, "were given 8.3 W of optical"),
        ([PLAIN, INFRARED], ["IR"], {(0, 2500)}, "for light alone"),
        ([INFRARED, PLAIN], ["Plain"], {(20, 0)}, "for data alone"),
    ],
)
def test_light_and_data_may_come_from_different_lamps(aps, kept, new, note):
    scenario = room(aps, room={"width_m": 4.2, "depth_m": 3, "wall_reflectance": 0.5})
    found = vlcgui.plan(scenario)
    stayed = [ap for ap in found.scenario.aps if ap in scenario.aps]
    others = [ap for ap in found.scenario.aps if ap not in stayed]
    assert [ap.id for ap in stayed] == kept
    assert {(ap.power_w, ap.luminous_flux_lm) for ap in others} == new
    assert found.verdict.data_passed
    assert note in " ".join(found.notes)


def test_in_a_room_that_is_askew_the_lamps_follow_its_walls():
    square = vlcgui.plan(turned_room(6, 3.6, 0, [LAMP]))
    found = vlcgui.plan(turned_room(6, 3.6, 27, [LAMP | {"x_m": 3, "y_m": 3}]))
    assert found.verdict.passed
    assert abs(len(found.scenario.aps) - len(square.scenario.aps)) <= 1
    for ap in (*found.scenario.aps, *found.regular.scenario.aps):
        assert ap.azimuth_deg == pytest.approx(27, abs=0.02)
    in_rows = shapely.MultiPoint([(ap.x_m, ap.y_m) for ap in found.regular.scenario.aps])
    unturned_m = shapely.get_coordinates(shapely.affinity.rotate(in_rows, -27))
    columns, rows = (1 + (np.diff(np.sort(each)) > 0.01).sum() for each in unturned_m.T)
    assert columns * rows == len(unturned_m)


def test_on_a_fine_grid_lamps_do_not_touch():
    scenario = room([LAMP], room={"width_m": 2, "depth_m": 2}, zones=[zone(0.9, 0.9, 0.2, 0.2)])
    found = vlcgui.plan(scenario, lamps=9, grid_m=0.1)
    for each in (found, found.regular):
        assert pdist([(ap.x_m, ap.y_m) for ap in each.scenario.aps]).min() > 0.299


def test_the_light_passes_although_the_table_leaves_out_most_points(monkeypatch):
    monkeypatch.setattr("vlcgui.planning.suggest.row_search.RowSearch.fewest", lambda *_: None)
    monkeypatch.setattr("vlcgui.planning.suggest.light_table._MOST_POINTS", 200)
    size = {"width_m": 9, "depth_m": 7.2, "wall_reflectance": 0.5}
    found = vlcgui.plan(room([LAMP], room=size, requirements=NO_DATA))
    assert found.verdict.passed
