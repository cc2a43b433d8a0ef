"""Seeded random use of the real window. pytest-qt fails a test on any exception in a slot."""

import os

import numpy as np
import pytest

import vlcgui
from tests.support.user import PLAIN, SHIFT
from vlcgui.gui.panels.map_list import CHOICES
from vlcgui.gui.state.design_steps import DesignStep

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("VLCGUI_MONKEY_ROUNDS", "1"))
EDIT_KEYS = [
    "Del",
    "Ctrl+D",
    "Ctrl+C",
    "Ctrl+X",
    "Ctrl+V",
    "Shift+Left",
    "Shift+Up",
    "Ctrl+Z",
    "Ctrl+Y",
    "Esc",
    "W",
    "L",
    "P",
]
PLAY_KEYS = ["Space", "Right", "Right", "Left", "PgDown", "PgUp", "Home", "End", "D"]
FIELDS = {
    "room.width_m": ["6", "22,5", "-3"],
    "room.height_m": ["2", "4"],
    "receiver.half_fov_deg": ["30", "70", "x"],
    "random_ues": ["0", "7"],
    "link.blocking_probability": ["1", "0"],
    "run.slots": ["1", "9"],
    "link.csi_age_slots": ["0", "0", "3"],
    "link.csi_error_db": ["", "", "-20"],
}
LINK_CHOICES = [
    *(("link.model", name) for name in ("paper", "paper", "practical")),
    *(("link.precoding", name) for name in ("zf", "zf_power", "rzf")),
    *(("link.csi", name) for name in ("direct", "total")),
]


def random_action(user, rng, with_play):
    def pick(items):
        return items[rng.integers(len(items))]

    def spot():
        room, devices = user.scenario.room, list(user.player.scene.places_m.values())
        anywhere = tuple(rng.uniform(-0.02, 1.02, 2) * (room.width_m, room.depth_m))
        return pick([*devices, (room.width_m, room.depth_m)]) if rng.random() < 0.6 else anywhere

    def set_field():
        user.document.select(())
        window.docks["Properties"].show()
        path = pick(list(FIELDS))
        user.type_into(window.properties.scenario_form.inputs[path], pick(FIELDS[path]))
        window.room.setFocus()

    def choose_a_link():
        user.editor.set_field(*pick(LINK_CHOICES))

    def draw_walls():
        window.device_palette.buttons[pick(["wall", "partition"])].click()
        for _ in range(rng.integers(4) * (len(user.scenario.obstacles) < 12)):
            user.click(spot())
        user.press("Esc", "Esc")

    def draw_a_zone():
        user.editor.set_placing(
            pick(["work", "no_lamps"]) if len(user.scenario.zones) < 4 else None
        )
        user.drag(spot(), spot())
        user.press("Esc", "Esc")

    def colour_a_wall():
        user.click((0, rng.uniform(0, user.scenario.room.depth_m)))
        pick(window.properties.wall_form.surfaces["reflectance"].menu().actions()).trigger()

    def take_a_step():
        """The next one too, unless that opens a dialog."""
        steps = window.workbench.step_list
        is_plain = window.steps.next_step.command in ("", "remedy")
        pick(
            [*map(steps.buttons.get, DesignStep), window.verdict.more, *[steps.next] * is_plain]
        ).click()
        if rng.random() < 0.1:
            window.run("start")
            user.let_it_paint()
            user.press(pick(["Esc", "D"]))
        window.room.setFocus()

    window, player = user.window, user.player
    actions = [
        lambda: user.click(spot(), pick([PLAIN, SHIFT])),
        lambda: user.drag(spot(), spot()),
        lambda: user.press(pick(EDIT_KEYS[:1] if len(player.scene.points_m) > 30 else EDIT_KEYS)),
        lambda: user.drop(pick(list(window.device_palette.buttons.values())).mime_data(), spot()),
        lambda: window.menus.actions[
            pick(["align_left", "spread_y", "redo", "l_shape", "rectangle"])
        ].trigger(),
        pick([set_field, set_field, choose_a_link]),
        draw_walls,
        draw_a_zone,
        colour_a_wall,
    ]
    playing = [
        lambda: user.press(pick(PLAY_KEYS)),
        lambda: user.press(pick(PLAY_KEYS)),
        lambda: user.schemes.watch(pick(user.schemes.available)),
        lambda: user.schemes.set_beside(pick([None, None, None, user.schemes.available[-1]])),
        lambda: pick(list(window.docks.values())).raise_(),
        lambda: window.room_panel.layer.setCurrentIndex(int(rng.integers(len(CHOICES)))),
        lambda: window.toolbar.speed.setCurrentIndex(int(rng.integers(6))),
        lambda: user.hover(spot()),
        player.cancel,
        take_a_step,
    ]
    pick(actions + playing * with_play)()


@pytest.mark.parametrize(
    ("count", "with_play", "seed"),
    [(200, False, 200), *((1000, True, 2000 + n) for n in range(ROUNDS))],
)
def test_whatever_is_done_undo_returns_the_original(user, count, with_play, seed):
    original = vlcgui.load_scenario("paper-example").with_fields(
        {"random_ues": 3, "run.search_budget_nodes": 2000}
    )
    user.load(original)
    user.window.judge.resume()
    rng = np.random.default_rng(seed)
    for _ in range(count):
        random_action(user, rng, with_play)
        user.let_it_paint()
        assert "stopped" not in user.window.room_panel.message.text()
        assert "failed" not in user.window.room_panel.message.text()
        assert not user.window.judge.problem
    assert user.document.history.index() > count / 20
    user.player.stop()
    while user.document.history.canUndo():
        user.document.history.undo()
    user.settle()
    assert user.scenario == user.player.frame.scenario == original
