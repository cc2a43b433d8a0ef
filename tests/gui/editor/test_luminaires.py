"""Picking luminaires, choosing what lamps give, and handling them on the plan."""

import pytest
from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtTest import QTest

from tests.support.luminaires import ies_text
from tests.support.rooms import room
from vlcgui.drawing.shapes import Body, Marker
from vlcgui.gui.dialogs.generator import GeneratorDialog
from vlcgui.gui.dialogs.suggest import dialog as suggest_dialog
from vlcgui.gui.editor.lamp_choices import RoleBox
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.scenario.lamps.roles import role_of
from vlcgui.scenario.validation.embedding import parse_luminaire

WEAK = ies_text(product="<b>A & B</b>", watts=12, nadir_cd=400)  # about 1,250 lm
LUMINAIRE = parse_luminaire(WEAK.encode(), "weak.ies")


def choose(picker, words):
    picker.menu.aboutToShow.emit()
    (action,) = (each for each in picker.menu.actions() if words in each.text())
    action.trigger()


def drop_down(box, text):
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def test_a_file_is_picked_once_and_is_then_at_hand_everywhere(user, tmp_path, monkeypatch):
    (tmp_path / "weak.ies").write_text(WEAK, encoding="utf-8")
    properties = user.window.properties
    user.click((3, 3))
    user.will_choose_file(tmp_path / "weak.ies")
    choose(properties.lamp_choices.picker, "Open an IES")
    assert (user.scenario.aps[0].size_m, user.scenario.aps[0].power_w) == ((0.3, 1.2), 4.1)
    words = properties.lamp_choices.picker.words.text().replace("\xa0", " ")
    assert words.startswith("Acme <b>A & B</b>\n1,2")
    assert words.endswith("lm · 12 W electrical · 0.3 × 1.2 m")
    assert properties.device_forms["aps"].inputs["input_w"].placeholderText() == "12 (file)"
    assert "now 4.1 W" in user.window.room_panel.message.text()
    assert user.document.history.count() == 1

    (tmp_path / "weak.ies").unlink()
    user.load(room([]))
    user.window.menus.actions["arrange"].trigger()
    arrange = user.window.findChild(GeneratorDialog)
    choose(arrange.picker, "Acme")
    assert arrange.forms[0].inputs["power_w"].text() == "4.1"
    assert {(ap.size_m, ap.power_w) for ap in user.scenario.aps} == {((0.3, 1.2), 4.1)}
    choose(arrange.picker, "Lambertian")
    assert {(ap.size_m, ap.power_w) for ap in user.scenario.aps} == {(None, 20)}
    arrange.reject()

    searched = []
    monkeypatch.setattr(suggest_dialog, "_run", lambda scenario, *_: searched.append(scenario))
    user.window.designing.suggest()
    suggest = user.window.findChild(suggest_dialog.SuggestDialog)
    choose(suggest.picker, "Acme")
    user.push("Search", suggest)
    user.wait_until(lambda: searched and not suggest.task.is_running)
    model = Fittings(searched[0]).new_ap
    assert (model.size_m, model.power_w) == ((0.3, 1.2), 4.1)
    assert searched[0].luminaires == (LUMINAIRE,)


def test_recent_luminaires_outlast_a_start_and_damage(settings):
    recent = RecentLuminaires(settings)
    for number in (*range(10), 5):
        recent.add(LUMINAIRE.model_copy(update={"article": str(number)}))
    settings.setValue("luminaires/recent_1", QByteArray(b"damaged"))
    settings.setValue("luminaires/recent_2", "text")
    settings.sync()
    again = RecentLuminaires(QSettings(settings.fileName(), QSettings.Format.IniFormat))
    assert [each.article for each in again.all] == list("576432")


def test_a_lamp_of_an_older_file_takes_its_size_and_is_handled_by_its_body(user):
    lamps = [{"x_m": 7, "y_m": 7, "photometry": "weak.ies"}]
    user.load(room(lamps, luminaires=[LUMINAIRE.model_copy(update={"size_m": (0.3, 4)})]))
    user.drag((7, 8.8), (9, 8.8))
    assert (user.scenario.aps[0].x_m, user.scenario.aps[0].y_m) == pytest.approx((9, 7), abs=0.1)
    user.push("Take the file's size")
    assert user.scenario.aps[0].size_m == (0.3, 4)
    assert not user.window.properties.lamp_choices.take_size.isVisible()

    user.settle()
    x_m, y_m = user.scenario.aps[0].x_m, user.scenario.aps[0].y_m
    user.drag(user.window.room._handles()[0].at_m, (x_m, y_m + 3))
    user.settle()
    (body,) = (each for each in user.window.room.canvas.shapes if isinstance(each, Body))
    corners = {(round(x, 6), round(y, 6)) for x, y in body.corners}
    assert corners == {(x, y) for x in (-2, 2) for y in (-0.15, 0.15)}
    user.press("R")
    assert abs(user.scenario.aps[0].azimuth_deg) == 180

    user.editor.add("aps", (3, 3))
    assert [ap.power_w for ap in user.scenario.aps] == [20, 4.1]


def test_roles_are_chosen_in_three_places_and_show_on_the_plan(user):
    def roles():
        return [role_of(ap) for ap in user.scenario.aps]

    start = user.scenario.with_fields({"aps.luminous_flux_lm": 3400, "aps.power_w": 2})
    user.load(start)
    assert user.window.room.roles == []
    user.document.select([("aps", "A1"), ("aps", "A2"), ("ues", "U1")])
    drop_down(user.window.properties.lamp_choices.role, "Light")
    assert (roles(), user.document.history.count()) == (["light", "light", "both"], 1)
    user.document.select([("aps", "A2")])
    user.window.menus.actions["give_data"].trigger()
    user.settle()
    marks = [s for s in user.window.room.canvas.shapes if isinstance(s, Marker) and s.key]
    assert len({each.form for each in marks}) == 4  # with the UEs'
    assert user.window.room.roles == ["both", "light", "data"]

    user.editor.select_all()
    table = user.window.devices
    table.model.refresh()
    cell = next(i for n in range(9) if (i := table.model.index(0, n)).data() == "Light")
    table.view.edit(cell)
    drop_down(table.view.findChild(RoleBox), "Light and data")
    assert (user.scenario, user.document.history.count()) == (start, 3)
