import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtTest import QTest

from tests.readers.test_photometry import ies
from tests.support.user import LEFT, PLAIN
from vlcgui.simulation.maps.layers import ILLUMINANCE

pytestmark = pytest.mark.slow


def drop_file(user, path, point_m):
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(str(path))])
    user.drop(mime, point_m)


def test_a_box_is_dropped_resized_turned_moved_and_casts_a_shadow(user):
    user.drop(user.window.device_palette.buttons["box"].mime_data(), (9, 7))
    user.drag((9.8, 7.2), (10.5, 7.4))
    knob = user.window.room._handles()[1].at_m
    user.drag(knob, (6, 7))
    user.drag((9, 7), (10, 11))
    (box,) = user.scenario.obstacles
    shape = (box.x_m, box.y_m, box.width_m, box.depth_m, box.rotation_deg)
    assert shape == pytest.approx((10, 11, 3, 0.8, 90), abs=0.15)
    user.window.room_panel.layer.setCurrentText("APs in view")
    user.settle()
    assert np.isnan(user.mapper.value_at((9, 11)))
    assert user.mapper.value_at((13, 11)) == 1


def test_a_ue_cannot_be_dragged_into_an_obstacle(user):
    user.load(
        user.scenario.with_fields(
            {"obstacles": [{"x_m": 2, "y_m": 9.5, "width_m": 2, "depth_m": 2}]}
        )
    )
    user.drag((2, 1.5), (2, 9.5))
    assert 5 < user.scenario.ues[1].y_m <= 8.5


def test_corners_are_added_moved_and_removed(user):
    QTest.mouseDClick(user.floor, LEFT, PLAIN, user.px((4, 15)))
    user.drag((4, 15), (4, 9))
    assert user.scenario.room.outline_m[3] == pytest.approx((4, 9), abs=0.1)
    QTest.mouseDClick(user.floor, LEFT, PLAIN, user.px((4, 9)))
    assert len(user.scenario.room.outline_m) == 4


def test_a_photometric_file_dropped_on_an_ap(user, tmp_path):
    (tmp_path / "lamp.ies").write_text(ies(2), encoding="utf-8")
    user.load(user.scenario.with_fields({"aps.luminous_flux_lm": 9}))
    drop_file(user, tmp_path / "lamp.ies", (11, 11))
    user.wait_until(user.window.properties.polar.isVisible)
    assert [ap.photometry for ap in user.scenario.aps] == [None, None, "lamp.ies"]
    user.window.room_panel.layer.setCurrentText(ILLUMINANCE.title)
    user.settle()
    assert user.mapper.value_at((11, 11)) == pytest.approx(1000 / 1.65**2, rel=0.03)
    assert "at 500 lx" in user.window.room_panel.coverage.text()
