"""Asks for the size of a new room."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from vlcgui.gui.widgets.basics import plain_label, stack
from vlcgui.gui.widgets.model_form import ModelForm
from vlcgui.scenario.editing.new_room import NewRoom

_Button = QDialogButtonBox.StandardButton
_SURFACES = (
    "It starts with pale walls, a carpet and ceiling tiles. Properties changes all of this later."
)


class NewRoomDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("A new room")
        self.form = ModelForm(NewRoom())
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        stack(self, self.form, plain_label(_SURFACES, wraps=True), self.buttons, margin=12)
        self.setMinimumWidth(340)

    def accept(self) -> None:
        if self.form.finish():
            super().accept()
