"""Asks for the fields of one small model."""

from collections.abc import Callable
from typing import Generic

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack
from vlcgui.gui.widgets.model_form import Model, ModelForm

_Button = QDialogButtonBox.StandardButton


class SettingsDialog(QDialog, Generic[Model]):
    """A modal form for one model. OK calls `check`, whose ScenarioError keeps the dialog open."""

    def __init__(
        self,
        title: str,
        model: Model,
        hint: str,
        parent: QWidget,
        check: Callable[[Model], object] = id,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._check = check
        self.form = ModelForm(model)
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        stack(self, self.form, plain_label(hint, wraps=True), self.error, self.buttons, margin=12)
        self.setMinimumWidth(340)

    def ask(self) -> Model | None:
        """Show the dialog, and return the edited model, or None if it was cancelled."""
        is_wanted = self.exec()
        self.deleteLater()
        return self.form.model if is_wanted else None

    def accept(self) -> None:
        try:
            if self.form.finish():
                self._check(self.form.model)
                super().accept()
        except ScenarioError as error:
            self.error.say(str(error).partition(": ")[2].capitalize())
