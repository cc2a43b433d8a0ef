import ezdxf
import numpy as np
import pytest

import vlcgui
from tests.support.plans import LAMPS_M, ORIGIN_M, office, saved
from vlcgui.cli import main

AT = "--room-at=121000,-44000"


def imported(path, *flags):
    out = path.with_suffix(".json")
    code = main(["import", str(path), "--out", str(out), *flags])
    assert (code, out.exists()) in ((0, True), (2, False))
    return None if code else vlcgui.load_scenario(out)


def test_a_room_with_its_pillar_and_lamps_needs_the_drawing_no_more(tmp_path):
    scenario = imported(path := saved(office(), tmp_path), AT, "--lamp-layer", "e-lite")
    path.unlink()
    assert vlcgui.load_scenario(path.with_suffix(".json")) == scenario
    assert (scenario.room.width_m, scenario.room.depth_m, scenario.room.outline_m) == (8, 6, None)
    assert [(ap.x_m, ap.y_m) for ap in scenario.aps] == LAMPS_M
    (pillar,) = scenario.obstacles
    assert (pillar.x_m, pillar.y_m, pillar.radius_m) == pytest.approx((4, 3, 0.25), abs=0.002)
    assert pillar.height_m == scenario.room.height_m


def test_lamps_come_from_two_layers_and_wide_gaps_close_on_request(tmp_path, capsys):
    document = office(window_m=5.5)
    for line in document.blocks["Floor"].query("LINE[layer=='A-GLAZ']"):
        line.dxf.invisible = 1
    document.blocks["Floor"].add_circle((4, 1), 0.1, {"layer": "Spots"})
    flags = [AT, "--lamp-layer", "E-LITE", "--lamp-layer", "spots"]
    assert imported(path := saved(document, tmp_path), *flags) is None
    assert "--widest-gap 5.5" in capsys.readouterr().err
    assert len(imported(path, *flags, "--widest-gap", "5.5").aps) == 5


@pytest.mark.parametrize("says", ["", "m", "in"])
def test_a_missing_or_implausible_unit_is_never_guessed(tmp_path, capsys, says):
    path = saved(office(says=says), tmp_path)
    assert imported(path, AT) is None
    assert (
        "In millimetres it would be 14 × 6.6 m. Give its unit with --units"
        in capsys.readouterr().err
    )
    assert imported(path, AT, "--units", "mm").room.width_m == 8


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--room-at=0,0"], "no closed room around 0, 0"),
        ([AT, "--layer", "A-FURN"], "no closed room"),
        (["--layer", "Walls"], 'no layer "Walls"'),
        (["--sheet", "A"], "only for a list"),
    ],
)
def test_what_cannot_be_done_says_why(tmp_path, capsys, flags, message):
    assert imported(saved(office(), tmp_path), *flags) is None
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("unit", "unit_m"), [("mm", 0.001), ("in", 0.0254)])
def test_the_export_lies_over_the_architects_drawing_and_comes_back(tmp_path, unit, unit_m):
    at = "--room-at={},{}".format(*(np.add(ORIGIN_M, 1) / unit_m))
    scenario = imported(saved(office(unit_m, unit), tmp_path), at, "--lamp-layer", "E-LITE")
    zones = [{"id": "Büro 会议", "kind": "work", "outline_m": [[1, 1], [3, 1], [3, 2]]}]
    vlcgui.save_scenario(scenario.with_fields({"zones": zones}), tmp_path / "a.json")
    assert main(["export", str(tmp_path / "a.json"), "--out", str(tmp_path / "ours.dxf")]) == 0
    document = ezdxf.readfile(tmp_path / "ours.dxf")
    assert not document.audit().has_errors
    model = document.modelspace()
    lamps = [each.dxf.insert.vec2 for each in model.query("INSERT[layer=='VLC-LAMPS']")]
    assert np.array(lamps) * unit_m == pytest.approx(np.add(LAMPS_M, ORIGIN_M), abs=0.001)
    assert {each.dxf.text for each in model.query("TEXT")} == {"A1", "A2", "A3", "A4", "Büro 会议"}
    again = imported(tmp_path / "ours.dxf", at, "--lamp-layer", "VLC-LAMPS")
    assert (again.room, again.aps) == (scenario.room, scenario.aps)
    assert again.obstacles[0].radius_m == pytest.approx(0.25, abs=0.002)


def test_a_list_in_the_drawings_coordinates_lands_in_its_room(tmp_path):
    imported(saved(office(), tmp_path), AT)
    (tmp_path / "lamps.csv").write_text("X [mm];Y [mm]\n122000;-43500")
    (ap,) = imported(tmp_path / "lamps.csv", "--into", str(tmp_path / "plan.json")).aps
    assert (ap.x_m, ap.y_m) == (2, 1.5)
