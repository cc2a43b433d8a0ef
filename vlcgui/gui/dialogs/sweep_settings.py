"""What a sweep varies, under which schemes, and against which other layout."""

import functools
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from vlcgui._errors import VlcguiError
from vlcgui.drawing.estimates import axis_label
from vlcgui.gui.dialogs.choosers import ask_what_to_open
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, stack
from vlcgui.gui.widgets.sections import DEVICE_MODELS, SCENARIO_SECTIONS, section_of
from vlcgui.scenario.editing.swept_lamps import SECTION, SweptLamps
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_PATHS = list(section_of(SECTION, SweptLamps))
_PATHS += [path for fields in SCENARIO_SECTIONS.values() for path in fields if path != "name"]
_PATHS += [
    f"aps.*.{n}"
    for n, f in DEVICE_MODELS["aps"].model_fields.items()
    if f.title and n not in ("id", "locked")
]
_NO_OTHER = "Choose a file…"


class SweepSettings(QWidget):
    def __init__(self, choice: SchemeChoice, folder: Path) -> None:
        super().__init__()
        self._choice, self._folder = choice, folder
        self.other: dict[str, Scenario] = {}
        self.fields = [
            _field_row("receiver.half_fov_deg", "55, 57.5, 60, 62.5"),
            _field_row("", ""),
        ]
        self.scheme_list, self.error = QListWidget(), ErrorLabel()
        self.scheme_list.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.other_button = quiet_button(_NO_OTHER, self._choose_other)
        self._drop_button = quiet_button("Remove", lambda: self._set_other({}))
        heading = functools.partial(plain_label, is_bold=True)
        stack(
            self,
            *(heading("Vary"), *self.fields[0], heading("And also"), *self.fields[1]),
            *(heading("Schemes"), self.scheme_list, heading("Compare with another layout")),
            *(stack(None, self.other_button, self._drop_button, across=True), self.error),
        )
        self.setFixedWidth(270)
        choice.changed.connect(self._list_schemes)
        self._list_schemes()
        self._set_other({})

    @property
    def varied(self) -> list[str]:
        return [
            f"{box.currentData()}={line.text()}" for box, line in self.fields if box.currentData()
        ]

    @property
    def schemes(self) -> list[Scheme]:
        ticks = self._ticks()
        return [scheme for scheme in self._choice.available if ticks[scheme.name]]

    def _ticks(self) -> dict[str, bool]:
        items = map(self.scheme_list.item, range(self.scheme_list.count()))
        return {item.text(): item.checkState() == _CHECKED[True] for item in items}

    def _list_schemes(self) -> None:
        listed = self._ticks()
        for scheme in self._choice.available:
            if scheme.name not in listed:
                item = QListWidgetItem(scheme.name, self.scheme_list)
                item.setCheckState(_CHECKED[scheme in self._choice.running])

    def _choose_other(self) -> None:
        if path := ask_what_to_open(self, "Compare with", self._folder, "*.json"):
            try:
                self._set_other({path.stem: load_scenario(path)})
            except VlcguiError as error:
                self.error.say(str(error))

    def _set_other(self, other: dict[str, Scenario]) -> None:
        self.other = other
        self.other_button.setText(next(iter(other), _NO_OTHER).replace("&", "&&"))
        self._drop_button.setVisible(bool(other))


def _field_row(path: str, values: str) -> tuple[QComboBox, QLineEdit]:
    box, line = QComboBox(), QLineEdit(values)
    box.addItem("Nothing", "")
    for each in _PATHS:
        box.addItem(axis_label(each), each)
    box.setCurrentIndex(box.findData(path))
    line.setPlaceholderText("1, 2, 5  or  first:last:step")
    line.setToolTip("With decimal commas, put semicolons between the values: 57,5; 60")
    return box, line
