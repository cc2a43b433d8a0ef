"""Folders that cannot be written, kills, odd names and legacy code pages."""

import os
import signal
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pytest

import vlcgui
from tests.support.mishaps import IS_WINDOWS, interrupted, run_in_a_read_only_folder
from tests.support.program import MAIN
from tests.support.rooms import dense_room, room
from vlcgui.cli import main
from vlcgui.export.device_lists import write_devices
from vlcgui.export.paper.report import REPORT_FILES
from vlcgui.export.run_folder import RUN_FILES
from vlcgui.export.sweep_folder import SWEEP_FILES

pytestmark = pytest.mark.slow
ENDLESS = "paper-grid --set run.slots=100000000"


@pytest.mark.parametrize(
    "command",
    [
        f"run {ENDLESS} --out .",
        f"sweep {ENDLESS} --vary run.seed=1,2 --out .",
        "reproduce --out new",
        "import a.csv --out a.json",
        "check paper-grid --out .",
        "plan paper-grid --out a.json",
    ],
)
def test_a_read_only_folder_is_found_first_and_left_as_it_was(tmp_path, command):
    (tmp_path / "a.csv").write_bytes(b"type,x,y\nAP,1,1")
    (tmp_path / "a.json").write_text("kept")
    done = run_in_a_read_only_folder(tmp_path, command.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert "denied" in done.stderr
    assert {path.name: path.stat().st_size for path in tmp_path.iterdir()} == {
        "a.csv": 15,
        "a.json": 4,
    }


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"run {ENDLESS}", RUN_FILES[-1]),
        (f"sweep {ENDLESS} --vary run.seed=1", SWEEP_FILES[-1]),
        ("reproduce", REPORT_FILES[-1]),
    ],
)
def test_one_file_that_cannot_be_replaced_is_found_first(tmp_path, capsys, command, name):
    (tmp_path / name).mkdir()
    assert main([*command.split(), "--out", str(tmp_path)]) == 2
    assert f"{name}: cannot be written" in capsys.readouterr().err


def test_a_kill_in_mid_save_leaves_the_old_file_and_the_next_save_tidies_up(tmp_path):
    old, path = room([(1, 1)]), tmp_path / "work" / "a.json"
    path.parent.mkdir()
    vlcgui.save_scenario(old, tmp_path / "a.json")
    (tmp_path / "a.json").rename(path)
    script = """
import os, signal, sys, vlcgui
def die(descriptor):
    os.ftruncate(descriptor, 1000)  # as far as the disk had got
    os.kill(os.getpid(), signal.SIGTERM)
os.fsync = die
vlcgui.save_scenario(vlcgui.load_scenario("dense-office"), sys.argv[1])
"""
    assert abs(subprocess.call([sys.executable, "-c", script, path])) == signal.SIGTERM
    assert [draft.stat().st_size for draft in path.parent.glob(".*.tmp")] == [1000]
    assert vlcgui.load_scenario(path) == old
    vlcgui.save_scenario(old, path)
    assert list(path.parent.iterdir()) == [path]


def test_every_accepted_name_gives_well_formed_xml(tmp_path):
    names = ["a\uffff", "a\ufffe", "<!-- & -->", "_x0041_", "]]>"]
    devices = [{"id": name, "x_m": 3 + n, "y_m": 3} for n, name in enumerate(names)]
    scenario = room(devices, devices, name="\x00\x1b\uffff")
    source = tmp_path / ("&\uffff.json" if IS_WINDOWS else "\x01\uffff.json")
    out = tmp_path / "out"
    vlcgui.save_scenario(scenario, source)
    assert main(["run", str(source), "--out", str(out)]) == 0
    assert {path.name for path in out.iterdir()} == set(RUN_FILES)
    assert main(["sweep", str(source), "--against", "paper-example", "--out", str(out)]) == 0
    assert {path.name for path in out.iterdir()} == {*RUN_FILES, *SWEEP_FILES, "sweep.journal"}
    for path in [*out.glob("*.svg"), out / "graph.graphml"]:
        ElementTree.parse(path)
    write_devices(tmp_path / "a.xlsx", scenario)
    with zipfile.ZipFile(tmp_path / "a.xlsx") as book:
        for part in book.namelist():
            ElementTree.fromstring(book.read(part))
    assert main(["import", str(tmp_path / "a.xlsx"), "--out", str(tmp_path / "b.json")]) == 0
    assert vlcgui.load_scenario(tmp_path / "b.json").ap_ids == tuple(names)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_legacy_code_page_gets_words_in_straight_columns(encoding):
    command = [*MAIN, "run", "paper-example", "--set", "name=房"]
    printed = subprocess.check_output(
        command, env=os.environ | {"PYTHONIOENCODING": encoding}
    ).decode(encoding)
    assert "?" not in printed
    assert printed.startswith("\\u623f")
    assert "Delta" in printed.splitlines()[3]
    assert len({len(line) for line in printed.splitlines()[3:8]}) == 1


@pytest.mark.parametrize("command", ["run", "channel"])
def test_one_long_block_of_the_channel_shows_progress_and_stops(tmp_path, command):
    pillars = [
        {"x_m": 0.7 * (n % 20) + 0.5, "y_m": 0.7 * (n // 20) + 0.5, "kind": "person"}
        for n in range(400)
    ]
    ues = [{"x_m": n / 400, "y_m": 0.1, "tilt_deg": 60} for n in range(5000)]
    vlcgui.save_scenario(dense_room(30, 0, ues, obstacles=pillars), tmp_path / "a.json")
    arguments = [command, tmp_path / "a.json"]
    status, said = interrupted(arguments, lambda line: "eflected light" in line, tmp_path)
    assert "interrupted" in said
    assert status == 130


def test_ctrl_c_ends_even_a_plug_in_that_ignores_it(tmp_path):
    (tmp_path / "deaf.py").write_text("""
import contextlib, time
def deaf(slot):
    while True:
        with contextlib.suppress(BaseException):
            print("in", flush=True)
            time.sleep(99)
""")
    arguments = ["run", "paper-example", "--plugin", tmp_path / "deaf.py"]
    status, said = interrupted(arguments, lambda line: line == "in\n", tmp_path)
    assert "interrupted" in said
    assert status == 130
