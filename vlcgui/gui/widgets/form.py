"""A form built from the fields of the model, so that none can be left out."""

import functools
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QMenu, QToolButton, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, as_tooltip, folding_button, plain_label
from vlcgui.scenario.editing.surfaces import SURFACES

Sections = Mapping[str, Mapping[str, FieldInfo]]  # by heading, and then by path
ExtraRows = Sequence[
    tuple[str, QWidget]
]  # widgets that are no fields, each after its label, if any


class Form(QWidget):
    """A grid with a label, an input and a unit for each field, under the sections' headings.

    It calls `commit(path, value)` for each value that is entered. That may raise ScenarioError,
    which is then shown below the field. The `folded` paths stay out of sight until the user asks
    for more settings. The `extras` follow the fields under their headings.
    """

    complained = Signal(QWidget)  # the label that says why
    entered = Signal()  # a value was confirmed, and was good

    def __init__(
        self,
        sections: Sections,
        commit: Callable[[str, Any], None],
        folded: Collection[str] = (),
        extras: Mapping[str, ExtraRows] | None = None,
    ) -> None:
        super().__init__()
        self._shown_with: list[tuple[QWidget, Collection[str]]] = []  # each, if any of those is
        self._commit = commit
        self._shown: Mapping[str, Sequence[Any]] = {}
        self.inputs: dict[str, _TextInput | _ChoiceInput] = {}
        self.surfaces: dict[str, QToolButton] = {}
        self.error = ErrorLabel()
        self._rows: dict[str, int] = {}
        self._fields = {path: f for fields in sections.values() for path, f in fields.items()}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(self.error, 0, 0, 1, 3)
        row = 1
        for heading, fields in sections.items():
            if heading:
                label = plain_label(heading, is_bold=True)
                label.setContentsMargins(0, 8, 0, 0)
                self._grid.addWidget(label, row, 0, 1, 3)
                self._shown_with.append((label, fields))
            for path, field in fields.items():
                widgets = self._add_row(row + 1, path, field, is_labelled=field.title != heading)
                self._shown_with += [(widget, [path]) for widget in widgets]
                row += 2  # leaves a row for an error
            for title, extra in (extras or {}).get(heading, ()):
                row += 1
                self._shown_with += [(each, fields) for each in self._add_extra(row, title, extra)]
            row += 1
        self.more = folding_button("More settings", self._show_the_rows)
        self._grid.addWidget(self.more, row, 0, 1, 3)
        self.show_only(self._fields.keys() - set(folded), folded)

    def show_only(self, first: Collection[str], folded: Collection[str]) -> None:
        """Show the fields with the `first` paths, and the `folded` ones on request."""
        self._first = set(first)
        self._folded = set(folded)
        self.more.setVisible(bool(folded))
        self._show_the_rows()

    def unfold(self, is_open: bool) -> None:
        self.more.setChecked(is_open)

    def _show_the_rows(self) -> None:
        is_open = self.more.isChecked()
        self.more.setText("Fewer settings" if is_open else "More settings")
        shown = self._first | self._folded if is_open else self._first
        for widget, paths in self._shown_with:
            widget.setVisible(not shown.isdisjoint(paths))

    def show_values(self, shown: Mapping[str, Sequence[Any]]) -> None:
        """Show, for each path, the values of all the objects that are being edited.

        Where they differ, the input says "mixed".
        """
        self._shown = shown
        self.error.say("")
        for path, widget in self.inputs.items():
            texts = {values.to_text(value) for value in shown[path]}
            widget.show_text(texts.pop() if len(texts) == 1 else None)

    def set_when_empty(self, path: str, text: str) -> None:
        """Set the grey text that the path's input shows while it is empty."""
        if isinstance(widget := self.inputs[path], _TextInput):
            widget.set_when_empty(text)

    def finish(self) -> bool:
        """Commit what is still being typed, and return whether the form is free of errors."""
        typed = {
            p: w.text()
            for p, w in self.inputs.items()
            if isinstance(w, _TextInput) and w.isModified()
        }
        for path, text in typed.items():
            self._accept(path, text)
            if not self.error.isHidden():
                break
        return self.error.isHidden()

    def _add_extra(self, row: int, title: str, widget: QWidget) -> list[QWidget]:
        """Add a widget that is no field to that row of the grid, and return it with its label."""
        if not title:
            self._grid.addWidget(widget, row, 0, 1, 3)
            return [widget]
        label = plain_label(title)
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(widget, row, 1, 1, 2)
        return [label, widget]

    def _add_row(self, row: int, path: str, field: FieldInfo, is_labelled: bool) -> list[QWidget]:
        """Add a field's widgets to that row of the grid, and return them."""
        accept = functools.partial(self._accept, path)
        widget = (
            _ChoiceInput(field, accept) if values.choices_of(field) else _TextInput(field, accept)
        )
        widget.setAccessibleName(field.title or path)
        widget.setMinimumWidth(60)
        if isinstance(widget, _TextInput):
            widget.returnPressed.connect(functools.partial(self._confirm, widget))
        label = plain_label(field.title or path)
        unit = plain_label(values.unit_of(field))
        unit.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        for each in (label, widget):
            each.setToolTip(as_tooltip(values.help_of(field)))
        is_words = isinstance(widget, _ChoiceInput) or field.annotation in (str, str | None)
        is_wide = is_words and not unit.text()
        if is_labelled:
            self._grid.addWidget(label, row, 0)
        column = int(is_labelled)
        self._grid.addWidget(widget, row, column, 1, (3 if is_wide else 2) - column)
        if path.endswith("reflectance"):
            self.surfaces[path] = _surface_button(accept)
            self._grid.addWidget(self.surfaces[path], row, 2)
        elif not is_wide:
            self._grid.addWidget(unit, row, 2)
        self.inputs[path] = widget
        self._rows[path] = row
        return [each for each in (label, widget, self.surfaces.get(path, unit)) if each.parent()]

    def _confirm(self, widget: "_TextInput") -> None:
        widget.finish()
        if self.error.isHidden():
            self.entered.emit()

    def _accept(self, path: str, text: str) -> None:
        """Parse and commit the text. If it is refused, show the old value and the reason."""
        field = self._fields[path]
        try:
            self._commit(path, values.from_text(field, text))
        except ScenarioError as error:
            self.show_values(self._shown)
            self._grid.addWidget(self.error, self._rows[path] + 1, 0, 1, 3)
            self.error.say(values.complaint(field, error))
            self.complained.emit(self.error)
        else:
            self.show_values(self._shown)


