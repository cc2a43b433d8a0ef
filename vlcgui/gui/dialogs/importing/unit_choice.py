"""The choice of a drawing's unit. One that is in doubt is asked for, and never guessed."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QPushButton, QWidget

from vlcgui.gui.widgets.basics import ErrorLabel, stack
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.readers.plans.units import UnitOpinion

_TOLERANCE = 0.03  # a measured unit this near to a known one is that: no click is so exact


class UnitChoice(QWidget):
    """A list of the units with the size that each gives, and the question if there is one."""

    changed = Signal()

    def __init__(self, sketch: Sketch, opinion: UnitOpinion, known_m: float | None) -> None:
        super().__init__()
        self._sketch = sketch
        self.units = QComboBox(placeholderText="Choose the unit…")
        for unit, name in UNIT_NAMES.items():
            self.units.addItem(f"{name}: {sketch.size_in(METRES_IN[unit])}", METRES_IN[unit])
        self.question = ErrorLabel()
        self.answer = QPushButton(autoDefault=False)
        stack(self, self.units, self.question, self.answer, margin=0)
        self.answer.hide()
        if known_m or not opinion.doubt:
            self.take(known_m or METRES_IN[sketch.stated_unit])
        else:
            self._ask(opinion)
        self.units.currentIndexChanged.connect(self._settle)

    @property
    def unit_m(self) -> float | None:
        """The length of the drawing's unit, or None until the user has answered."""
        return self.units.currentData()

    def take(self, unit_m: float) -> None:
        """Choose the known unit that is near this length, or else add it as a measured one."""
        for number, metres in enumerate(METRES_IN.values()):
            if abs(unit_m / metres - 1) < _TOLERANCE:
                self.units.setCurrentIndex(number)
                return
        self.units.addItem(f"as measured: {self._sketch.size_in(unit_m)}", unit_m)
        self.units.setCurrentIndex(self.units.count() - 1)

    def _ask(self, opinion: UnitOpinion) -> None:
        self.question.say(
            f"The drawing {opinion.doubt}. Which unit is it in? "
            "If you are not sure, measure a distance that you know."
        )
        if unit := opinion.proposed:
            size = self._sketch.size_in(METRES_IN[unit])
            self.answer.setText(f"It is in {UNIT_NAMES[unit]}: {size}")
            self.answer.clicked.connect(lambda: self.take(METRES_IN[unit]))
            self.answer.show()

    def _settle(self) -> None:
        self.question.say("")
        self.answer.hide()
        self.changed.emit()
