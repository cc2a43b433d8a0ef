"""Every command of the window, declared once for menus, the toolbar, keys and Help."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from vlcgui.gui.commands.designing import Designing
from vlcgui.gui.commands.exports import Exports
from vlcgui.gui.commands.files import Files
from vlcgui.gui.commands.imports import Imports
from vlcgui.gui.commands.studies import Studies
from vlcgui.gui.dialogs import help_pages
from vlcgui.gui.editor.room_plot import RoomPlot
from vlcgui.gui.state.arrangement import DESIGN, EXPLAIN, Arrangement
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.player import Player
from vlcgui.scenario.editing.shapes.outline import l_shaped, rectangular
from vlcgui.scenario.lamps.roles import ROLE_TITLES, ROLES
from vlcgui.scenario.model import without_the_floor_plan

_ZOOM_FACTOR = 1.4  # two steps about double the scale


@dataclass(frozen=True)
class Command:
    """Something that the user can do, from a menu, the toolbar or a key."""

    name: str  # by which `menus.py` and `toolbar.py` place it
    text: str  # "&" marks its letter in the menu
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    icon: str = ""  # a Phosphor icon's name
    least_selected: int = 0  # it is disabled while fewer devices are selected
    is_on: Callable[[], bool] | None = None  # if it can be ticked
    tip: str = ""

    @property
    def plain_text(self) -> str:
        return self.text.replace("&", "")

    def native_keys(self, most: int | None = None) -> str:
        """Return its keys, or the first `most` of them, as this platform writes them."""
        native = QKeySequence.SequenceFormat.NativeText
        return ", ".join(QKeySequence(key).toString(native) for key in self.keys[:most])


def file_commands(
    files: Files, designing: Designing, imports: Imports, exports: Exports
) -> list[Command]:
    """Return the commands that open, save, import and export."""
    films = {"gif": "As a GIF", "png": "As numbered PNG frames"}
    slot_formats = {
        "npz": "Channel and results for NumPy",
        "mat": "Channel and results for MATLAB",
        "graphml": "Link graph as GraphML",
    }
    return [
        Command("new", "&New…", designing.new_room, keys=("Ctrl+N",), icon="file"),
        Command("open", "&Open…", files.choose_and_open, keys=("Ctrl+O",), icon="folder-open"),
        Command("save", "&Save", files.save, keys=("Ctrl+S",), icon="floppy-disk"),
        Command("save_as", "Save &as…", files.save_as, keys=("Ctrl+Shift+S",)),
        Command(
            "import", "&Import a drawing, a picture or a list…", imports.choose, keys=("Ctrl+I",)
        ),
        Command("export_plot", "Export a picture…", exports.plot),
        Command("list_csv", "As &CSV…", partial(exports.device_list, "csv")),
        Command("list_xlsx", "As &xlsx…", partial(exports.device_list, "xlsx")),
        Command(
            "luminaire",
            "Fit the selected lamps with a &luminaire…",
            imports.choose_luminaire,
            least_selected=1,
        ),
        Command("export_dxf", "Export the layout as &DXF…", exports.drawing),
        Command("export_run", "Export the &whole run…", exports.whole_run),
        *(
            Command(f"export_{suffix}", f"{text}…", partial(exports.slot, suffix, text))
            for suffix, text in slot_formats.items()
        ),
        *(
            Command(f"export_{suffix}", f"{text}…", partial(exports.animation, suffix, text))
            for suffix, text in films.items()
        ),
    ]


def design_commands(designing: Designing, arrangement: Arrangement) -> list[Command]:
    """Return the commands that switch the arrangement, pin, suggest, report and judge."""
    judge = designing.judge
    return [
        *(
            Command(
                name.lower(),
                f"&{name}",
                partial(arrangement.choose, name),
                is_on=partial(arrangement.is_at, name),
                tip=tip,
            )
            for name, tip in (
                (DESIGN, "Lay out the room, and judge it (D)"),
                (EXPLAIN, "Watch each slot (D)"),
            )
        ),
        Command("switch", "S&witch between Design and Explain", arrangement.toggle, keys=("D",)),
        Command(
            "pin",
            "Kee&p to compare",
            designing.toggle_pin,
            keys=("P",),
            icon="push-pin",
            is_on=lambda: judge.pinned is not None,
            tip="Keep this layout as A, and compare all further edits with it (P)",
        ),
        Command("back", "Go &back to the kept layout", designing.back_to_the_pinned),
        Command(
            "suggest",
            "&Suggest lamps…",
            designing.suggest,
            keys=("Ctrl+G",),
            icon="magic-wand",
            tip="Find the fewest lamps that pass (Ctrl+G)",
        ),
        Command("suggest_now", "Suggest lamps at once", partial(designing.suggest, at_once=True)),
        Command("remedy", "Apply the first remedy", designing.apply_the_first_remedy),
        Command(
            "report",
            "&Report…",
            designing.report,
            keys=("Ctrl+P",),
            icon="file-text",
            tip="A PDF and a page to hand over (Ctrl+P)",
        ),
        Command("judging", "&Judge after each edit", judge.toggle, is_on=lambda: judge.is_on),
    ]


def study_commands(studies: Studies) -> list[Command]:
    """Return the commands that load a plug-in, sweep, and reproduce the paper."""
    return [
        Command("plugin", "Load a sche&duler…", studies.load_plugin),
        Command(
            "gains", "Use your own &gains…", studies.toggle_gains, is_on=lambda: studies.has_gains
        ),
        Command("sweep", "&Sweep…", studies.sweep, keys=("Ctrl+R",), icon="chart-line"),
        Command("reproduce", "&Reproduce the paper…", partial(studies.reproduce, False)),
        Command("reproduce_quickly", "Reproduce it &quickly…", partial(studies.reproduce, True)),
    ]


def edit_commands(editor: Editor, parent: QWidget) -> list[Command]:
    """Return the commands that change the scenario or the selection."""
    return [*_selection_commands(editor), *_room_commands(editor, parent), *_move_commands(editor)]


def _selection_commands(editor: Editor) -> list[Command]:
    """Return undo and redo, the clipboard's commands, and others that act on the selection."""
    history = editor.document.history
    return [
        Command("undo", "&Undo", history.undo, keys=("Ctrl+Z",), icon="arrow-u-up-left"),
        Command(
            "redo", "&Redo", history.redo, keys=("Ctrl+Shift+Z", "Ctrl+Y"), icon="arrow-u-up-right"
        ),
        Command("cut", "Cu&t", editor.cut, keys=("Ctrl+X",), least_selected=1),
        Command("copy", "&Copy", editor.copy, keys=("Ctrl+C",), least_selected=1),
        Command("paste", "&Paste", editor.paste, keys=("Ctrl+V",)),
        Command("duplicate", "D&uplicate", editor.duplicate, keys=("Ctrl+D",), least_selected=1),
        Command(
            "delete",
            "&Delete",
            editor.delete,
            keys=("Del", "Backspace"),
            icon="trash",
            least_selected=1,
        ),
        Command("turn", "Tur&n by 90°", partial(editor.turn, 90), keys=("R",), least_selected=1),
        Command(
            "lock", "Loc&k or unlock in Suggest", editor.toggle_locks, keys=("L",), least_selected=1
        ),
        *(
            Command(
                f"give_{role}",
                ROLE_TITLES[role],
                partial(editor.lamps.set_role, role),
                least_selected=1,
                is_on=partial(editor.lamps.all_have, role),
            )
            for role in ROLES
        ),
    ]


