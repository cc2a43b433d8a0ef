import pytest

import vlcgui
from vlcgui._files import resource_path
from vlcgui.scenario import uses
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker


@pytest.mark.slow
@pytest.mark.parametrize("name", ["meeting-room", "lecture-hall"])
def test_a_furnished_example_is_lit_like_a_real_room_and_serves_everyone(name):
    scenario = vlcgui.load_scenario(resource_path(f"examples/{name}.json"))
    lux = MapMaker(is_fine=True).make(scenario, ILLUMINANCE)
    assert 500 < lux.values[lux.is_floor].mean() < 700
    assert vlcgui.run(scenario, "greedy").schemes["greedy"].ue_throughput_mbps.min() > 1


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
