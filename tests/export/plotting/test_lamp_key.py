"""Lamps on exported plans."""

import pytest
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from tests.support.rooms import room
from vlcgui.drawing.scene import scene_of_lamps
from vlcgui.export.plotting.room import draw_room, show_floor


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({}, []),
        ({"luminous_flux_lm": 0}, ["Light and data", "Data"]),
        ({"luminous_flux_lm": 900, "power_w": 0}, ["Light and data", "Light"]),
    ],
)
def test_a_plan_has_its_lamps_to_scale_and_a_key_if_they_differ(other, words):
    long_lamp = {"x_m": 3, "y_m": 4, "size_m": (0.2, 1.5), "azimuth_deg": 90}
    scene = scene_of_lamps(room([long_lamp, {"x_m": 9, "y_m": 4, **other}]))
    axes = Figure(layout="constrained").add_subplot()
    show_floor(axes, scene, None)
    draw_room(axes, scene, None, with_schedule=False)
    assert [t.get_text() for each in axes.findobj(Legend) for t in each.get_texts()] == words
    boxes = [each.get_path().get_extents().bounds for each in axes.patches]
    assert pytest.approx((2.25, 3.9, 1.5, 0.2)) in boxes


def test_a_plan_has_a_key_to_its_radios():
    scene = scene_of_lamps(room([(3, 4)], radios=[{"x_m": 9, "y_m": 4}]))
    axes = Figure(layout="constrained").add_subplot()
    show_floor(axes, scene, None)
    draw_room(axes, scene, None, with_schedule=False)
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["WiFi radio"]
    assert "W1" in [text.get_text() for text in axes.texts]