def _room_commands(editor: Editor, parent: QWidget) -> list[Command]:
    """Return the commands that act on the whole room."""
    generate = partial(_generate, editor, parent)
    return [
        Command("l_shape", "L-s&haped room", partial(editor.attempt, "L-shaped room", l_shaped)),
        Command(
            "rectangle",
            "&Rectangular room",
            partial(editor.attempt, "Rectangular room", rectangular),
        ),
        Command(
            "no_plan",
            "Re&move the floor plan",
            partial(editor.attempt, "Remove the floor plan", without_the_floor_plan),
        ),
        Command("select_all", "Select &all", editor.select_all, keys=("Ctrl+A",)),
        Command(
            "arrange",
            "&Arrange in a grid or a circle…",
            partial(generate, "aps"),
            keys=("Ctrl+L",),
            icon="dots-nine",
        ),
        Command(
            "scatter",
            "&Scatter devices…",
            partial(generate, "ues"),
            keys=("Ctrl+U",),
            icon="users-three",
        ),
        Command(
            "rows",
            "Ro&ws of desks or seats…",
            partial(_place_rows, editor.document, parent),
            keys=("Ctrl+K",),
        ),
        Command("match_seats", "One person per s&eat", editor.match_the_seats),
    ]


def _move_commands(editor: Editor) -> list[Command]:
    """Return the commands that nudge, align and distribute the selection."""
    nudges = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}
    alignments = {  # the axis, and the share of the selection's extent along it
        "left": (0, 0),
        "centre": (0, 0.5),
        "right": (0, 1),
        "top": (1, 1),
        "middle": (1, 0.5),
        "bottom": (1, 0),
    }
    return [
        *(
            Command(
                f"nudge_{key}",
                f"Nudge {key.lower()}",
                partial(editor.nudge, *by),
                keys=(f"Shift+{key}",),
                least_selected=1,
            )
            for key, by in nudges.items()
        ),
        *(
            Command(f"align_{side}", f"Align {side}", partial(editor.align, *how), least_selected=2)
            for side, how in alignments.items()
        ),
        Command("spread_x", "Distribute along x", partial(editor.distribute, 0), least_selected=3),
        Command("spread_y", "Distribute along y", partial(editor.distribute, 1), least_selected=3),
    ]


