"""The inputs with which the user renames the entries of an exported legend."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QWidget

from vlcgui.gui.widgets.basics import plain_label, stack


class LegendNames(QScrollArea):
    """A column with an input for each entry of a legend."""

    renamed = Signal(object)  # a dict from each renamed entry to its new name

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumHeight(140)
        self.inputs: dict[str, QLineEdit] = {}

    def show_names(self, entries: Sequence[str], names: Mapping[str, str]) -> None:
        """List the entries with their new names. What is being typed is left alone."""
        if list(entries) != list(self.inputs):
            self.inputs = {entry: QLineEdit(placeholderText=entry) for entry in entries}
            heading = plain_label("Names in the legend" if entries else "", is_bold=True)
            page = QWidget()
            stack(page, heading, *self.inputs.values(), None)
            self.setWidget(page)
            for entry, line in self.inputs.items():
                line.setAccessibleName(f"Another name for {entry}")
                line.editingFinished.connect(self._tell)
        for entry, line in self.inputs.items():
            if not line.isModified():
                line.setText(names.get(entry, ""))

    def _tell(self) -> None:
        """Emit `renamed` if any input has been edited."""
        if any(line.isModified() for line in self.inputs.values()):
            for line in self.inputs.values():
                line.setModified(False)
            self.renamed.emit(
                {e: line.text() for e, line in self.inputs.items() if line.text().strip()}
            )
