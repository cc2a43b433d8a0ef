"""Sizes, electrical watts and prices in lists and in drawings."""

import ezdxf
import pytest

import vlcgui
from tests.support.luminaires import ies_text
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.export.device_lists import write_devices
from vlcgui.export.dxf import write_dxf
from vlcgui.scenario.editing.importing.device_list import import_devices
from vlcgui.scenario.lamps.output import input_w_of


@pytest.fixture
def panel(tmp_path):
    (tmp_path / "panel.ies").write_text(ies_text(nadir_cd=500), encoding="utf-8")
    return str(tmp_path / "panel.ies")


@pytest.fixture
def office(panel):
    own = {"size_m": (1.125, 0.3), "input_w": 28.125, "price": 1249.5, "azimuth_deg": 30}
    lamps = [own, {"photometry": panel, "size_m": (0.3, 1.2)}, {"photometry": panel}, {"price": 0}]
    return room([{"x_m": 2 + 3 * n, "y_m": 4, **each} for n, each in enumerate(lamps)], [(1, 1)])


def read(tmp_path, text):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    scenario, notes = import_devices(tmp_path / "list.csv", room([]))
    return scenario, " ".join(notes)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_list_comes_back_as_it_was(tmp_path, office, suffix):
    write_devices(tmp_path / f"list.{suffix}", office)
    assert import_devices(tmp_path / f"list.{suffix}", office).scenario == office


def test_a_drawing_comes_back_with_sizes_watts_and_prices(tmp_path, office):
    write_dxf(tmp_path / "a.dxf", office)
    flags = ["--lamp-layer", "VLC-LAMPS", "--out", str(tmp_path / "a.json")]
    assert main(["import", str(tmp_path / "a.dxf"), *flags]) == 0
    again = vlcgui.load_scenario(tmp_path / "a.json")
    first, second = (
        [(ap.x_m, ap.size_m, input_w_of(each, ap), ap.price, ap.azimuth_deg) for ap in each.aps]
        for each in (office, again)
    )
    assert first == second
    outlines = ezdxf.readfile(tmp_path / "a.dxf").query('*[layer=="VLC-LAMP-OUTLINES"]')
    assert len(outlines) == 3
    corners = {(round(x, 6), round(y, 6)) for x, y in outlines[1].vertices()}
    assert corners == {(x, y) for x in (4.85, 5.15) for y in (3.4, 4.6)}


@pytest.mark.parametrize("heading", ["Watts", "Load (W)", "Anschlussleistung", "Input power [W]"])
def test_a_schedules_watts_are_electrical(tmp_path, heading):
    scenario, notes = read(tmp_path, f"x,y,{heading}\n1,2,36")
    assert (scenario.aps[0].input_w, scenario.aps[0].power_w) == (36, 20)
    assert ("taken as electrical" in notes) == heading.startswith(("Watts", "Load"))


@pytest.mark.parametrize(("heading", "is_doubted"), [("Power (W)", True), ("Optical power", False)])
def test_power_stays_optical_with_a_doubt(tmp_path, heading, is_doubted):
    scenario, notes = read(tmp_path, f"type,x,y,{heading}\nLuminaire,1,2,36")
    assert (scenario.aps[0].input_w, scenario.aps[0].power_w) == (None, 36)
    assert ("usually electrical" in notes) == is_doubted


def test_prices_as_people_write_them(tmp_path):
    cells = ["€ 120", "1.249,50 €", "80,-", "EUR 7,5", "9 eur", "on request", "-5", ""]
    scenario, notes = read(tmp_path, "x;y;Preis\n" + "\n".join(f"1;2;{cell}" for cell in cells))
    assert [ap.price for ap in scenario.aps] == [120, 1249.5, 80, 7.5, 9, None, None, None]
    assert "no plain number in row 7" in notes
    assert "price in row 8 is not possible" in notes


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Load (kg);Price (SEK)", "3;100"),
        ("Watts;Load", "30;31"),
        ("Watts;Price", "2 x 18;n/a"),
        ("size c0;size c90", "600;600"),
        ("size c0;Cost", "0.6;-1"),
    ],
)
def test_no_such_column_keeps_a_list_from_being_read(tmp_path, headings, cells):
    rows = ["type;x [mm];y", "AP;1.875;2,5", "UE;3000;1"]
    plain, _ = read(tmp_path, "\n".join(rows))
    more = [f"{row};{extra}" for row, extra in zip(rows, (headings, cells, cells), strict=True)]
    assert read(tmp_path, "\n".join(more))[0] == plain


def test_a_file_that_a_list_names_gives_its_size(tmp_path, panel):
    scenario, notes = read(tmp_path, "x,y,photometry,flux\n1,2,panel.ies,4000")
    assert (scenario.aps[0].size_m, scenario.aps[0].luminous_flux_lm) == ((0.3, 1.2), 4000)
    assert "size of A1" in notes


def test_the_command_fits_all_lamps_with_a_luminaire(tmp_path, panel, capsys):
    (tmp_path / "a.csv").write_text("x,y,flux,watts\n1,2,9000,70\n3,2,9000,70", encoding="utf-8")
    write_dxf(tmp_path / "a.dxf", room([]))
    for source, count in (("a.csv", 2), ("a.dxf", 1)):
        flags = ["--luminaire", panel, "--out", str(tmp_path / "a.json")]
        assert main(["import", str(tmp_path / source), *flags]) == 0
        lamps = vlcgui.load_scenario(tmp_path / "a.json").aps
        found = [(ap.size_m, ap.luminous_flux_lm, ap.input_w, ap.power_w) for ap in lamps]
        assert found == [((0.3, 1.2), None, None, 5.2)] * count
        assert "is now 5.2 W, not 20 W" in capsys.readouterr().err