def view_commands(room: RoomPlot) -> list[Command]:
    """Return the commands that zoom the room."""
    return [
        Command("fit", "&Fit the room", room.fit, keys=("Ctrl+0",), icon="corners-out"),
        Command("zoom_in", "Zoom &in", partial(room.zoom, _ZOOM_FACTOR), keys=("Ctrl++", "Ctrl+=")),
        Command("zoom_out", "Zoom &out", partial(room.zoom, 1 / _ZOOM_FACTOR), keys=("Ctrl+-",)),
    ]


def help_commands(others: Sequence[Command], parent: QWidget) -> list[Command]:
    """Return the Help menu's commands. The page of shortcuts lists the `others` too."""

    def shortcuts() -> None:
        keyed = (command for command in (*others, *own) if command.keys)
        help_pages.show_shortcuts(parent, [(c.native_keys(), c.plain_text) for c in keyed])

    own = [
        Command("shortcuts", "&Shortcuts", shortcuts, keys=("F1",)),
        Command("glossary", "&Glossary", partial(help_pages.show_glossary, parent)),
        Command("about", "&About vlcgui", partial(help_pages.show_about, parent)),
    ]
    return own


def play_commands(player: Player, editor: Editor, arrangement: Arrangement) -> list[Command]:
    """Return the commands that move the playhead. Each switches to Explain, to be seen."""

    def shown(run: Callable[[], object]) -> None:
        arrangement.choose(EXPLAIN)
        run()

    steps = player.move_steps
    slots = player.move_slots
    commands = [
        Command("play", "&Play or pause", player.toggle, keys=("Space",), icon="play-fill"),
        Command("stop", "S&top and rewind", player.stop, keys=("Home",), icon="stop-fill"),
        Command(
            "next_step", "&Next step", partial(steps, 1), keys=("Right",), icon="caret-right-bold"
        ),
        Command(
            "previous_step",
            "P&revious step",
            partial(steps, -1),
            keys=("Left",),
            icon="caret-left-bold",
        ),
        Command(
            "next_slot", "Next &slot", partial(slots, 1), keys=("PgDown",), icon="skip-forward"
        ),
        Command(
            "previous_slot", "Previous s&lot", partial(slots, -1), keys=("PgUp",), icon="skip-back"
        ),
        Command(
            "walk",
            "&Walk mode",
            editor.toggle_walk,
            keys=("W",),
            icon="person-simple-walk",
            is_on=lambda: editor.is_walking,
        ),
        Command("finish", "Run to the &end", lambda: player.seek(player.slot_count), keys=("End",)),
    ]
    return [replace(each, run=partial(shown, each.run)) for each in commands]


def _place_rows(document: Document, parent: QWidget) -> None:
    from vlcgui.gui.dialogs.rows import RowsDialog

    RowsDialog(document, parent).open()


def _generate(editor: Editor, parent: QWidget, kind: str) -> None:
    from vlcgui.gui.dialogs.generator import GeneratorDialog

    GeneratorDialog(editor.document, kind, editor.lamps.recent, parent).open()
