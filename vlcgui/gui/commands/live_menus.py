"""The menus whose entries are listed anew each time that they open."""

import functools
from collections.abc import Callable, Iterable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.commands.files import Files
from vlcgui.gui.commands.starting import Starting
from vlcgui.gui.state.appearance import MODES, Appearance
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import with_plain_boxes
from vlcgui.scenario.editing.starting_points import DAYLIGHT, LINKS, StartingPoint
from vlcgui.scenario.examples import EXAMPLES
from vlcgui.schemes.registry import title_of

Entry = tuple[str, Callable[[], object], bool | None]  # text, effect, and ticked if it can be

_SNAP_STEPS_M = (0.05, 0.1, 0.125, 0.25, 0.5, 1.0)  # the grids that the Snap menu offers


def live_menus(
    files: Files,
    starting: Starting,
    editor: Editor,
    schemes: SchemeChoice,
    appearance: Appearance,
    parent: QWidget,
) -> dict[str, QMenu]:
    """Return the menus, by the names under which `menus.py` places them."""
    return {
        "Recent": _live(QMenu("Open &recent", parent), lambda: _recent(files)),
        "Examples": _live(QMenu("Open an e&xample", parent), lambda: _examples(starting)),
        "Snap": _live(QMenu("&Snap to a grid", parent), lambda: _snap_steps(editor)),
        "Link": _starting_points(QMenu("Lin&k", parent), editor, LINKS),
        "Daylight": _starting_points(QMenu("Dayl&ight", parent), editor, DAYLIGHT),
        "Scheme": _live(QMenu("S&cheme", parent), lambda: _schemes(schemes)),
        "Compare": _live(QMenu("C&ompare with", parent), lambda: _comparisons(schemes)),
        "Appearance": _live(QMenu("&Appearance", parent), lambda: _modes(appearance)),
    }


def _live(menu: QMenu, entries: Callable[[], Iterable[Entry]]) -> QMenu:
    """Return the menu, set to fill itself from `entries` whenever it opens."""

    def rebuild() -> None:
        menu.clear()
        for text, effect, is_ticked in entries():
            action = menu.addAction(text.replace("&", "&&"))
            action.setCheckable(is_ticked is not None)
            action.setChecked(bool(is_ticked))
            action.triggered.connect(lambda _=False, effect=effect: effect())
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    menu.aboutToShow.connect(rebuild)
    return with_plain_boxes(menu)


def _starting_points(menu: QMenu, editor: Editor, points: Iterable[StartingPoint]) -> QMenu:
    """Return the menu, with an entry that applies each starting point to the scenario."""
    menu.setToolTipsVisible(True)
    for point in points:
        action = menu.addAction(
            point.title, functools.partial(editor.attempt, point.title, point.apply)
        )
        action.setToolTip(point.source)
        action.setCheckable(True)
        menu.aboutToShow.connect(functools.partial(_tick, action, point, editor))
    return with_plain_boxes(menu)


def _tick(action: QAction, point: StartingPoint, editor: Editor) -> None:
    """Tick the action if choosing it would change nothing."""
    try:
        action.setChecked(point.apply(editor.document.scenario) == editor.document.scenario)
    except ScenarioError:
        action.setChecked(False)


def _recent(files: Files) -> Iterable[Entry]:
    return [(str(path), functools.partial(files.open, path), None) for path in files.recent]


def _examples(starting: Starting) -> Iterable[Entry]:
    for name, example in EXAMPLES.items():
        yield example.title, functools.partial(starting.open_example, name), None


def _snap_steps(editor: Editor) -> Iterable[Entry]:
    for step_m in (None, *_SNAP_STEPS_M):
        text = f"{step_m:g} m" if step_m else "Off"
        yield text, functools.partial(editor.set_snap, step_m), editor.snap_m == step_m


def _schemes(choice: SchemeChoice) -> Iterable[Entry]:
    """Yield an entry for each scheme, which puts it on show."""
    for scheme in choice.available:
        yield (
            title_of(scheme.name),
            functools.partial(choice.watch, scheme),
            scheme == choice.watched,
        )


def _comparisons(choice: SchemeChoice) -> Iterable[Entry]:
    """Yield an entry for each scheme, which adds it to the comparison or takes it out."""
    for scheme in choice.available:
        is_on = scheme.name in choice.compared
        yield (
            title_of(scheme.name),
            functools.partial(choice.compare, scheme.name, not is_on),
            is_on,
        )


def _modes(appearance: Appearance) -> Iterable[Entry]:
    return [(m, functools.partial(appearance.set_mode, m), m == appearance.mode) for m in MODES]
