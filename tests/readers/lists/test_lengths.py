"""Heights and units are read as a person would, or questioned."""

import openpyxl
import pytest

from tests.support.rooms import room
from vlcgui import ScenarioError
from vlcgui.readers.lists.table import Choices
from vlcgui.scenario.editing.importing.device_list import import_devices


def imported(folder, text, unit=""):
    (folder / "list.csv").write_text(text, encoding="utf-8")
    scenario, notes = import_devices(folder / "list.csv", room(), Choices(unit=unit))
    return [(ap.x_m, ap.y_m, ap.z_m) for ap in scenario.aps], " ".join(notes)


@pytest.mark.parametrize(
    ("cell", "inches"),
    [
        ("5' - 6\"", 66),
        ("5'6", 66),
        ("5′ 6½″", 66.5),
        ("5’-6 3/4”", 66.75),
        ("5' - 1/2\"", 60.5),
        ("5 ft 6 in", 66),
        ("5'-6\" A.F.F.", 66),
        ("5.5'", 66),
        ("66''", 66),
        ("1'524 mm", 60),
    ],
)
def test_feet_and_inches(tmp_path, cell, inches):
    (lamp,), _ = imported(tmp_path, f"name;x;y\nA;{cell};1 m")
    assert lamp[0] == pytest.approx(inches * 0.0254)


@pytest.mark.parametrize("cell", ["5' 14\"", "5' 6\" 3", "5' 1/0\"", "'"])
def test_what_only_looks_like_feet_is_refused(tmp_path, cell):
    with pytest.raises(ScenarioError, match="must be a number"):
        imported(tmp_path, f"name;x;y\nA;{cell};1")


@pytest.mark.parametrize(
    ("text", "unit", "lamp", "words"),
    [
        ("x,y,z\n1500,1000,2.8", "mm", (1.5, 1, 2.8), "read in metres"),
        ("x,y,z\n1500,1000,280", "mm", (1.5, 1, 2.8), "read in centimetres"),
        ("x,y,z\n1500,1000,1.2", "mm", (1.5, 1, 1.2), "read in metres"),
        ("x,y,z\n1.5,1,2800", "", (1.5, 1, 2.8), "read in millimetres"),
        ("x (ft),y,z\n5,10,9", "", (1.524, 3.048, 2.7432), "read in feet"),
        ("x (ft),y (ft),z\n5,10,108", "", (1.524, 3.048, 2.7432), "read in inches"),
        ("x (ft),y (ft),z\n5,10,2.8", "", (1.524, 3.048, 2.8), ""),
        ("x,y,z\n5' 0,10,9", "", (1.524, 3.048, 2.7432), "read in feet"),
        ("x (mm),y (mm),height\n1500,1000,200", "", (1.5, 1, 2.5), "the fitting's own"),
        ("x,y,z\n1500,1000,0", "mm", (1.5, 1, 2.5), "about 0 in every row"),
        ("type,x,y,z\nAP,1,1,1e-9\nAP,2,2,3", "", (1, 1, 2.5), "about 0 in row 2"),
        ("x,y,elevation\n1,1,3\n1,1,6", "", (1, 1, 3), "several floors"),
        ("x,y,z,tilt\n1,1,0,180", "", (1, 1, 0), "no higher than the devices"),
        ("x,y,z (m)\n1,1,0.28", "", (1, 1, 0.28), "no higher than the devices"),
    ],
)
def test_bare_lengths_and_heights(tmp_path, text, unit, lamp, words):
    lamps, notes = imported(tmp_path, text, unit)
    assert lamps[0] == pytest.approx(lamp)
    assert words in notes


def workbook(folder, value, number_format):
    book = openpyxl.Workbook()
    book.active.append(["x", "y (m)"])
    book.active.append([value, 1])
    book.active["A2"].number_format = number_format
    book.save(folder / "list.xlsx")
    return folder / "list.xlsx"


@pytest.mark.parametrize(
    ("value", "number_format"),
    [
        (5, '0.0 "ft"'),
        (60, '0\\"'),
        (5, "0.00\\'"),
        (1524, "#,##0\\ \\m\\m;[Red]-0"),
        (1524, '0.000,"m"'),
        (152.4, 'General" cm"_)'),
        (1.524, '[Blue]0.00 "approx"'),
    ],
)
def test_a_unit_in_the_cells_format(tmp_path, value, number_format):
    scenario, _ = import_devices(workbook(tmp_path, value, number_format), room())
    assert scenario.aps[0].x_m == pytest.approx(1.524)


@pytest.mark.parametrize("number_format", ['0 "yd"', "0\\' 00\\\""])
def test_a_format_that_cannot_be_followed_is_refused(tmp_path, number_format):
    with pytest.raises(ScenarioError, match="must be a number"):
        import_devices(workbook(tmp_path, 5, number_format), room())


def test_a_row_that_is_struck_out_is_left_out_with_a_note(tmp_path):
    book = openpyxl.Workbook()
    for row in (["x", "y"], [1, 1], [2, 2]):
        book.active.append(row)
    for cell in book.active[2]:
        cell.font = openpyxl.styles.Font(strike=True)
    book.save(tmp_path / "list.xlsx")
    scenario, notes = import_devices(tmp_path / "list.xlsx", room())
    assert [ap.x_m for ap in scenario.aps] == [2]
    assert "struck out was left out: row 2" in notes[0]
