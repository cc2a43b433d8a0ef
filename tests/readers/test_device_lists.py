import openpyxl
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.export.device_lists import write_devices
from vlcgui.scenario.editing.list_import import import_devices

CLEAN = "type,id,x,y,z,power\nAP,Küche,1.875,2.5,2.4,20\nUE,U1,3,12.25,,\n"
EXPECTED = room([{"id": "Küche", "x_m": 1.875, "y_m": 2.5, "z_m": 2.4}], [(3, 12.25)])


def imported(tmp_path, content):
    (tmp_path / "list.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return import_devices(tmp_path / "list.csv", room())


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=,\nLamps, floor 2\n\n" + CLEAN.replace("\n", "\n,,,,,\n").replace("AP", " ap "),
        "Type;Name;X (mm);Y [cm];Height in m;Power (mW)\n"
        "Lamp;Küche;1.875;250;2,4;20 000\nue;U1;3000;1225;0,85;0",
        'TYPE,ID,X_M,Y_M,Z_M\nAP,Küche,"1,875",2.5 m,240 cm\nUE,U1,3,1.225E+01',
    ],
    ids=["clean", "German", "Unicode text", "title", "units", "mixed"],
)
def test_a_list_as_people_save_it(tmp_path, content):
    assert imported(tmp_path, content) == (EXPECTED, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2", "no header row"),
        ("type,x,y\n", "no AP or UE"),
        ("type,x (mm),y\nAP,1.875,2", 'row 2: x (mm): "1.875" may mean a decimal or thousands'),
        ("type,x,y\n\nAP,1,5,2,5", "row 3: has more cells than the header"),
        ("type,x,y\nsofa,1,2", 'row 2: the type must be AP or UE, not "sofa"'),
        ("type,x,y\nAP,1,1.2.3", "row 2: y must be a number"),
        ("type,x,y\nAP,1,", "row 2, y_m: is missing"),
        ("type,x,y\nAP,-1,1", "row 2, x_m (A1): must be inside the room"),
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
    assert "22 × 15 × 3 m" in notes[1]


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
