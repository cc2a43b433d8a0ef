import csv
import json
import subprocess
import time
import tracemalloc

import pytest
from scipy import stats

import vlcgui
from tests.support.program import MAIN
from tests.support.rooms import dense_room
from vlcgui.cli import main
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies import runs
from vlcgui.studies.sweeps import parse_values, plan_sweep

SHORT = ["--set", "run.snapshots=4", "--set", "run.slots=3", "--workers", "1"]
FOVS = ["--vary", "receiver.half_fov_deg=55,60"]


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def points_in(folder):
    return json.loads((folder / "sweep.json").read_text())["points"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("55, 57.5", [55, 57.5]),
        ("57,5; 60", [57.5, 60]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("exact,null", ["exact", None]),
    ],
)
def test_values(text, values):
    assert parse_values(f"a.b={text}") == ("a.b", values)


@pytest.mark.slow
def test_two_fields_give_the_single_runs_and_students_paired_interval(tmp_path):
    varied = [*FOVS, "--vary", "aps.power_w=5,20"]
    assert main(["sweep", "paper-grid", *varied, *SHORT, "--out", str(tmp_path)]) == 0
    fields = {"run.snapshots": 4, "run.slots": 3, "receiver.half_fov_deg": 60, "aps.*.power_w": 5}
    alone = vlcgui.run(vlcgui.load_scenario("paper-grid").with_fields(fields))
    assert points_in(tmp_path)[2]["schemes"] == alone.to_dict()["schemes"]
    assert len(rows_of(tmp_path / "sweep.csv")) == 16
    pair = {"receiver.half_fov_deg": "60", "aps.power_w": "5", "scheme": "greedy", "minus": "ufr"}
    row = next(row for row in rows_of(tmp_path / "differences.csv") if pair.items() <= row.items())
    means = (
        alone.schemes[name].snapshot_throughput_mbps.mean(axis=1) for name in ("greedy", "ufr")
    )
    middle, half = float(row["difference"]), float(row["ci95"])
    assert (middle - half, middle + half) == pytest.approx(
        stats.ttest_rel(*means).confidence_interval()
    )


@pytest.mark.slow
def test_two_layouts_in_one_plot(tmp_path):
    main(["sweep", "paper-grid", "--against", "paper-circle", *SHORT, "--out", str(tmp_path)])
    assert [point["layout"] for point in points_in(tmp_path)] == ["paper-grid", "paper-circle"]


def test_a_bad_point_is_refused_before_any_is_run(tmp_path, capsys):
    assert main(["sweep", "paper-grid", "--vary", "room.width_m=15,5", "--out", str(tmp_path)]) == 2
    assert "with room.width_m=5: aps[1].x_m" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_killed_sweep_resumes_and_never_takes_another_scenarios_results(tmp_path, monkeypatch):
    def sweep(folder, seed):
        size = ["--set", "run.snapshots=120", "--set", f"run.seed={seed}", "--workers", "1"]
        return ["sweep", "paper-grid", *FOVS, *size, "--out", str(tmp_path / folder)]

    journal = tmp_path / "killed" / "sweep.journal"
    with subprocess.Popen([*MAIN, *sweep("killed", 1)]) as process:
        while process.poll() is None and (
            not journal.exists() or journal.read_bytes().count(b"\n") < 3
        ):
            time.sleep(0.005)
        process.kill()
    journal.write_bytes(journal.read_bytes()[:-20])  # as if it died in mid-write
    kept = journal.read_bytes().count(b"\n") - 1
    worked, work = [], runs.after_next_leg
    monkeypatch.setattr(
        runs, "after_next_leg", lambda batch, **more: worked.append(batch) or work(batch, **more)
    )
    main(sweep("killed", 1))
    assert len(worked) == 8 - kept < 8
    main(sweep("whole", 1))
    assert points_in(tmp_path / "killed") == points_in(tmp_path / "whole")
    worked.clear()
    main(sweep("killed", 2))
    assert len(worked) == 8


@pytest.mark.parametrize("first", ["random_ues=1:20:1", "aps.power_w=1:20:1"])
@pytest.mark.slow
def test_a_plans_memory_does_not_grow_with_the_lamps(first):
    def bytes_held(side):
        layouts = {"a": dense_room(side, 1)}
        tracemalloc.start()
        plan = plan_sweep(layouts, ["run.seed=1:10:1", first], [find_scheme("greedy")])
        held = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        assert [point.values for point in plan.points[:2]] == [(1, 1), (1, 2)]
        return held

    one_scenario = 2000 * 19**2
    assert bytes_held(19) < bytes_held(2) + 2 * one_scenario


def test_values_that_are_good_only_together_make_a_point():
    plan = plan_sweep(
        {"a": dense_room(1, 1)}, ["aps.x_m=20", "room.width_m=30"], [find_scheme("ufr")]
    )
    assert [case.scenario.aps[0].x_m for case in plan] == [20]
