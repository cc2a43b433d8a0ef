"""Sweeps from Python, the results' figures and origins, data sets, and the citation."""

import functools
import hashlib
import io
import itertools
import json
import re
from pathlib import Path

import networkx
import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main

SMALL = vlcgui.load_scenario("paper-grid").with_fields(
    {"random_ues": 4, "run.snapshots": 3, "run.slots": 4, "run.seed": 7}
)
CELL = room([(1, 1)], [(1, 1)], room={"width_m": 2, "depth_m": 2}, run__seed=7, run__slots=4)


def mine(slot, scheme="mwm"):
    return vlcgui.decide(slot, scheme)


def test_a_sweeps_rows_are_its_runs_and_its_figure_shows_them():
    fields = {"receiver.half_fov_deg": np.arange(50, 61, 10), "link.precoding": ("zf", "rzf")}
    result = vlcgui.sweep(SMALL, fields, {"a": "greedy", "b": mine})
    rows = json.loads(json.dumps(result.rows()))
    assert len(rows) == 8
    for row in rows:
        alone = SMALL.with_fields({path: row[path] for path in fields})
        (expected,) = vlcgui.run(alone, {"a": "greedy", "b": "mwm"}[row["scheme"]]).schemes.values()
        assert row["mean_throughput_mbps"] == expected.mean_throughput_mbps
    drawn = {y for axes in result.figure("jain").axes for n in axes.lines for y in n.get_ydata()}
    assert {row["jain"] for row in rows} <= drawn
    for bad in ({}, {"random_ues": 5}, {"random_ues": []}, {"no.such": [1]}, {"random_ues": [-1]}):
        with pytest.raises(vlcgui.ScenarioError):
            vlcgui.sweep(SMALL, bad)


@pytest.mark.slow
def test_each_result_names_its_origin_and_draws_each_of_its_figures():
    results = [
        vlcgui.run(CELL, [mine]),
        vlcgui.sweep(CELL, {"run.slots": [1, 2]}, [mine]),
        vlcgui.check(CELL, mine),
        vlcgui.compare(CELL, CELL, mine),
        vlcgui.plan(CELL, mine, lamps=1),
    ]
    for result in results:
        plain = json.loads(json.dumps(result.to_dict()))
        assert (plain["vlcgui_version"], plain["seed"]) == (vlcgui.__version__, 7)
        assert (result.vlcgui_version, result.seed) == (vlcgui.__version__, 7)
        assert plain["plugins"] == result.plugins
        assert re.fullmatch(r".*test_results:mine, sha256 \w{12}, .*", result.plugins["mine"])
    assert vlcgui.channel(CELL).to_dict()["plugins"] == {}
    for result in (*results[:4], vlcgui.impulse_response(CELL, 0, 0)):
        with pytest.raises(vlcgui.VlcguiError, match="is unknown") as refusal:
            result.figure("none")
        for name in str(refusal.value).split(" has ")[1].split(", "):
            assert result.figure(name).axes
    stream = io.BytesIO()
    results[0].figure().savefig(stream, format="pdf")
    assert b"/FontFile2" in stream.getvalue()  # TrueType, which publishers take


def test_a_plug_in_is_named_by_its_file_and_a_partial_by_its_arguments(tmp_path, capsys):
    source = b"def nobody(slot):\n    return [], []\n"
    (tmp_path / "mine.py").write_bytes(source)
    assert main(["run", "paper-example", "--plugin", str(tmp_path / "mine.py"), "--json"]) == 0
    named = {"nobody": f"mine.py:nobody, sha256 {hashlib.sha256(source).hexdigest()[:12]}"}
    assert json.loads(capsys.readouterr().out)["plugins"] == named
    result = vlcgui.run(CELL, {"x": functools.partial(mine, scheme="ufr")})
    assert result.plugins["x"].endswith("with scheme='ufr'")


def data_set(tmp_path, scenario, *flags):
    vlcgui.save_scenario(scenario, tmp_path / "room.json")
    path = tmp_path / "data.npz"
    assert main(["dataset", str(tmp_path / "room.json"), "--out", str(path), *flags]) == 0
    return dict(np.load(path))


