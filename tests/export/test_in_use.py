"""Runs, sweeps and their files show traffic, handovers and WiFi where those are in use."""

import csv
import statistics

import pytest
from PIL import Image

import vlcgui
from tests.support.rooms import room, room_in_use
from vlcgui.cli import main
from vlcgui.export.tables import summary_table, throughput_table
from vlcgui.studies.sweeps import estimate


def saved(scenario, folder):
    vlcgui.save_scenario(scenario, folder / "room.json")
    return str(folder / "room.json")


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_run_writes_tables_a_timeline_and_a_film_that_agree(tmp_path, capsys):
    source = saved(room_in_use(run__slots=250), tmp_path)
    film = ["--animation", "gif", "--film", "ue=U1", "--film", "first_slot=249"]
    schemes = ["--scheme", "ufr", "--scheme", "greedy"]
    assert main(["run", source, *schemes, "--out", str(tmp_path), *film]) == 0
    printed = capsys.readouterr().out
    for words in ("Satisfied", "On time", "Handovers", "By WiFi", "handover gap 80 ms"):
        assert words in printed
    walker = rows_of(tmp_path / "throughput.csv")[0]
    bins = [row for row in rows_of(tmp_path / "timeline.csv") if row["scheme"] == "ufr"]
    for column in ("late_frames", "on_time_frames", "handovers"):
        assert sum(int(row[column]) for row in bins) == int(walker[column]) > 0
    assert walker["satisfied"] == "0"
    assert rows_of(tmp_path / "summary.csv")[0]["satisfied_share"] == "0.5"
    assert "waiting_bits" in rows_of(tmp_path / "slots.csv")[0]
    with Image.open(tmp_path / "steps.gif") as gif:
        assert gif.n_frames == 2


def test_the_tables_of_a_room_that_is_not_in_use_are_as_released():
    scenario = room([(5, 5)], [(5, 5)])
    results = vlcgui.run(scenario, "greedy").schemes
    assert summary_table(results, scenario.link).header[-2:] == [
        "unserved_fraction",
        "mean_utility",
    ]
    assert throughput_table(scenario, results).header[3:] == ["throughput_mbps"]


def test_a_run_that_is_too_short_says_how_long_it_must_be():
    short = vlcgui.run(room_in_use(run__slots=191), "ufr")
    assert short.schemes["ufr"].satisfied_share is None
    assert "at least 192" in short.notes[0]  # 20 frames at 60 a second, and a deadline of 50 ms
    enough = vlcgui.run(room_in_use(run__slots=192), "ufr")
    assert not any("too short" in note for note in enough.notes)
    assert enough.schemes["ufr"].satisfied_share is not None


def test_the_mean_delay_is_that_of_the_histogram():
    result = vlcgui.run(room_in_use(run__slots=200), "greedy").schemes["greedy"]
    found = estimate(result, "mean_delay_ms")
    assert found.value == pytest.approx(result.ue_delay_mean_ms[0], rel=1e-3)


def test_a_sweep_has_intervals_and_names_a_field_without_effect(tmp_path, capsys):
    scenario = room_in_use(ues=[], random_ues=4, run__slots=192, run__snapshots=3)
    vary = ["--vary", "traffic.file_mb=1", "--metric", "radio_mbps", "--scheme", "ufr"]
    assert main(["sweep", saved(scenario, tmp_path), *vary, "--out", str(tmp_path)]) == 0
    assert "traffic.file_mb changes nothing unless" in capsys.readouterr().out
    (row,) = rows_of(tmp_path / "sweep.csv")
    means = [
        statistics.mean(s.by_radio_mbps.mean() for s in vlcgui.slots(scenario, "ufr", snapshot=n))
        for n in range(3)
    ]
    assert float(row["radio_mbps"]) == pytest.approx(statistics.mean(means))
    half = 4.3027 * statistics.stdev(means) / 3**0.5
    assert float(row["radio_mbps_ci95"]) == pytest.approx(half, rel=1e-4) != 0


def test_the_timeline_of_an_unknown_ue_is_refused_before_the_run(tmp_path, capsys):
    assert main(["run", "paper-example", "--timeline", "Bob", "--out", str(tmp_path)]) == 2
    assert 'no UE "Bob"' in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
