import csv
import json
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import scipy.io
from PIL import Image

import vlcgui
from tests.support.worked_example import WEIGHTS
from vlcgui.cli import main
from vlcgui.export.plotting.page import PAGES, render

pytestmark = pytest.mark.slow

ARGUMENTS = [
    "run",
    "paper-example",
    "--set",
    "run.slots=4",
    "--scheme",
    "greedy",
    "--scheme",
    "fr2",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    assert main([*ARGUMENTS, "--out", str(folder), "--animation", "gif"]) == 0
    return folder


def test_the_per_slot_table_is_what_the_api_gives(folder):
    rows = list(csv.DictReader((folder / "slots.csv").read_text().splitlines()))
    rates = [float(row["rate_mbps"]) for row in rows if row["scheme"] == "fr2"]
    again = vlcgui.slots(folder / "results.scenario.json", "fr2")
    assert rates == [rate for slot in again for rate in slot.rate_mbps]
    assert all((row["cluster"] == "") == (row["rate_mbps"] == "0.0") for row in rows)


def test_numpy_and_matlab_get_the_same_arrays(folder):
    npz, mat = np.load(folder / "results.npz"), scipy.io.loadmat(folder / "results.mat")
    scenario = vlcgui.Scenario.from_dict(json.loads(str(npz["provenance"]))["scenario"])
    assert (npz["los"] == vlcgui.channel(scenario).los).all()
    assert (mat["throughput_mbps"] == npz["throughput_mbps"]).all()
    assert mat["ue_ids"][0, 9].item() == npz["ue_ids"][9] == "U10"


def test_the_graphml_is_the_link_graph(folder):
    edges = nx.read_graphml(folder / "graph.graphml").edges
    assert set(edges) == {(f"ap{ap}", f"ue{ue}") for ue, ap in np.argwhere(WEIGHTS)}


def test_the_gif_has_a_frame_for_each_step(folder):
    with Image.open(folder / "steps.gif") as gif:
        assert (gif.n_frames, gif.size) == (8, (1280, 720))
        assert json.loads(gif.info["comment"])["seed"] == 1


@pytest.mark.parametrize("suffix", ["svg", "pdf", "png"])
def test_the_same_figure_gives_the_same_bytes(suffix):
    page = PAGES["IEEE column (3.5 in)"]
    first, again = (
        render(lambda f: f.add_subplot().set_title("$x^$"), page, suffix, "{}") for _ in range(2)
    )
    assert first == again
    if suffix == "pdf":
        assert b"/MediaBox [ 0 0 252 " in first
        assert b"/FontFile2" in first


NAMES = ["=1+1", "<b>x</b>", "$x_1$", "Büro", "会议室"]


def test_names_stay_text_in_every_file(tmp_path):
    names = [word for n, name in enumerate(NAMES) for word in ("--set", f"ues.{n}.id={name}")]
    assert main([*ARGUMENTS, *names, "--out", str(tmp_path)]) == 0
    rows = csv.DictReader(
        (tmp_path / "throughput.csv").read_text(encoding="utf-8-sig").splitlines()
    )
    assert [row["ue"] for row in rows][:5] == ["'=1+1", *NAMES[1:]]
    labels = nx.get_node_attributes(nx.read_graphml(tmp_path / "graph.graphml"), "label")
    assert set(NAMES) <= set(labels.values())
    tags = {
        element.tag.split("}")[-1] for element in ElementTree.parse(tmp_path / "room.svg").iter()
    }
    assert "b" not in tags


def test_a_failed_export_says_why_and_leaves_no_half_written_file(tmp_path, capsys):
    (tmp_path / "summary.csv").mkdir()
    assert main([*ARGUMENTS, "--out", str(tmp_path)]) == 2
    assert "summary.csv: cannot be written" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["summary.csv"]
