import re
import runpy

import pytest

import vlcgui
from vlcgui._files import resource_path
from vlcgui.planning.assessment import Assessor
from vlcgui.scenario import uses
from vlcgui.scenario.examples import EXAMPLES, ROOMS
from vlcgui.scenario.file import example_files
from vlcgui.scenario.presets import PRESETS
from vlcgui.schemes.registry import own_scheme
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.studies.executors.in_process import Executor


@pytest.mark.slow
@pytest.mark.parametrize("name", ["meeting-room", "lecture-hall"])
def test_a_furnished_example_is_lit_like_a_real_room_and_serves_everyone(name):
    scenario = vlcgui.load_scenario(resource_path(f"examples/{name}.json"))
    lux = MapMaker(is_fine=True).make(scenario, ILLUMINANCE)
    assert 500 < lux.values[lux.is_floor].mean() < 700
    assert vlcgui.run(scenario, "greedy").schemes["greedy"].ue_throughput_mbps.min() > 1


def test_the_window_offers_every_shipped_room():
    assert EXAMPLES.keys() == {*PRESETS, *example_files()}


@pytest.mark.slow
@pytest.mark.parametrize("example", ROOMS, ids=lambda example: example.name)
def test_each_example_room_passes_but_the_one_to_mend(example):
    scenario = vlcgui.load_scenario(example.name)
    judgement = Assessor().judged(scenario, own_scheme(scenario), Executor())
    assert judgement.passes_clearly == ("mend" not in example.title)


@pytest.mark.slow
def test_the_classroom_is_on_smooth_calls():
    scenario = vlcgui.load_scenario("classroom-on-calls").with_fields({"run.snapshots": 1})
    assert (uses.holding_of(scenario), uses.activity_of(scenario.traffic)) == ("desks", "calls")
    assert uses.has_typical_overheads(scenario)
    assert vlcgui.run(scenario, scenario.scheme).schemes["joint"].satisfied_share == 1


@pytest.mark.slow
def test_the_walker_is_handed_from_cell_to_cell_but_not_from_cluster_to_cluster():
    scenario = vlcgui.load_scenario("walk-on-a-call").with_fields({"run.slots": 2500})
    cells, clusters = vlcgui.run(scenario, ["ufr", "greedy"]).schemes.values()
    assert cells.ue_handovers.tolist() == [2, 0, 0]  # it passes x = 2.4 m and 4.8 m in these 5 s
    assert not clusters.ue_handovers.any()
    assert cells.ue_on_time_share[0] < 0.99 < clusters.ue_on_time_share[0]


def printed_by(script, capsys):
    """Returns the numbers in each line that an example prints."""
    runpy.run_path(str(resource_path(f"examples/{script}.py")), run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    return [[float(each) for each in re.findall(r"-?\d+\.?\d*", line)] for line in lines]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_steady_clusters_change_half_as_often_for_nearly_the_same_throughput(capsys):
    greedy, steady = printed_by("steady_clusters", capsys)
    assert steady[0] < greedy[0] / 2
    assert steady[1] > 0.95 * greedy[1]


@pytest.mark.slow
def test_the_small_learner_beats_random_actions(capsys):
    (random,), (greedy,), (learnt,) = printed_by("small_learner", capsys)
    assert learnt - random > (greedy - random) / 2 > 0


@pytest.mark.slow
def test_the_figure_for_a_paper_is_one_column_wide(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert len(printed_by("paper_figure", capsys)) == 10
    assert b"/MediaBox [ 0 0 252 201.6 ]" in (tmp_path / "field_of_view.pdf").read_bytes()
