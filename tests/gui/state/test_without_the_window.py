"""Each part is handed what it uses, so it works with no window around it."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QWidget

import vlcgui
from tests.support.rooms import room
from vlcgui.drawing.scene import scene_of
from vlcgui.gui.commands import catalogue
from vlcgui.gui.commands.files import Files
from vlcgui.gui.commands.imports import Imports
from vlcgui.gui.panels.summary import SummaryPanel
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.playback import Playback

ROOM = room([(3, 3), (6, 3)], [(4, 3)], run__slots=4)


@pytest.fixture
def editor(qapp):
    return Editor(Document(ROOM), SceneSource(scene_of(ROOM)))


@pytest.fixture
def host(qtbot):
    qtbot.addWidget(widget := QWidget())
    return widget


def test_the_schemes_that_run_are_those_compared_and_those_on_show():
    choice = SchemeChoice(Document(ROOM))
    choice.watch(find_scheme("refined"))
    choice.set_beside(find_scheme("nc_ct"))
    choice.compare("mwm", False)
    assert [each.name for each in choice.running] == ["greedy", "refined", "nc_ct", "ufr", "fr2"]


def test_the_playhead_follows_the_choice_of_schemes(qtbot):
    document = Document(ROOM)
    choice = SchemeChoice(document)
    player = Player(document, choice)
    try:
        player.start()
        player.seek(2)
        choice.watch(find_scheme("fr2"))
        qtbot.waitUntil(lambda: player.frame is not None, timeout=120_000)
    finally:
        player.close()
    assert player.frame.record.utility == list(vlcgui.slots(ROOM, "fr2"))[2].utility


def test_edit_commands_need_only_an_editor(editor, host):
    commands = {command.name: command for command in catalogue.edit_commands(editor, host)}
    commands["select_all"].run()
    commands["delete"].run()
    assert editor.document.scenario.aps == ()
    commands["undo"].run()
    assert editor.document.scenario == ROOM


def test_a_dropped_scenario_opens(editor, host, settings, tmp_path):
    vlcgui.save_scenario(other := room([(1, 1)]), tmp_path / "a.json")
    files = Files(editor.document, settings, host)
    Imports(editor, files, Appearance("Light"), settings, host).take(tmp_path / "a.json")
    assert editor.document.scenario == other


def test_a_panel_shows_any_scene_that_it_is_given(qtbot):
    source, greedy = SceneSource(scene_of(ROOM)), find_scheme("greedy")
    qtbot.addWidget(panel := SummaryPanel(source))
    panel.show()
    source.show_scene(scene_of(ROOM, Playback(ROOM, [greedy], greedy).frame(3)), False)
    mean_mbps = vlcgui.run(ROOM, "greedy").schemes["greedy"].mean_throughput_mbps
    assert panel.table.item(0, 0).text() == f"{mean_mbps:.2f}"


def test_panels_skip_hurried_scenes_but_never_the_last(qtbot):
    source, read = SceneSource(scene_of(ROOM)), []
    source.scene_to_read.connect(lambda _: read.append(source.scene))
    scenes = [replace(scene_of(room([(x_m, 1)])), is_hurried=True) for x_m in (1, 2, 3)]
    for scene in scenes:
        source.show_scene(scene, False)
    qtbot.waitUntil(lambda: bool(read))
    source.show_scene(calm := scene_of(ROOM), False)
    assert [each.scenario for each in read] == [scenes[-1].scenario, calm.scenario]
