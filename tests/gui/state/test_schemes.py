import pytest

import vlcgui
from vlcgui.schemes.registry import BUILT_IN, find_scheme


def load_plugin(user, path, source):
    path.write_text(source)
    user.will_choose_file(path)
    user.window.menus.actions["plugin"].trigger()
    user.settle()


@pytest.mark.slow
def test_every_scheme_steps_through_the_worked_example(user):
    user.load(vlcgui.load_scenario("paper-example"))
    user.window.docks["Matrices"].raise_()
    titles = {}
    for scheme in BUILT_IN:
        user.schemes.watch(scheme)
        user.press("Home")
        user.settle()
        for _ in user.player.frame.record.story:
            user.press("Right")
            user.let_it_paint()
            titles.setdefault(scheme.name, []).append(
                user.window.timeline.title.text().split("\n")[1]
            )
    assert {"Kuhn-Munkres: prime", "Kuhn-Munkres: augment"} <= set(titles["mwm"])
    assert titles["exhaustive"][1:4] == ["The choices", "Those examined", "The best"]
    assert titles["refined"][1] == "Greedy's start"
    assert titles["ufr"][1:4] == ["Association", "Selection", "Transmission"]


def test_a_faulty_plug_in_is_a_message_and_can_be_loaded_again(user, tmp_path):
    load_plugin(user, tmp_path / "mine.py", "def mine(slot):\n    return [0], [0, 1]")
    assert "no more UEs than APs" in user.window.room_panel.message.text()
    load_plugin(user, tmp_path / "mine.py", "def mine(slot):\n    return [0], [1]")
    assert not user.window.room_panel.message.isVisible()
    assert user.window.toolbar.scheme.currentText() == "mine"
    assert list(user.window.cdf.plot.lines) == ["greedy", "mwm", "ufr", "fr2", "mine"]


@pytest.mark.slow
def test_an_unproven_slot_is_flagged(user):
    user.load(vlcgui.load_scenario("paper-grid").with_fields({"run.search_budget_nodes": 5}))
    user.schemes.watch(find_scheme("exhaustive"))
    user.settle()
    window = user.window
    for text in (
        window.timeline.title.text(),
        window.status.figures.text(),
        str(window.cdf.plot.lines),
    ):
        assert "proven" in text
