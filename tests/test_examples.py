import pytest

import vlcgui
from vlcgui._files import resource_path
from vlcgui.simulation.maps.layers import ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker


@pytest.mark.slow
@pytest.mark.parametrize("name", ["meeting-room", "lecture-hall"])
def test_a_furnished_example_is_lit_like_a_real_room_and_serves_everyone(name):
    scenario = vlcgui.load_scenario(resource_path(f"examples/{name}.json"))
    lux = MapMaker(is_fine=True).make(scenario, ILLUMINANCE)
    assert 500 < lux.values[lux.is_floor].mean() < 700
    assert vlcgui.run(scenario, "greedy").schemes["greedy"].ue_throughput_mbps.min() > 1
