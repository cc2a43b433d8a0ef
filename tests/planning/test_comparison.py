import json

import numpy as np
import pytest
from scipy import stats

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main

OFFICE = {
    "room": {"width_m": 6, "depth_m": 4},
    "random_ues": 4,
    "run__slots": 6,
    "run__snapshots": 25,
}
A, B = room([(1, 1)], **OFFICE), room([(1.5, 2), (4.5, 2)], **OFFICE)


@pytest.fixture(autouse=True)
def _brief_maps(monkeypatch):
    monkeypatch.setattr("vlcgui.planning.throughput.budget._MOST_EFFORT", 0)


@pytest.mark.slow
def test_the_differences_are_those_of_two_runs_with_students_paired_interval():
    found = vlcgui.compare(A, B)
    judged = {"run.slots": 250, "run.snapshots": len(found.b.run.snapshot_throughput_mbps)}
    a, b = (vlcgui.run(each.with_fields(judged), "greedy").schemes["greedy"] for each in (A, B))
    low, high = stats.ttest_rel(
        b.snapshot_throughput_mbps.mean(axis=1), a.snapshot_throughput_mbps.mean(axis=1)
    ).confidence_interval()
    mean, fifth = (found.differences[f"{name}_throughput_mbps"] for name in ("mean", "p5"))
    assert (mean.difference - mean.ci95, mean.difference + mean.ci95) == pytest.approx((low, high))
    assert fifth[:2] == pytest.approx((a.p5_throughput_mbps, b.p5_throughput_mbps))
    assert (found.differences["lamps"], found.differences["power_w"]) == (
        (1, 2, 1, 0),
        (20, 40, 20, 0),
    )
    assert not any(each.is_noise for each in found.differences.values())
    assert found.difference_mbps == pytest.approx(found.b.throughput_mbps - found.a.throughput_mbps)


@pytest.mark.slow
def test_a_layout_and_its_mirror_image_differ_by_noise_alone():
    """Nineteen intervals in twenty should hold 0, and none should be needlessly wide."""
    wanted, ratios = {"requirements.throughput_mbps": 30}, []
    left, right = room([(1, 2), (3, 1)], **OFFICE), room([(5, 2), (3, 1)], **OFFICE)
    for seed in range(10):
        found = vlcgui.compare(
            *(each.with_fields(wanted | {"run.seed": seed}) for each in (left, right))
        )
        names = "mean_throughput_mbps", "covered_share"
        ratios.append(
            [abs(found.differences[n].difference) / found.differences[n].ci95 for n in names]
        )
    assert (np.less(ratios, 1).sum(axis=0) >= 8).all()
    assert (np.mean(ratios, axis=0) > 0.15).all()


def test_both_meet_the_same_ues_whatever_their_files_say():
    found = vlcgui.compare(B.with_fields({"run.seed": 7, "random_ues": 9}), B)
    assert all(each.difference == each.ci95 == 0 for each in found.differences.values())
    assert found.notes == ("A is judged with B's run and UEs.",)


def test_ues_that_do_not_fit_the_other_room_are_left_and_that_is_said():
    small = room([(1, 1)], [(1, 1)], room={"width_m": 2, "depth_m": 2})
    found = vlcgui.compare(small, room([(1, 1)], [(5, 3)], room=OFFICE["room"]))
    assert "do not fit" in found.notes[-1]
    assert np.isnan(found.difference_mbps[:, found.b.x_m > 2]).all()


@pytest.mark.slow
def test_a_run_of_one_snapshot_is_lengthened_for_an_interval():
    found = vlcgui.compare(*(each.with_fields({"run.snapshots": 1}) for each in (A, B)))
    assert found.differences["mean_throughput_mbps"].ci95 > 0
    assert len(found.a.run.snapshot_throughput_mbps) >= 24


@pytest.mark.slow
def test_the_command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vlcgui.save_scenario(A, "a.json")
    vlcgui.save_scenario(B, "b.json")
    assert main(["compare", "a.json", "b.json", "--out", "out"]) == 0
    assert "better" in capsys.readouterr().out
    assert main(["compare", "a.json", "b.json", "--json"]) == 0
    printed, saved = (
        json.loads(capsys.readouterr().out),
        json.loads((tmp_path / "out/comparison.json").read_text()),
    )
    assert (
        printed["differences"]
        == saved["differences"]
        == vlcgui.compare(A, B).to_dict()["differences"]
    )
    assert (tmp_path / "out/comparison.pdf").read_bytes().startswith(b"%PDF")
