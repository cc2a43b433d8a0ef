"""Places many APs or UEs at once, with the room as the live preview."""

import contextlib
import functools
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QLineEdit, QTabWidget, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.editor import NOUNS
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, stack, with_plain_boxes
from vlcgui.gui.widgets.form import Form
from vlcgui.scenario.editing.generators import GENERATORS, Generator
from vlcgui.scenario.messages import explain

_Button = QDialogButtonBox.StandardButton


class GeneratorDialog(QDialog):
    def __init__(self, document: Document, kind: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Arrange APs" if kind == "aps" else "Scatter UEs")
        room = document.scenario.room
        fitting = {
            "x_m": room.width_m / 2,
            "y_m": room.depth_m / 2,
            "radius_m": round(0.3 * min(room.width_m, room.depth_m), 3),
            "inset_m": round(min(room.width_m, room.depth_m) / 8, 3),
        }
        self._recipes = [
            model(**{name: value for name, value in fitting.items() if name in model.model_fields})
            for model in GENERATORS
            if model.kind == kind
        ]
        self.tabs = QTabWidget()
        self.tabs.setUsesScrollButtons(False)
        self.forms = [self._add_page(recipe) for recipe in self._recipes]
        self.replaces = with_plain_boxes(QCheckBox(f"Replace the {NOUNS[kind]}s that are there"))
        self.replaces.setChecked(True)
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        stack(self, self.tabs, self.replaces, self.error, self.buttons, margin=10)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.tabs.currentChanged.connect(lambda _: self._preview())
        self.replaces.toggled.connect(lambda _: self._preview())
        self._preview()
        # Over the side panels, so that the room stays in sight.
        self.move(parent.geometry().right() - self.sizeHint().width() - 30, parent.y() + 110)

    def done(self, result: int) -> None:
        if result == QDialog.DialogCode.Accepted:
            if any(form.error.isVisible() for form in self.forms):
                return
            self._document.apply(self.windowTitle(), self._document.scenario)
        else:
            self._document.cancel_gesture()
        super().done(result)

    def _add_page(self, recipe: Generator) -> Form:
        fields = type(recipe).model_fields
        form = Form({"": fields}, self._commit)
        form.show_values({name: [value] for name, value in recipe})
        for name, widget in form.inputs.items():
            if isinstance(widget, QLineEdit):
                widget.textEdited.connect(functools.partial(self._try_while_typing, name))
        page = QWidget()
        stack(page, form, None, margin=8)
        self.tabs.addTab(page, recipe.title)
        return form

    def _changed(self, name: str, value: Any) -> Generator:
        recipe = self._recipes[self.tabs.currentIndex()]
        try:
            return type(recipe)(**dict(recipe) | {name: value})
        except ValidationError as error:
            raise ScenarioError(explain(error, type(recipe))) from None

    def _try_while_typing(self, name: str, text: str) -> None:
        field = type(self._recipes[self.tabs.currentIndex()]).model_fields[name]
        with contextlib.suppress(ScenarioError):  # half a number is no error yet
            self._preview(self._changed(name, values.from_text(field, text)))

    def _commit(self, name: str, value: Any) -> None:
        page = self.tabs.currentIndex()
        try:
            self._recipes[page] = self._changed(name, value)
            self.forms[page].show_values({key: [item] for key, item in self._recipes[page]})
        finally:
            self._preview()

    def _preview(self, recipe: Generator | None = None) -> None:
        recipe = recipe or self._recipes[self.tabs.currentIndex()]
        scenario, problem = self._document.committed, ""
        try:
            scenario, _ = recipe.apply(scenario, self.replaces.isChecked())
        except ScenarioError as error:
            problem = str(error)
        self._document.preview(scenario, ())
        self.error.say(problem)
        self.buttons.button(_Button.Ok).setEnabled(not problem)
