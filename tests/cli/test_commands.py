import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import room
from vlcgui.cli import main

ORIGIN = ["vlcgui_version", "seed", "plugins"]
SHORT = ["--set", "run.snapshots=2", "--set", "run.slots=3"]


def test_run_prints_the_contracts_json_and_the_apis_numbers(capsys):
    assert main(["run", "paper-circle", "--json", *SHORT]) == 0
    printed = json.loads(capsys.readouterr().out)
    scenario = vlcgui.load_scenario("paper-circle").with_fields(
        {"run.snapshots": 2, "run.slots": 3}
    )
    assert list(printed) == ["schemes", "seconds", *ORIGIN]
    assert list(printed["schemes"]) == ["greedy", "mwm", "ufr", "fr2"]
    assert printed["schemes"] == vlcgui.run(scenario).to_dict()["schemes"]


def test_the_table_says_how_idle_aps_behaved(capsys):
    main(["run", "paper-grid", "--scheme", "ufr", "--set", "link.idle_aps=silent", *SHORT])
    printed = capsys.readouterr().out
    assert "idle APs silent" in printed
    assert "\nufr " in printed
    assert "greedy" not in printed


def test_channel_lists_only_the_listed_ues(tmp_path, capsys):
    vlcgui.save_scenario(room([(1, 1), (9, 9)], [(1, 2)], random_ues=3), tmp_path / "a.json")
    assert main(["channel", str(tmp_path / "a.json"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed) == ["los", "reflected", "illuminance_lx", *ORIGIN]
    assert [[gain > 0 for gain in row] for row in printed["los"]] == [[True, False]]
    main(["channel", str(tmp_path / "a.json")])
    assert f"{printed['los'][0][0]:.4e}" in capsys.readouterr().out


@pytest.mark.slow
def test_out_writes_tables_and_figures_with_text_kept_as_text(tmp_path, capsys):
    main(["run", "paper-grid", "--json", "--out", str(tmp_path), "--set", "name==1+$x^$", *SHORT])
    mean = json.loads(capsys.readouterr().out)["schemes"]["greedy"]["mean_throughput_mbps"]
    row = next(csv.DictReader((tmp_path / "summary.csv").read_text().splitlines()))
    assert (float(row["mean_throughput_mbps"]), row["scenario"]) == (mean, "'=1+$x^$")
    assert (tmp_path / "rate_cdf.pdf").read_bytes().startswith(b"%PDF")
    again = vlcgui.run(tmp_path / "results.scenario.json", "greedy")
    assert again.schemes["greedy"].mean_throughput_mbps == mean


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "nowhere.json"], "nowhere.json: no such file or preset"),
        (["run", "."], "cannot be read"),
        (["run", "paper-grid", "--scheme", "best"], "allowed are greedy"),
        (["run", "paper-grid", "--set", "oops"], "must be FIELD=VALUE"),
        (["run", "paper-grid", "--out", __file__], "cannot be used as a folder"),
        (
            ["channel", "paper-grid", "--set", "receiver.half_fov_deg=120"],
            "paper-grid with --set: receiver.half_fov_deg: must be from 0.1 to 90, not 120",
        ),
    ],
)
def test_bad_input_exits_with_2(arguments, message, capsys):
    assert main(arguments) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert message in printed.err


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("workers", ["1", "2"])
@pytest.mark.slow
def test_a_long_run_shows_progress_and_stops_at_ctrl_c(workers):
    command = [*MAIN, "run", "paper-grid", "--json", "--set", "run.snapshots=1000000"]
    with subprocess.Popen(
        [*command, "--workers", workers],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            assert any("of 50,000,000 slots" in line for line in process.stderr)
            os.killpg(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    said = [line for line in err.splitlines() if "of 50,000,000 slots" not in line]
    assert (process.returncode, out, said) == (130, "", ["vlcgui: interrupted"])


@pytest.mark.slow
def test_the_engine_imports_no_qt():
    script = "import sys, vlcgui; vlcgui.channel('paper-grid'); sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(MAIN[1]).parent).returncode == 0


def test_a_channel_without_rows_says_why(capsys):
    found = vlcgui.channel("paper-grid")
    assert found.los.shape == (0, 16)
    assert "lists no UEs" in found.notes[0]
    assert vlcgui.channel("paper-grid", [(1, 1)]).notes == ()
    assert main(["channel", "paper-grid"]) == 0
    assert capsys.readouterr().err.count("lists no UEs") == 1
