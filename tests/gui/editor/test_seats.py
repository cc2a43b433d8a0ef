import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.support.plans import classroom, imported
from tests.support.rooms import room

pytestmark = pytest.mark.slow


def drop(user, kind, point_m):
    user.drop(user.window.device_palette.buttons[kind].mime_data(), point_m)


def assert_seats(user, wanted):
    found = [(seat.x_m, seat.y_m, seat.azimuth_deg) for seat in user.scenario.seats]
    np.testing.assert_allclose(found, wanted, atol=0.06)


@pytest.fixture
def user(open_window):
    user = open_window(room([(1, 5)], room={"width_m": 6, "depth_m": 6}, run__slots=2))
    user.settle()
    return user


def test_a_seat_is_dropped_filled_dragged_turned_and_typed_in_a_step_each(user):
    drop(user, "seat", (2, 2))
    assert user.window.properties.occupancy.text() == "The room has 1 seat, of which 1 stays empty."
    user.push("One person per seat")
    user.drag((2, 2), (4, 3))  # by the UE that sits there
    assert (user.scenario.random_ues, user.scenario.ues) == (1, ())
    user.drag(user.window.room._handles()[0].at_m, (1, 3))
    assert_seats(user, [(4, 3, 180)])
    user.drag((4.4, 3), (3.4, 3))  # by the chair
    user.type_into(user.window.properties.device_forms["seats"].inputs["azimuth_deg"], "45")
    assert_seats(user, [(3, 3, 45)])
    assert user.document.history.count() == 6
    table = user.window.devices.model
    table.refresh()
    assert table.setData(table.index(table.keys.index(("seats", "S1")), 1), "5")
    assert_seats(user, [(5, 3, 45)])


def test_a_desk_is_one_drop_and_takes_its_seat_along(user):
    drop(user, "desk", (2, 2))
    assert_seats(user, [(2, 1.8, 90)])
    user.drag((2.4, 2.1), (3.4, 4.1))
    user.press("R")
    assert_seats(user, [(3.2, 4, 180)])
    user.press("Ctrl+C", "Del")
    assert not (user.scenario.seats or user.scenario.obstacles)
    user.press("Ctrl+V", "Ctrl+D")
    assert_seats(user, [(3.2, 4, 180), (3.7, 3.5, 180)])
    assert (len(user.scenario.obstacles), user.document.history.count()) == (2, 6)


def test_a_band_around_seated_people_takes_their_seats(user):
    user.load(user.scenario.with_fields({"seats": [{"x_m": 2, "y_m": 2}], "random_ues": 1}))
    user.drag((1, 1), (3, 3))
    assert user.selected == {"S1"}


def test_rows_are_previewed_and_are_one_step(user):
    user.press("Ctrl+K")
    dialog = QApplication.activeModalWidget()
    assert (len(user.scenario.obstacles), user.scenario.random_ues) == (9, 9)
    dialog.tabs.setCurrentIndex(1)
    assert (len(user.scenario.obstacles), len(user.scenario.seats)) == (0, 40)
    dialog.accept()
    assert (user.scenario.random_ues, user.document.history.count()) == (40, 1)


def test_a_click_on_a_drawn_desk_offers_all_like_it(user, tmp_path):
    document, middles_m = classroom("lines", rows=2, columns=3)
    user.load(before := imported(document, tmp_path))
    offer, at_m = user.window.room.desk_offer, (middles_m[4].real, middles_m[4].imag - 0.2)
    user.click(at_m)
    assert offer.heading.text() == "6 desks are drawn like this one, 1.2 × 0.6 m."
    user.press("Esc")
    assert offer.isHidden()
    drop(user, "desk", at_m)
    assert user.scenario == before
    user.push("Add 6 desks, 6 seats")
    assert offer.isHidden()
    middles_m.insert(0, middles_m.pop(4))
    assert_seats(user, [(at.real, at.imag - 0.15, 90) for at in middles_m])
    assert user.scenario.random_ues == 6
    user.press("Ctrl+Z")
    assert user.scenario == before
