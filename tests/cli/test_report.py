import json

import pytest
from PIL import Image

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.planning.assessment import Assessor

SIZE = {"width_m": 2, "depth_m": 2, "bounces": 0}
LOW = {"target_lx": 100, "target_uniformity": 0.2}


@pytest.fixture(autouse=True)
def rooms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    corridor = SIZE | {"width_m": 3, "depth_m": 0.3}  # its pictures are as flat as they get
    vlcgui.save_scenario(room([(1.5, 0.15)], room=corridor, lighting=LOW, name="Booth"), "lit.json")
    vlcgui.save_scenario(room(room=SIZE, name="Booth"), "dark.json")


@pytest.mark.slow
def test_two_rooms_go_into_one_report_with_the_verdicts_of_check(tmp_path, capsys):
    Image.new("RGB", (40, 20), "red").save("logo.jpg")
    command = "report lit.json dark.json --out . --json --logo logo.jpg --set project.date=2031"
    assert main(command.split()) == 1
    printed = json.loads(capsys.readouterr().out)["rooms"]
    assert printed == [vlcgui.check(name).to_dict() for name in ("lit.json", "dark.json")]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count('alt="Logo"') == 1
    for words in ("1 of 2 rooms passes", "2 · Booth (dark.json)", "<dd>2031</dd>"):
        assert words in page


def test_every_bad_file_is_named_before_any_work(tmp_path, capsys, monkeypatch):
    monkeypatch.delattr(Assessor, "final")
    (tmp_path / "torn.json").write_text("{")
    vlcgui.save_scenario(room(scheme="mine"), "odd.json")
    assert main(["report", "lit.json", "torn.json", "odd.json", "gone.json", "--out", "out"]) == 2
    named = [line.split(": ")[1] for line in capsys.readouterr().err.splitlines()]
    assert named == ["torn.json", "odd.json", "gone.json"]
    assert main(["check", "lit.json", "--out", "out", "--logo", "torn.json"]) == 2
    assert main(["check", "lit.json", "--logo", "logo.png"]) == 2
    assert "needs --out" in capsys.readouterr().err
    with pytest.raises(vlcgui.SchemeError, match=r"odd\.json"):
        vlcgui.report(["lit.json", "odd.json"], out="out")
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_damaged_logo_is_told_and_costs_no_report(tmp_path):
    damaged = vlcgui.load_scenario("dark.json").with_fields({"project.logo_base64": "AAAA"})
    with pytest.warns(UserWarning, match="the logo is damaged"):
        (verdict,) = vlcgui.report(damaged, out="out")
    assert not verdict.passed
    assert (tmp_path / "out" / "report.pdf").read_bytes().startswith(b"%PDF")
