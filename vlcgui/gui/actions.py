"""Every command of the window, declared once for menus, the toolbar, keys and Help."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from vlcgui.gui import help_pages

if TYPE_CHECKING:
    from vlcgui.gui.window import MainWindow


@dataclass(frozen=True)
class Command:
    name: str
    text: str
    run: Callable[[], object]
    keys: tuple[str, ...] = ()
    icon: str = ""  # a Phosphor icon's name
    least_selected: int = 0


def commands(window: "MainWindow") -> Iterator[Command]:
    yield from _file_commands(window)
    yield from _edit_commands(window)
    yield from _view_commands(window)
    yield from _run_commands(window)


def _file_commands(window: "MainWindow") -> list[Command]:
    files, studies, imports = window.files, window.studies, window.imports
    slot_formats = {
        "gif": "Steps as a GIF",
        "png": "Steps as numbered PNG frames",
        "npz": "Channel and results for NumPy",
        "mat": "Channel and results for MATLAB",
        "graphml": "Link graph as GraphML",
    }
    return [
        Command("new", "&New", files.new, ("Ctrl+N",), "file"),
        Command("open", "&Open…", files.choose_and_open, ("Ctrl+O",), "folder-open"),
        Command("save", "&Save", files.save, ("Ctrl+S",), "floppy-disk"),
        Command("save_as", "Save &as…", files.save_as, ("Ctrl+Shift+S",)),
        Command("export", "&Export…", studies.export_plot, ("Ctrl+E",), "export"),
        Command("import_list", "&Import APs and UEs…", imports.choose_list),
        Command("list_csv", "As &CSV…", partial(imports.export_list, "csv")),
        Command("list_xlsx", "As &xlsx…", partial(imports.export_list, "xlsx")),
        Command(
            "luminaire",
            "Fit the selected APs with a &luminaire…",
            imports.choose_luminaire,
            (),
            "",
            1,
        ),
        Command("plan", "&Floor plan…", imports.choose_plan),
        Command("export_run", "Export the &whole run…", studies.export_run),
        *(
            Command(f"export_{suffix}", f"{text}…", partial(studies.export_slot, suffix, text))
            for suffix, text in slot_formats.items()
        ),
        Command("sweep", "&Sweep…", studies.sweep, ("Ctrl+R",), "chart-line"),
        Command("reproduce", "&Reproduce the paper…", partial(studies.reproduce, False)),
        Command("reproduce_quickly", "Reproduce it &quickly…", partial(studies.reproduce, True)),
        Command("quit", "&Quit", window.close, ("Ctrl+Q",)),
    ]


def _edit_commands(window: "MainWindow") -> list[Command]:
    editor, history = window.editor, window.document.history
    nudges = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}
    alignments = {
        "left": (0, 0),
        "centre": (0, 0.5),
        "right": (0, 1),
        "top": (1, 1),
        "middle": (1, 0.5),
        "bottom": (1, 0),
    }
    return [
        Command("undo", "&Undo", history.undo, ("Ctrl+Z",), "arrow-u-up-left"),
        Command("redo", "&Redo", history.redo, ("Ctrl+Shift+Z", "Ctrl+Y"), "arrow-u-up-right"),
        Command("cut", "Cu&t", editor.cut, ("Ctrl+X",), "", 1),
        Command("copy", "&Copy", editor.copy, ("Ctrl+C",), "", 1),
        Command("paste", "&Paste", editor.paste, ("Ctrl+V",)),
        Command("duplicate", "D&uplicate", editor.duplicate, ("Ctrl+D",), "", 1),
        Command("delete", "&Delete", editor.delete, ("Del", "Backspace"), "trash", 1),
        Command("l_shape", "L-s&haped room", editor.make_l_shaped),
        Command(
            "rectangle",
            "&Rectangular room",
            partial(editor.clear_field, "Rectangular room", "room.outline_m"),
        ),
        Command(
            "no_plan",
            "Re&move the floor plan",
            partial(editor.clear_field, "Remove the floor plan", "floor_plan"),
        ),
        Command("select_all", "Select &all", editor.select_all, ("Ctrl+A",)),
        Command(
            "arrange", "Arrange &APs…", partial(window.generate, "aps"), ("Ctrl+L",), "dots-nine"
        ),
        Command(
            "scatter", "Scatter &UEs…", partial(window.generate, "ues"), ("Ctrl+U",), "users-three"
        ),
        *(
            Command(
                f"nudge_{key}",
                f"Nudge {key.lower()}",
                partial(editor.nudge, *by),
                (f"Shift+{key}",),
                "",
                1,
            )
            for key, by in nudges.items()
        ),
        *(
            Command(f"align_{side}", f"Align {side}", partial(editor.align, *how), (), "", 2)
            for side, how in alignments.items()
        ),
        Command("spread_x", "Distribute along x", partial(editor.distribute, 0), (), "", 3),
        Command("spread_y", "Distribute along y", partial(editor.distribute, 1), (), "", 3),
    ]


def _view_commands(window: "MainWindow") -> list[Command]:
    room = window.room
    return [
        Command("fit", "&Fit the room", room.fit, ("Ctrl+0",), "corners-out"),
        Command("zoom_in", "Zoom &in", partial(room.zoom, 1.4), ("Ctrl++", "Ctrl+=")),
        Command("zoom_out", "Zoom &out", partial(room.zoom, 1 / 1.4), ("Ctrl+-",)),
        Command("full_screen", "F&ull screen", window.toggle_full_screen, ("F11",)),
        Command("reset_layout", "&Reset the panels", window.reset_layout),
        Command("shortcuts", "&Shortcuts", partial(help_pages.show_shortcuts, window), ("F1",)),
        Command("glossary", "&Glossary", partial(help_pages.show_glossary, window)),
        Command("about", "&About vlcgui", partial(help_pages.show_about, window)),
    ]


def _run_commands(window: "MainWindow") -> list[Command]:
    player = window.player
    steps, slots = player.move_steps, player.move_slots
    return [
        Command("play", "&Play or pause", player.toggle, ("Space",), "play-fill"),
        Command("stop", "S&top and rewind", player.stop, ("Home",), "stop-fill"),
        Command("next_step", "&Next step", partial(steps, 1), ("Right",), "caret-right-bold"),
        Command(
            "previous_step", "P&revious step", partial(steps, -1), ("Left",), "caret-left-bold"
        ),
        Command("next_slot", "Next &slot", partial(slots, 1), ("PgDown",), "skip-forward"),
        Command("previous_slot", "Previous s&lot", partial(slots, -1), ("PgUp",), "skip-back"),
        Command("walk", "&Walk mode", window.editor.toggle_walk, ("W",), "person-simple-walk"),
        Command("plugin", "Load a sche&duler…", window.studies.load_plugin),
        Command("finish", "Run to the &end", lambda: player.seek(player.slot_count), ("End",)),
    ]
