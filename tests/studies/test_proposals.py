import pytest

import vlcgui
from vlcgui._files import resource_path
from vlcgui.gui.dialogs.sweep_settings import GROUPS
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.studies.proposals import proposed_values
from vlcgui.studies.sweeps import plan_sweep


@pytest.mark.parametrize(
    "source", ["paper-grid", resource_path("examples/l-shaped-office.json")], ids=["paper", "real"]
)
def test_every_field_gets_values_that_can_be_swept(source):
    scenario = vlcgui.load_scenario(source)
    for path in (path for paths in GROUPS.values() for path in paths):
        sweep = plan_sweep(
            {"a": scenario}, [f"{path}={proposed_values(path, scenario)}"], BUILT_IN[:1]
        )
        assert len(sweep.points) > 1, path
