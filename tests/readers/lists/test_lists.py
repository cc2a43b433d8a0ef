import contextlib
import random

import openpyxl
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.export.device_lists import write_devices
from vlcgui.readers.lists.table import Choices
from vlcgui.scenario.editing.importing.device_list import import_devices

CLEAN = "type,id,x,y,z,power\nAP,Küche,1.875,2.5,2.4,20\nUE,U1,3,12.25,,\n"
EXPECTED = room([{"id": "Küche", "x_m": 1.875, "y_m": 2.5, "z_m": 2.4}], [(3, 12.25)])


def imported(tmp_path, content, **choices):
    (tmp_path / "list.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return import_devices(tmp_path / "list.csv", room(), Choices(**choices))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=,\nLamps, floor 2\n\n" + CLEAN.replace("\n", "\n,,,,,\n").replace("AP", " ap "),
        "Type;Name;X (mm);Y [cm];Height in m;Power (mW)\n"
        "Lamp;Küche;1.875;250;2,4;20 000\nue;U1;3000;1225;0,85;0",
        'TYPE,ID,X_M,Y_M,Z_M,POWER\nAP,Küche,"1,875",2.5 m,240 cm,20\nUE,U1,3,1.225E+01',
    ],
    ids=["clean", "German", "Unicode text", "title", "units", "mixed"],
)
def test_a_list_as_people_save_it(tmp_path, content):
    assert imported(tmp_path, content) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2", "no column is known as x or y: the columns are a and b"),
        ("", "the list is empty"),
        ("type,x,y\n", "no AP or UE"),
        ("type,x (mm),y\nAP,1.875,2", 'row 2: x (mm): "1.875" may mean a decimal or thousands'),
        ("type,x,y\n\nAP,1,5,2,5", "row 3: has more cells than the header"),
        ("type,x,y\nAP,1,1\nsofa,1,2", 'row 3: the type must be AP or UE, not "sofa"'),
        ("type,x,y\nAP,1,1.2.3", "row 2: y must be a number"),
        ("type,x,y\nAP,1,", "row 2, y_m: is missing"),
        ("x,height\n1,2", "no column is known as y"),
        ("x,y\n1500,2000\n4500,2000", "--units mm"),
        ("type,x,y,power (dBm)\nAP,1,1,3", "must be one of w, mw"),
        ("type,x,y,X (cm)\nAP,1,1,3", "are the same column"),
        ("type,id,x,y\nAP,a,1,1\nAP,a,2,2", "row 3, id: must be unique; row 2"),
    ],
)
def test_what_is_wrong_or_ambiguous_names_the_row_and_the_cause(tmp_path, content, message):
    with pytest.raises(vlcgui.ScenarioError) as error:
        imported(tmp_path, content)
    assert message in str(error.value)


def test_a_grown_room_and_unused_columns_are_reported(tmp_path):
    scenario, notes = imported(tmp_path, "type,x,y,powr\nAP,21.5,1,9")
    assert scenario.room.width_m == 22
    assert "powr" in notes[0]
    assert "22 × 15 × 3 m" in notes[-1]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_export_then_import_is_the_identity(tmp_path, suffix):
    lamp = {"id": "=1+1", "x_m": 1.875, "y_m": 2, "power_w": 14.125, "tilt_deg": 10, "band": 1}
    scenario = room([lamp], [{"id": "会议室", "x_m": 1, "y_m": 1, "z_m": 1.2}])
    write_devices(tmp_path / f"a.{suffix}", scenario)
    assert main(["import", str(tmp_path / f"a.{suffix}"), "--out", str(tmp_path / "a.json")]) == 0
    again = vlcgui.load_scenario(tmp_path / "a.json")
    assert (again.aps, again.ues) == (scenario.aps, scenario.ues)


