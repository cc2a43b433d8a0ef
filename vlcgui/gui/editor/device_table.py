"""All APs, UEs, radios and seats in one editable table, which shares the room's selection."""

from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.editor.lamp_choices import ROLE_HEADING, ROLE_HELP, RoleBox
from vlcgui.gui.state.editor import NOUNS, Editor
from vlcgui.gui.state.player import Player
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, as_tooltip, is_on_show, stack
from vlcgui.gui.widgets.sections import DEVICE_MODELS
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.lamps.roles import ROLE_TITLES, ROLES, Role, role_of
from vlcgui.scenario.parts import described

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
# The columns are an AP's fields. Other devices fill those that they have too.
_FIELDS = [(name, f) for name, f in DEVICE_MODELS["aps"].model_fields.items() if f.title]
_ROLE = "role"  # no field, but a column before the two that decide it
_ROLE_COLUMN = [name for name, _ in _FIELDS].index("power_w")
_FIELDS.insert(_ROLE_COLUMN, (_ROLE, described(None, ROLE_HEADING, "", ROLE_HELP)))
_HOVER = QColor(90, 160, 240, 70)  # a translucent blue, for the row of the hovered device
_OWN_KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class _DeviceTableModel(QAbstractTableModel):
    """Qt's table model, with a row for each AP, UE, radio and seat."""

    refused = Signal(str)

    def __init__(self, editor: Editor, parent: QWidget) -> None:
        super().__init__(parent)
        self._editor = editor
        self.keys: list[Key] = []
        self._rows: dict[Key, dict[str, Any]] = {}
        self._listed: set[Key] = set()
        self._roles: dict[Key, Role] = {}

    def refresh(self) -> None:
        """Read the devices from the document again."""
        scenario = self._editor.document.scenario
        keys = edits.keys_of(scenario)
        listed = edits.listed_devices(scenario)
        keys += [key for kind in ("radios", "seats") for key in listed if key[0] == kind]
        is_reshaped = len(keys) != len(self.keys)
        if is_reshaped:
            self.beginResetModel()
        self.keys = keys
        self._listed = set(listed)
        self._roles = {("aps", ap.id): role_of(ap) for ap in scenario.aps}
        self._rows = {key: vars(listed[key]) if key in listed else {"id": key[1]} for key in keys}
        # Just after an edit, the scene may not have a random UE yet.
        for key, (x_m, y_m) in self._editor.points_m(self._rows.keys() - self._listed).items():
            self._rows[key] |= {"x_m": x_m, "y_m": y_m}
        if is_reshaped:
            self.endResetModel()
        elif keys:
            self.dataChanged.emit(self.index(0, 0), self.index(len(keys) - 1, len(_FIELDS) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(keys) - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(_FIELDS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _Role.DisplayRole or section >= len(self.keys):
                return None
            key = self.keys[section]
            return NOUNS[key[0]] if key in self._listed else "person"
        field = _FIELDS[section][1]
        if role == _Role.DisplayRole:
            return f"{field.title} ({unit})" if (unit := values.unit_of(field)) else field.title
        return as_tooltip(values.help_of(field)) if role == _Role.ToolTipRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        key = self.keys[index.row()]
        if role in (_Role.DisplayRole, _Role.EditRole) and index.column() == _ROLE_COLUMN:
            return ROLE_TITLES[self._roles[key]] if key in self._roles else ""
        if role in (_Role.DisplayRole, _Role.EditRole):
            return values.to_text(self._rows[key].get(_FIELDS[index.column()][0]))
        is_hovered = role == _Role.BackgroundRole and key == self._editor.document.hovered
        return _HOVER if is_hovered else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        kind, _ = self.keys[index.row()]
        name, _ = _FIELDS[index.column()]
        has_field = kind == "aps" or name in DEVICE_MODELS[kind].model_fields
        return flags | Qt.ItemFlag.ItemIsEditable if has_field else flags

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        """Make the cell's text an edit of the document, or emit `refused` with the reason."""
        name = _FIELDS[index.column()][0]
        key = self.keys[index.row()]
        if name == _ROLE:
            return self._set_role(key, value)
        field = DEVICE_MODELS[key[0]].model_fields[name]
        try:
            if value != self.data(index):
                self._editor.set_device_field([key], name, values.from_text(field, value))
        except ScenarioError as error:
            self.refused.emit(f"{key[1]}, {values.complaint(field, error)}")
            return False
        return True

    def _set_role(self, key: Key, title: str) -> bool:
        """Give a lamp the role with that title, and all selected ones if it is among them."""
        role = next((each for each in ROLES if ROLE_TITLES[each] == title), None)
        selection = self._editor.document.selection
        if role:
            self._editor.lamps.set_role(role, selection if key in selection else {key})
        return role is not None


class _RoleDelegate(QStyledItemDelegate):
    """The editor of the column of roles: a drop-down whose choice counts at once."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = RoleBox(parent)
        row = QPersistentModelIndex(index)

        def choose(title: str) -> None:
            self.closeEditor.emit(box)
            row.model().setData(row, title)

        box.textActivated.connect(choose)
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, RoleBox)
        editor.setCurrentIndex(editor.findText(index.data()))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        """Do nothing. Leaving the drop-down without a choice must not change the other lamps."""


class _DeviceTableView(QTableView):
    """A table that keeps the arrow and page keys from the window's shortcuts."""

    def event(self, event: QEvent) -> bool:
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and event.key() in _OWN_KEYS:
            event.accept()  # here these move between cells, not between steps
            return True
        return super().event(event)


class DeviceTable(QWidget):
    """The Devices panel. Selecting or hovering a row does the same in the room, and back."""

    menu_requested = Signal(QPoint)

    def __init__(self, editor: Editor, player: Player) -> None:
        super().__init__()
        self._document = editor.document
        self._player = player
        self._is_syncing = False
        self.model = _DeviceTableModel(editor, self)
        self.error = ErrorLabel()
        self.view = _DeviceTableView()
        self.view.setModel(self.model)
        self.view.setAccessibleName("APs, UEs, radios and seats")
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setMouseTracking(True)
        self.view.setItemDelegateForColumn(_ROLE_COLUMN, _RoleDelegate(self))
        self.view.verticalHeader().setDefaultSectionSize(22)
        self.view.horizontalHeader().setMinimumSectionSize(60)
        stack(self, self.view, self.error)
        self.model.refused.connect(self.error.say)
        self.view.entered.connect(lambda index: self._document.hover(self.model.keys[index.row()]))
        self.view.selectionModel().selectionChanged.connect(self._select_in_room)
        self._document.selection_changed.connect(self._select_rows)
        self._document.hover_changed.connect(self.view.viewport().update)
        self._document.changed.connect(lambda: self.error.say(""))
        player.scene_to_read.connect(self._refresh)

    def showEvent(self, event: QEvent) -> None:
        self._refresh()
        self.view.resizeColumnsToContents()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event.globalPos())

    def leaveEvent(self, event: QEvent) -> None:
        self._document.hover(None)

    def _refresh(self) -> None:
        # A refresh would overwrite what is being typed.
        is_typing = self._player.is_playing and self.view.state() == QTableView.State.EditingState
        if is_on_show(self) and not is_typing:
            self.model.refresh()
            self._select_rows()

    def _select_in_room(self) -> None:
        """Select in the document what is selected in the table."""
        if not self._is_syncing:
            self._is_syncing = True
            rows = self.view.selectionModel().selectedRows()
            self._document.select(self.model.keys[index.row()] for index in rows)
            self._is_syncing = False

    def _select_rows(self) -> None:
        """Select in the table what is selected in the document."""
        if self._is_syncing:
            return
        rows = QItemSelection()
        for row, key in enumerate(self.model.keys):
            if key in self._document.selection:
                rows.select(self.model.index(row, 0), self.model.index(row, len(_FIELDS) - 1))
        self._is_syncing = True
        self.view.selectionModel().select(rows, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._is_syncing = False
