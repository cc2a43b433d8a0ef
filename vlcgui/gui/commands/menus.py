"""Where each command stands in the menus."""

from collections.abc import Mapping

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QMenuBar

# Words are commands, "|" is a separator, and a capital starts a submenu's name.
_MENUS = {
    "&File": "new open Recent Presets | save save_as | plan import_list List export_dxf | "
    "report export Film Slot export_run | quit",
    "&Edit": "undo redo | cut copy paste duplicate delete turn | select_all",
    "&Layout": (
        "suggest pin back judging | arrange scatter luminaire Role lock | rows match_seats | "
        "Link Daylight | l_shape rectangle plan no_plan | Align Nudge Snap"
    ),
    "&Simulation": "play stop finish walk | next_step previous_step next_slot previous_slot | "
    "Scheme Compare plugin gains",
    "S&tudies": "sweep | reproduce reproduce_quickly",
    "&View": (
        "design explain switch | fit zoom_in zoom_out | Appearance "
        "Panels reset_layout full_screen present"
    ),
    "&Help": "shortcuts glossary | about",
}
_SUBMENUS = {
    "Align": (
        "A&lign and distribute",
        "align_left align_centre align_right | align_top align_middle align_bottom | "
        "spread_x spread_y",
    ),
    "Role": ("The selected APs gi&ve", "give_light give_data give_both"),
    "Slot": ("Export this s&lot", "export_npz export_mat export_graphml"),
    "Film": ("Export an ani&mation", "export_gif export_png"),
    "List": ("Export APs and &UEs", "list_csv list_xlsx"),
    "Nudge": ("&Nudge", "nudge_Left nudge_Right nudge_Up nudge_Down"),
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
        for title, layout in _MENUS.items():
            self._fill(bar.addMenu(title), layout)
        self.context_menu = self._fill(QMenu(bar), _CONTEXT)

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
