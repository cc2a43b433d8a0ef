"""What edits, imports and exports do to paths and to WiFi radios."""

import ezdxf
import openpyxl
import pytest

from tests.support.rooms import room
from vlcgui import load_scenario, save_scenario
from vlcgui.cli import main
from vlcgui.export.device_lists import write_devices
from vlcgui.export.dxf import write_dxf
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.shapes import path_shapes

# 4 m at 2 m/s, a rest of 3 s, and 3 m at 0.5 m/s.
PATH = ((2, 5, 1), (5, 5, 1), (11, 5, 4))
WALK = room([(3, 3)], [{"x_m": 1, "y_m": 1, "path": PATH}], radios=[{"x_m": 14, "y_m": 2}])
WALKER = WALK.ues[0]


def path_of(scenario):
    return scenario.ues[0].path


def test_legs_keep_their_speeds_and_rests_their_times():
    moved = edits.place(WALK, {("ues", "U1"): (3, 1)})
    assert path_of(moved) == ((1, 5, 1), (4, 5, 1), (10, 5, 4))
    pulled = path_shapes.with_point_at(WALK, WALKER, 1, (1, 4))
    assert path_of(pulled) == ((1.5, 1, 4), (4.5, 1, 4), (12.5, 5, 4))
    assert pulled.run.slots == 12_500
    assert path_of(path_shapes.with_speed(WALK, WALKER, 1)) == ((4, 5, 1), (7, 5, 1), (10, 5, 4))
    assert path_of(edits.update(WALK, {("ues", "U1"): {"z_m": 1}})) == PATH


def test_a_point_is_removed_with_its_rest_or_added_on_the_way():
    assert path_of(path_shapes.with_point_toggled(WALK, WALKER, (5, 1.05), 0.1)) == ((10, 5, 4),)
    added = path_shapes.with_point_toggled(WALK, WALKER, (2, 1.05), 0.1)
    assert path_of(added) == ((0.5, 2, 1), *PATH)


def test_a_room_that_shrinks_pushes_paths_and_radios_along():
    narrow = edits.set_fields(WALK, {"room.width_m": 3, "room.depth_m": 1})
    assert path_of(narrow) == ((1, 3, 1), (4, 3, 1))
    assert (narrow.radios[0].x_m, narrow.radios[0].y_m) == (3, 1)


def test_a_copy_walks_beside_its_original_unless_something_is_in_the_way():
    assert path_shapes.path_of_a_copy(WALK, WALKER, (2, 2)) == ((2, 6, 2), (5, 6, 2), (11, 6, 5))
    blocked = WALK.with_fields({"obstacles": [{"x_m": 6, "y_m": 4}]})
    assert [point[1:] for point in path_shapes.path_of_a_copy(blocked, WALKER, (2, 2))] == [
        point[1:] for point in PATH
    ]


def test_radios_are_exported_and_outlast_the_import_of_a_smaller_room(tmp_path):
    write_dxf(tmp_path / "walk.dxf", WALK)
    (symbol,) = ezdxf.readfile(tmp_path / "walk.dxf").query('LWPOLYLINE[layer=="VLC-WIFI"]')
    assert symbol.get_points("xy")[0] == pytest.approx((14, 2), abs=0.2)
    write_dxf(tmp_path / "small.dxf", room([], room__width_m=6, room__depth_m=4))
    save_scenario(WALK.with_fields({"link.steering": "radio_only"}), tmp_path / "walk.json")
    plan, base, out = (str(tmp_path / name) for name in ("small.dxf", "walk.json", "out.json"))
    assert main(["import", plan, "--into", base, "--out", out]) == 0
    (radio,) = load_scenario(out).radios
    assert (radio.x_m, radio.y_m) == pytest.approx((6, 2), abs=0.05)


def test_a_list_of_devices_has_only_what_fits_a_cell(tmp_path):
    write_devices(tmp_path / "a.xlsx", WALK.with_fields({"ues.0.traffic": {"kind": "full"}}))
    header = [cell.value for cell in openpyxl.load_workbook(tmp_path / "a.xlsx").active[1]]
    assert not {"path", "traffic"} & set(header)