def test_a_formula_without_a_value_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in (["type", "x", "y", "power"], ["AP", 1, 2, "=3*3"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(vlcgui.ScenarioError, match="row 2: power must be a number"):
        import_devices(tmp_path / "a.xlsx", room())


def places(scenario):
    return [(ap.x_m, ap.y_m, ap.z_m) for ap in scenario.aps]


def workbook(tmp_path, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


@pytest.mark.parametrize(
    "header",
    [
        "X position [m];Y position [m];Mounting height [m]",
        "Pos X;Pos Y;Pos Z",
        "PosX;PosY;MH",
        "X-Koordinate;Y-Koordinate;Montagehöhe",
        "Position X (m);Position Y (m);Lichtpunkthöhe (m)",
        "Coordonnée X;Coordonnée Y;Hauteur de montage",
        "Posición X / m;Posición Y / m;Altura de montaje / m",
    ],
)
def test_a_schedule_in_four_languages_with_no_type_and_a_total(tmp_path, header):
    found = imported(
        tmp_path, f"Product;{header}\nPanel;1,5;2,5;2,8\nPanel;4,5;2,5;2,8\nTotal;6;5;"
    )
    assert places(found.scenario) == [(1.5, 2.5, 2.8), (4.5, 2.5, 2.8)]
    for told in ("not used: Product", "passed over: row 4", "taken as lamps", "20 W was assumed"):
        assert told in " ".join(found.notes)


@pytest.mark.parametrize("content", ["x;y;Height\n1;2;0,08", "x;y;Width;Height\n1;2;0,6;1,2"])
def test_a_fittings_own_height_is_no_position(tmp_path, content):
    found = imported(tmp_path, content)
    assert places(found.scenario) == [(1, 2, 2.5)]
    assert "the fitting's own" in " ".join(found.notes)


@pytest.mark.parametrize("cell", ["3.400", "3,400", "3 400", "3400", "3.400 lm", "3,4 klm"])
def test_no_luminaire_gives_three_lumens(tmp_path, cell):
    assert imported(tmp_path, f"x;y;Flux\n1;2;{cell}").scenario.aps[0].luminous_flux_lm == 3400


@pytest.mark.parametrize("origin_m", [(-7, -3), (612_345, 5_432_100)])
def test_a_cad_origin_shifts_the_layout_and_says_so(tmp_path, origin_m):
    x, y = origin_m
    found = imported(tmp_path, f"x,y\n{x},{y}\n{x + 3},{y + 2}")
    assert places(found.scenario) == [(6, 6.5, 2.5), (9, 8.5, 2.5)]
    assert "shifted" in " ".join(found.notes)


def test_merged_cells_and_a_sheet_for_each_kind(tmp_path):
    lamps = [["Type", "X", "Y", "Z"], ["Downlight", 1, 2, 2.8], [None, 3, 2]]
    sheets = {"Cover": [["Project"], ["A", 1, 2]], "Leuchten": lamps, "Users": [["X", "Y"], [5, 6]]}
    scenario, notes = import_devices(workbook(tmp_path, ["D2:D3"], **sheets), room())
    assert places(scenario) == [(1, 2, 2.8), (3, 2, 2.8)]
    assert [(ue.x_m, ue.y_m) for ue in scenario.ues] == [(5, 6)]
    assert "Cover" in " ".join(notes)


def test_two_floors_are_not_piled_on_each_other(tmp_path):
    path = workbook(tmp_path, Ground=[["x", "y"], [1, 2]], First=[["x", "y"], [3, 4]])
    with pytest.raises(vlcgui.ScenarioError, match="--sheet"):
        import_devices(path, room())
    assert places(import_devices(path, room(), Choices(sheet="First")).scenario) == [(3, 4, 2.5)]


def test_flags_say_which_column_is_which(tmp_path):
    (tmp_path / "a.csv").write_text("Across;Along;Up\n1500;2000;2800\n4500;2000;2800")
    flags = ["--column", "x=across", "--column", "y=2", "--column", "z=Up", "--units", "mm"]
    assert main(["import", str(tmp_path / "a.csv"), "--out", str(tmp_path / "a.json"), *flags]) == 0
    assert places(vlcgui.load_scenario(tmp_path / "a.json")) == [(1.5, 2, 2.8), (4.5, 2, 2.8)]


@pytest.mark.slow
def test_whatever_stands_in_a_list_it_is_read_or_refused(tmp_path):
    words = ["type", "x", "Y [mm]", "Height", "flux", "id", "band", "locked", "tilt", "power", "z"]
    words += [
        "AP",
        "UE",
        "Total",
        "",
        "1",
        "-2,5",
        "1.875",
        "1e308",
        "1e999",
        "nan",
        "3 m",
        "²",
        '"',
    ]
    words += ["1.", ".5", "'=1", "1,2.3", "0", "[mm]", "٣", "1e-999", "9" * 400, "1.e5", "1 .5"]
    chance, read = random.Random(16), 0
    for _ in range(500):
        width = chance.randint(0, 3)
        rows = [["x", "y", *chance.choices(words[:11], k=width)]]
        for _ in range(chance.randint(1, 3)):
            rows.append(chance.choices(words[11:], k=width + 2))
            rows[-1][:2] = chance.choice([rows[-1][:2], ["1", "2"]])
        with contextlib.suppress(vlcgui.ScenarioError):
            imported(tmp_path, "\n".join(map(";".join, rows)))
            read += 1
    assert 30 < read < 470
