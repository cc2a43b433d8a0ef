import csv

import pytest
import shapely
from scipy.spatial.distance import pdist

import vlcgui
from tests.support.rooms import room, zone
from vlcgui.cli import main
from vlcgui.scenario import layouts
from vlcgui.scenario.editing.shapes.outline import l_shaped
from vlcgui.scenario.editing.swept_lamps import with_swept

OFFICE = room([{"x_m": 1, "y_m": 1, "power_w": 7}], [(2, 2)], room={"width_m": 9, "depth_m": 6})


def places_m(scenario):
    return [(ap.x_m, ap.y_m) for ap in scenario.aps]


def test_a_count_that_makes_even_rows_is_a_grid_of_the_first_lamps_make():
    swept = with_swept(OFFICE, {"lamps.count": 6})
    assert (
        places_m(swept)
        == layouts.grid(OFFICE.room, 3, 2)
        == places_m(with_swept(OFFICE, {"lamps.pitch_m": 3}))
    )
    assert {ap.power_w for ap in swept.aps} == {7}


@pytest.mark.parametrize("count", [1, 2, 5, 7, 13, 40])
def test_any_count_is_met_exactly_on_the_ceiling_that_is_left(count):
    scenario = l_shaped(OFFICE).with_fields({"zones": [zone(0, 0, 2, 2, kind="no_lamps")]})
    points_m = places_m(with_swept(scenario, {"lamps.count": count}))
    assert len(points_m) == count
    assert not any(shapely.contains_xy(shapely.box(0, 0, 2, 2), *at) for at in points_m)
    assert pdist(points_m).min(initial=9) > 0.5 * (36 / count) ** 0.5


def test_a_count_at_a_pitch_is_a_block_in_the_middle_or_is_refused():
    assert places_m(with_swept(OFFICE, {"lamps.count": 2, "lamps.pitch_m": 1})) == [(4, 3), (5, 3)]
    with pytest.raises(vlcgui.ScenarioError, match="only 6 lamps fit"):
        with_swept(OFFICE, {"lamps.count": 7, "lamps.pitch_m": 3})
    with pytest.raises(vlcgui.ScenarioError, match=r"lamps\.count"):
        with_swept(OFFICE, {"lamps.count": 2.5})


@pytest.mark.slow
def test_a_sweep_plots_the_light_that_check_finds(tmp_path):
    vlcgui.save_scenario(OFFICE, tmp_path / "a.json")
    flags = [
        "--vary",
        "lamps.count=2,6",
        "--metric",
        "mean_lx",
        "--scheme",
        "greedy",
        "--out",
        str(tmp_path),
    ]
    assert main(["sweep", str(tmp_path / "a.json"), *flags]) == 0
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    verdict = vlcgui.check(with_swept(OFFICE, {"lamps.count": 6}))
    assert [row["lamps"] for row in rows] == ["2", "6"]
    assert (float(rows[1]["mean_lx"]), float(rows[1]["uniformity"])) == (
        verdict.mean_lx,
        verdict.uniformity,
    )
