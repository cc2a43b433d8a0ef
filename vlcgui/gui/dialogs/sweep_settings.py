"""What a sweep varies, under which schemes, and against which other layout."""

import functools
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QStandardItem, QStandardItemModel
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
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, stack, with_plain_boxes
from vlcgui.gui.widgets.sections import SCENARIO_SECTIONS, section_of
from vlcgui.scenario.editing.swept_lamps import SECTION, SweptLamps
from vlcgui.scenario.file import load_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme, title_of
from vlcgui.studies.proposals import proposed_values

_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_OF_LAMPS = ("z_m", "power_w", "luminous_flux_lm", "semi_angle_deg", "tilt_deg", "azimuth_deg")
_POINTLESS = ("Name", "Lighting target", "Data requirement")  # no figure of a sweep depends on them
GROUPS = {
    "Lamps": [*section_of(SECTION, SweptLamps), *(f"aps.*.{name}" for name in _OF_LAMPS)],
    **{title: list(paths) for title, paths in SCENARIO_SECTIONS.items() if title not in _POINTLESS},
}
_OF_RADIOS = ("width_mhz", "streams", "airtime", "power_dbm")
_NAME = Qt.ItemDataRole.UserRole
_NO_OTHER = "Choose a file…"


class SweepSettings(QWidget):
    """The sweep dialog's left column: up to two fields, the schemes, and another layout."""

    def __init__(self, document: Document, choice: SchemeChoice, folder: Path) -> None:
        super().__init__()
        self._choice = choice
        self._folder = folder
        self.other: dict[str, Scenario] = {}
        self.fields = [_field_row("receiver.half_fov_deg", document), _field_row("", document)]
        self.scheme_list = with_plain_boxes(QListWidget())
        self.error = ErrorLabel()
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
        """The fields to vary, each as "path=values"."""
        return [
            f"{box.currentData()}={line.text()}" for box, line in self.fields if box.currentData()
        ]

    @property
    def schemes(self) -> list[Scheme]:
        """The schemes that are ticked."""
        ticks = self._ticks()
        return [scheme for scheme in self._choice.available if ticks[scheme.name]]

    def _ticks(self) -> dict[str, bool]:
        items = map(self.scheme_list.item, range(self.scheme_list.count()))
        return {item.data(_NAME): item.checkState() == _CHECKED[True] for item in items}

    def _list_schemes(self) -> None:
        """Add the schemes that are not listed yet, ticked if they run in the window."""
        listed = self._ticks()
        for scheme in self._choice.available:
            if scheme.name not in listed:
                item = QListWidgetItem(title_of(scheme.name), self.scheme_list)
                item.setData(_NAME, scheme.name)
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


def groups_for(scenario: Scenario) -> dict[str, list[str]]:
    """Return the fields that can be swept in this room, by their headings."""
    of_radios = [f"radios.*.{name}" for name in _OF_RADIOS]
    return GROUPS | {"WiFi radios": of_radios} if scenario.radios else GROUPS


def _field_row(path: str, document: Document) -> tuple[QComboBox, QLineEdit]:
    """Return a drop-down of the fields, set to `path`, and the input of that field's values.

    Choosing a field proposes values for it.
    """
    box = QComboBox(maxVisibleItems=24)
    line = QLineEdit()
    entries = QStandardItemModel()
    entries.setParent(box)
    box.setModel(entries)
    box.addItem("Nothing", "")
    for title, paths in groups_for(document.committed).items():
        heading = QStandardItem(title)
        font = box.font()
        font.setBold(True)
        heading.setFont(font)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        entries.appendRow(heading)
        for each in paths:
            box.addItem(f"  {axis_label(each)}", each)

    def propose() -> None:
        chosen = box.currentData()
        line.setText(proposed_values(chosen, document.committed) if chosen else "")

    box.currentIndexChanged.connect(propose)
    box.setCurrentIndex(box.findData(path))
    line.setPlaceholderText("1, 2, 5  or  first:last:step")
    line.setToolTip("With decimal commas, put semicolons between the values: 57,5; 60")
    return box, line