def _surface_button(accept: Callable[[str], None]) -> QToolButton:
    """Return a button with a menu of typical surfaces, which enters their reflectance."""
    button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setArrowType(Qt.ArrowType.DownArrow)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    button.setToolTip("Choose a typical surface")
    button.setAccessibleName("Typical surfaces")
    menu = QMenu(button)
    for name, reflectance in SURFACES.items():
        menu.addAction(f"{name}\t{reflectance:g}", functools.partial(accept, str(reflectance)))
    button.setMenu(menu)
    return button


class _TextInput(QLineEdit):
    """The input of a number or a text. Esc takes back what has been typed."""

    def __init__(self, field: FieldInfo, accept: Callable[[str], None]) -> None:
        super().__init__()
        self._accept = accept
        self._shown = ""
        self._when_empty = "not set" if values.is_optional(field) else ""
        self.editingFinished.connect(self.finish)

    def set_when_empty(self, text: str) -> None:
        self._when_empty = text
        self.setPlaceholderText(text)

    def show_text(self, text: str | None) -> None:
        """Show the text, or "mixed" for None."""
        self._shown = text or ""
        self.setPlaceholderText("mixed" if text is None else self._when_empty)
        if self.text() != self._shown or self.isModified():
            self.setText(self._shown)
            self.setCursorPosition(0)

    def finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._accept(self.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setText(self._shown)
        else:
            super().keyPressEvent(event)


class _ChoiceInput(QComboBox):
    """The input of a field with a fixed set of values."""

    def __init__(self, field: FieldInfo, accept: Callable[[str], None]) -> None:
        super().__init__()
        self.addItems(list(values.choices_of(field)))
        self.setPlaceholderText("mixed")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.textActivated.connect(accept)

    def show_text(self, text: str | None) -> None:
        """Show the choice, or "mixed" for None. An empty text is the first entry, "none"."""
        self.setCurrentIndex(0 if text == "" else self.findText(text or ""))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not change the model
