"""The choices in Properties that say what the selected lamps are, above their numbers."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QWidget

from vlcgui.gui.state.editor import Editor
from vlcgui.gui.widgets.basics import as_tooltip, plain_label, quiet_button, stack
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.scenario.editing.lamps import sizes_to_take
from vlcgui.scenario.lamps.roles import ROLE_TITLES, ROLES, Role
from vlcgui.scenario.luminaire import Luminaire

ROLE_HEADING = "Gives"
ROLE_HELP = "A lamp for light has no optical power for data. One for data alone is infrared."


class RoleBox(QComboBox):
    """A drop-down of light, data and both."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.addItems([ROLE_TITLES[role] for role in ROLES])
        self.setAccessibleName("What the lamp gives")
        self.setToolTip(as_tooltip(ROLE_HELP))

    def show_role(self, role: Role | None) -> None:
        """Show the role, or "mixed" for None."""
        self.setPlaceholderText(ROLE_TITLES[role] if role else "mixed")
        self.setCurrentIndex(ROLES.index(role) if role in ROLES else -1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the panel must not change the lamps


class LampChoices(QWidget):
    """The selected lamps' luminaire and role, and the offer to take their files' size."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._document = editor.document
        self._lamps = editor.lamps
        self.picker = LuminairePicker(editor.document, editor.lamps.recent)
        self.picker.picked.connect(editor.lamps.fit)
        self.role = RoleBox()
        self.role.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.role.activated.connect(lambda number: editor.lamps.set_role(ROLES[number]))
        self.take_size = quiet_button("Take the file's size", editor.lamps.take_the_files_size)
        self.take_size.setToolTip("Set the luminous face to that of the luminaire")
        self.take_size.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._hint = plain_label("Open its file again to get its size and watts.", wraps=True)
        role_row = stack(None, plain_label(ROLE_HEADING), self.role, across=True)
        role_row.setStretch(1, 1)
        stack(self, self.picker, self._hint, self.take_size, role_row)
        self.luminaire: Luminaire | None = None  # that of all selected lamps, if they share one

    def refresh(self) -> None:
        """Show what the selected lamps are. Without any, all is hidden."""
        scenario = self._document.scenario
        names = {lamp.photometry for lamp in self._lamps.selected}
        self.luminaire = next((e for e in scenario.luminaires if names == {e.name}), None)
        self.setVisible(bool(names))
        if len(names) > 1:
            self.picker.show_text(f"{len(names)} different ones")
        else:
            self.picker.show_luminaire(self.luminaire, self._lamps.selected)
        self._hint.setVisible(self.luminaire is not None and self.luminaire.is_bare)
        self.take_size.setVisible(bool(sizes_to_take(scenario, self._document.selection)))
        self.role.show_role(self._lamps.role)
