import csv
import json

import numpy as np
import pytest
import scipy.io

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main


@pytest.fixture
def file(tmp_path):
    vlcgui.save_scenario(
        room([(1, 1), (14, 14)], [(1, 2), (7, 7)], room__wall_reflectance=0.8), tmp_path / "a.json"
    )
    return str(tmp_path / "a.json")


def test_the_json_and_the_files_hold_the_same(file, tmp_path, capsys):
    assert main(["channel", file, "--json", "--mhz", "0,20", "--out", str(tmp_path)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["delay_spread_ns"][1] == [None, None]
    for arrays in (np.load(tmp_path / "channel.npz"), scipy.io.loadmat(tmp_path / "channel.mat")):
        assert arrays["response"].tolist() == printed["response"]
        assert arrays["impulse"].sum(axis=(2, 3)) == pytest.approx(np.array(printed["reflected"]))
    links, paths = (
        list(csv.DictReader((tmp_path / name).read_text().splitlines()))
        for name in ("channel.csv", "impulse.csv")
    )
    assert float(links[0]["delay_spread_ns"]) == printed["delay_spread_ns"][0][0]
    assert sum(float(row["gain"]) for row in paths) == pytest.approx(np.sum(printed["response"][0]))


@pytest.mark.parametrize("text", ["", "5;20", "-1", "nan", "5000"])
def test_bad_frequencies(file, capsys, text):
    assert main(["channel", file, f"--mhz={text}"]) == 2
    assert "mhz: must be numbers from 0 to 1000" in capsys.readouterr().err


@pytest.mark.slow
def test_results_name_their_link(file, capsys):
    for model, words in (
        ("paper", "the paper's link"),
        ("practical", "practical link (MCS, 20 MHz LEDs), interference exact"),
    ):
        main(["run", file, "--set", f"link.model={model}"])
        assert words in capsys.readouterr().out
    main(["run", file, "--set", "link.model=practical", "--json"])
    assert json.loads(capsys.readouterr().out)["link"] == "practical"
