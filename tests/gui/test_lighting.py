import numpy as np
import pytest
from PySide6.QtCore import Qt

from tests.support.rooms import room
from vlcgui import ScenarioError
from vlcgui.gui.widgets import values
from vlcgui.planning.areas import light_targets
from vlcgui.scenario.editing.new_room import NewRoom
from vlcgui.scenario.parts import Ap, Room
from vlcgui.simulation.maps.layers import ILLUMINANCE


@pytest.fixture
def designer(open_window):
    return open_window(room([(3, 3)], [(3, 4)]), is_designing=True)


def test_the_dimmer_darkens_the_map_while_it_is_held_and_one_undo_takes_it_back(designer, qtbot):
    window = designer.window
    window.room_panel.layer.setCurrentText(ILLUMINANCE.title)
    slider = window.room_panel.dimmer.slider

    def fine_map():
        qtbot.waitUntil(
            lambda: (
                (shown := window.mapper.floor_map) is not None
                and shown.is_final_for(designer.scenario, ILLUMINANCE, None)
            ),
            timeout=30_000,
        )
        return window.mapper.floor_map

    bright = fine_map()
    slider.setSliderDown(True)
    for percent in (60, 25):
        slider.setValue(percent)
        dimmed = fine_map()
    assert np.allclose(dimmed.values, bright.values / 4)
    assert dimmed.limits == bright.limits
    slider.setSliderDown(False)
    slider.setFocus()
    qtbot.keyClick(slider, Qt.Key.Key_Left)
    assert designer.scenario.lighting.dimming == 0.24
    assert "dimmed to 24%" in window.verdict.costs.text()
    designer.document.history.undo()
    assert (slider.value(), designer.document.is_modified) == (100, False)


def test_a_zones_task_sets_its_targets_and_none_gives_it_the_rooms(designer):
    editor = designer.window.editor
    editor.add("work", (3, 3))
    task = designer.window.properties.device_forms["zones"].inputs["task"]
    assert task.currentText() == "none"
    for choice, target in [("store", (100, 0.4, 25)), ("reception", (300, 0.6, 22))]:
        task.textActivated.emit(choice)
        assert list(light_targets(designer.scenario).values()) == [target]
    task.textActivated.emit("none")
    assert list(light_targets(designer.scenario).values()) == [(500, 0.6, None)]


def test_a_new_room_has_its_tasks_targets_all_bounces_and_aged_lamps():
    scenario = NewRoom(task="classroom").scenario()
    assert light_targets(scenario) == {"Room": (300, 0.6, 19)}
    assert (scenario.room.bounces, scenario.lighting.maintenance_factor) == ("all", 0.8)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        (Ap.model_fields["size_m"], "1.2 × 0.3", (1.2, 0.3)),
        (Ap.model_fields["size_m"], "1,2x0,3 m", (1.2, 0.3)),
        (Ap.model_fields["size_m"], "0.6", (0.6, 0.6)),
        (Ap.model_fields["size_m"], "", None),
        (Room.model_fields["bounces"], "All", "all"),
        (Room.model_fields["bounces"], "3", 3),
    ],
)
def test_sizes_and_bounces_are_read_as_they_are_typed(field, text, value):
    assert values.from_text(field, text) == value
    assert values.from_text(field, values.to_text(value)) == value


def test_what_is_no_size_or_no_count_is_refused_with_an_example():
    with pytest.raises(ScenarioError, match="two numbers, such as"):
        values.from_text(Ap.model_fields["size_m"], "1 x 2 x 3")
    with pytest.raises(ScenarioError, match='a whole number, or "all"'):
        values.from_text(Room.model_fields["bounces"], "many")