def test_two_closures_of_one_function_are_told_apart():
    def with_power(power):
        return lambda slot: vlcgui.decide(slot, weights=slot.average_mbps**power)

    plugins = vlcgui.run(SMALL, {"a": with_power(0), "b": with_power(1)}).plugins
    assert plugins["a"].endswith("with power=0")
    assert plugins["b"].endswith("with power=1")


def test_a_figure_is_restyled_as_any_other_and_keeps_its_origin(tmp_path):
    schemes = {"costs $1 or $2": "greedy", "mwm": "mwm", "exhaustive": "exhaustive"}
    figure = vlcgui.sweep(SMALL, {"random_ues": [2, 3]}, schemes).figure()
    figure.set_size_inches(3, 2.5)
    axes = figure.axes[0]
    axes.set(xlabel="Users $K$")
    figure.savefig(tmp_path / "narrow.png")

    (legend,) = figure.legends
    assert 0 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= figure.bbox.width
    assert axes.xaxis.label.get_parse_math()
    assert not any(text.get_parse_math() for text in legend.get_texts())
    assert len(axes.legend().get_texts()) == 3
    assert b'"seed": 7' in (tmp_path / "narrow.png").read_bytes()


def test_a_slots_graph_can_be_written_as_graphml(tmp_path):
    graph = next(vlcgui.slots("paper-example")).graph()
    networkx.write_graphml(graph, tmp_path / "slot.graphml")
    read = networkx.read_graphml(tmp_path / "slot.graphml")
    assert dict(read.nodes(data=True)) == dict(graph.nodes(data=True))


def test_a_run_that_ends_before_a_path_does_says_so():
    walker = {"x_m": 1, "y_m": 1, "path": [[0.01, 1, 1.01]]}
    short = CELL.with_fields({"ues": [walker], "run.slot_ms": 1, "run.snapshots": 1})
    assert "set run.slots to 10" in vlcgui.run(short, "greedy").notes[-1]
    assert not vlcgui.run(short.with_fields({"run.slots": 10}), "greedy").notes


def test_a_data_set_has_the_slots_of_the_run(tmp_path):
    data = data_set(tmp_path, SMALL, "--samples", "7", "--slots", "3")
    slots = [each for n in range(3) for each in list(vlcgui.slots(SMALL, snapshot=n))[:3]][:7]
    for name in ("snapshot", "slot", "ue_position_m", "los", "precoder", "rate_mbps"):
        assert data[name] == pytest.approx(np.array([getattr(each, name) for each in slots]))
    served = [sorted(ue for cluster in each.clusters for ue in cluster.ues) for each in slots]
    assert [np.flatnonzero(each).tolist() for each in data["ue_on"]] == served
    assert data["is_proven"].tolist() == [False] * 7
    assert json.loads(data["provenance"].item())["seed"] == 7


@pytest.mark.slow
def test_a_sample_that_is_proven_best_is_the_best_of_all_formations(tmp_path):
    small = room([(2, 2), (5, 2), (3, 4)], random_ues=3, room={"width_m": 7, "depth_m": 6})
    data = data_set(tmp_path, small, "--samples", "5", "--scheme", "exhaustive", "--workers", "2")
    assert data["is_proven"].all()
    masks = list(itertools.product([False, True], repeat=3))
    for n in range(5):
        slot = vlcgui.Episode(small, n).observe()
        best = max(slot.utility(aps, ues) for aps in masks for ues in masks)
        assert slot.utility(data["ap_on"][n], data["ue_on"][n]) == pytest.approx(best)
    crowded = vlcgui.load_scenario("dense-office").with_fields({"run.search_budget_nodes": 1000})
    assert not data_set(tmp_path, crowded, "--samples", "1", "--scheme", "exhaustive")["is_proven"]


def test_the_citation_is_of_this_version_and_the_readme_points_to_it():
    root = Path(__file__).parents[2]
    assert f"\nversion: {vlcgui.__version__}\n" in (root / "CITATION.cff").read_text()
    assert "(CITATION.cff)" in (root / "README.md").read_text(encoding="utf-8")
