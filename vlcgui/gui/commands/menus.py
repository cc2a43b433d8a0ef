"""Where each command stands in the menus."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

# Words are commands, "|" is a separator, and a capital starts a submenu's name.
_MENUS = {
    "&File": "start new open Recent Examples | save save_as | import export report | quit",
    "&Edit": "undo redo | cut copy paste duplicate delete turn | select_all Move",
    "&Layout": "Room People Lamps | suggest pin back judging",
    "&Simulation": "play stop walk Go | Scheme Compare settings | plugin gains",
    "S&tudies": "sweep | reproduce reproduce_quickly",
    "&View": "design explain | fit Zoom | Appearance Panels | full_screen present",
    "&Help": "shortcuts glossary | about",
}
_SUBMENUS = {
    "Align": (
        "A&lign and distribute",
        "align_left align_centre align_right | align_top align_middle align_bottom | "
        "spread_x spread_y",
    ),
    "Role": ("The selected lamps gi&ve", "give_light give_data give_both"),
    "Nudge": ("&Nudge", "nudge_Left nudge_Right nudge_Up nudge_Down"),
    "Move": ("&Move", "Align Nudge Snap"),
    "Room": ("&Room", "l_shape rectangle | rows | Daylight | no_plan"),
    "People": ("P&eople", "scatter match_seats"),
    "Lamps": ("&Lamps", "arrange | luminaire Role lock | Link"),
    "Go": ("&Go", "next_step previous_step next_slot previous_slot finish"),
    "Zoom": ("&Zoom", "zoom_in zoom_out"),
}
_CONTEXT = "cut copy paste duplicate delete turn | luminaire Role lock Align | rows select_all fit"


class Menus:
    """The menus of the menu bar, and the room's context menu.

    `given` are the submenus that are made elsewhere.
    """

    def __init__(
        self, bar: QMenuBar, actions: Mapping[str, QAction], given: Mapping[str, QMenu]
    ) -> None:
        self.actions = actions
        self.submenus = dict(given)
        for name, (title, layout) in _SUBMENUS.items():
            self.submenus[name] = self._fill(QMenu(title, bar), layout)
        self._menus = {title: self._fill(bar.addMenu(title), _MENUS[title]) for title in _MENUS}
        self.context_menu = self._fill(QMenu(bar), _CONTEXT)

    def show_the_simulation(self, is_shown: bool) -> None:
        """Show or hide the menu that belongs to Explain. Its keys work either way."""
        self._menus["&Simulation"].menuAction().setVisible(is_shown)

    def _fill(self, menu: QMenu, layout: str) -> QMenu:
        """Add the commands, separators and submenus that `layout` names, and return the menu."""
        for word in layout.split():
            if word == "|":
                menu.addSeparator()
            elif word in self.actions:
                menu.addAction(self.actions[word])
            else:
                menu.addMenu(self.submenus[word])
        return menu
