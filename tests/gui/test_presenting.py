import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter, QTransform
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.shapes import Label, Line, Marker
from vlcgui.gui.widgets import painting


def test_a_presentation_has_no_bars_and_large_text_and_its_keys_and_clicks_work(user):
    window = user.window
    size = window.timeline.caption.font().pointSizeF()
    user.press("F5")
    user.focus_room()
    assert (window.isFullScreen(), window.toolbar.isVisible(), window.menuBar().isVisible()) == (
        True,
        False,
        False,
    )
    assert window.timeline.caption.font().pointSizeF() > 1.5 * size
    user.press("Right")
    user.settle()
    assert user.player.step == 0
    node = next(
        each for each in window.graph.canvas.shapes if getattr(each, "key", None) == ("ues", "U1")
    )
    assert (
        window.graph.canvas.key_at(window.graph.to_px.map(QPointF(*node.at)), window.graph.to_px)
        == node.key
    )
    user.press("Esc")
    assert (window.isFullScreen(), window.toolbar.isVisible()) == (False, True)
    assert window.timeline.caption.font().pointSizeF() == size


def test_a_moving_node_takes_its_edge_and_its_name_along_and_leaves_no_ghost(qapp, monkeypatch):
    def node_at(x):
        return [
            Line((0, 0), (x, 9), "red"),
            Label((x, 9), "U1", "red"),
            Marker((x, 9), "circle", 3, "red", "red", key=("ues", "U1")),
        ]

    canvas, painted = painting.Canvas(host := QWidget()), []
    canvas.show(node_at(10), animate=False)
    canvas.show(node_at(30), animate=True)
    canvas._animation.setCurrentTime(canvas._animation.duration() // 2)
    monkeypatch.setattr(
        painting, "paint_shapes", lambda painter, to_px, shapes: painted.extend(shapes)
    )
    with QPainter(image := QImage(9, 9, QImage.Format.Format_RGB32)) as painter:
        canvas.paint(painter, QTransform())
    assert painted == node_at(20)
    del host, image


@pytest.mark.slow
def test_rare_settings_are_folded_and_a_share_may_be_typed_in_percent(user):
    form = user.window.properties.scenario_form
    assert (form.inputs["room.width_m"].isVisible(), form.inputs["run.seed"].isVisible()) == (
        True,
        False,
    )
    user.push("More settings", form)
    assert form.inputs["run.seed"].isVisible()
    user.type_into(form.inputs["requirements.share"], "90 %")
    assert user.scenario.requirements.share == 0.9
