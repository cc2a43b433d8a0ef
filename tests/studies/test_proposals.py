import pytest

import vlcgui
from vlcgui._files import resource_path
from vlcgui.gui.dialogs.sweep_settings import groups_for
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.studies.proposals import proposed_values
from vlcgui.studies.sweeps import plan_sweep


@pytest.mark.parametrize(
    "source", ["paper-grid", resource_path("examples/l-shaped-office.json")], ids=["paper", "real"]
)
def test_every_field_gets_values_that_can_be_swept(source):
    scenario = vlcgui.load_scenario(source)
    if source == "paper-grid":
        scenario = scenario.with_fields({"radios": [{"x_m": 1, "y_m": 1}]})
    for path in (path for paths in groups_for(scenario).values() for path in paths):
        varied = [f"{path}={proposed_values(path, scenario)}"]
        if path == "traffic.kind":
            varied.append("traffic.rate_mbps=5")
        sweep = plan_sweep({"a": scenario}, varied, BUILT_IN[:1])
        assert len(sweep.points) > 1, path
