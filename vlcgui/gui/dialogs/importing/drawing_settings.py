"""What is taken from a drawing: its unit, its walls and its lamps."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QWidget

from vlcgui.gui.widgets.basics import ErrorLabel, as_tooltip, plain_label, stack, with_plain_boxes
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.plans.sketch import Sketch

_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class DrawingSettings(QWidget):
    changed = Signal()

    def __init__(self, sketch: Sketch) -> None:
        super().__init__()
        self._sketch = sketch
        self.unit, self.lamps, self.layers = (
            QComboBox(),
            QComboBox(),
            with_plain_boxes(QListWidget()),
        )
        for unit, name in UNIT_NAMES.items():
            self.unit.addItem(f"{name}: {sketch.size_in(METRES_IN[unit])}", METRES_IN[unit])
        self.unit.setCurrentIndex(
            list(UNIT_NAMES).index(sketch.proposed_unit or sketch.stated_unit or "m")
        )
        self.doubt = ErrorLabel()
        self.lamps.addItem("None", "")
        for name, layer in sketch.layers.items():
            item = QListWidgetItem(name, self.layers)
            item.setCheckState(_CHECKED[name in sketch.likely_walls])
            item.setToolTip(as_tooltip(name))
            if len(layer.symbols):
                self.lamps.addItem(f"{name} ({len(layer.symbols)})", name)
        self.layers.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.layers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        titles = (
            "The unit, and the size that it gives",
            "Layers with walls",
            "Lamps from a layer's blocks and circles",
        )
        size, walls, lamps = (plain_label(title, is_bold=True) for title in titles)
        stack(self, size, self.unit, self.doubt, walls, self.layers, lamps, self.lamps)
        self.setFixedWidth(290)
        if sketch.stated_unit != sketch.proposed_unit or not sketch.stated_unit:
            says = (
                f"says {UNIT_NAMES[sketch.stated_unit]}, which seems wrong"
                if sketch.stated_unit
                else "states no unit"
            )
            advice = (
                "Check the size above, or measure"
                if sketch.proposed_unit
                else "No other unit fits either, so measure"
            )
            self.doubt.say(f"The drawing {says}. {advice} a distance that you know.")
        for signal in (
            self.unit.currentIndexChanged,
            self.lamps.currentIndexChanged,
            self.layers.itemChanged,
        ):
            signal.connect(lambda _: self.changed.emit())

    @property
    def unit_m(self) -> float:
        return self.unit.currentData()

    @property
    def wall_layers(self) -> list[str]:
        items = map(self.layers.item, range(self.layers.count()))
        return [
            name
            for name, item in zip(self._sketch.layers, items, strict=True)
            if item.checkState() == _CHECKED[True]
        ]

    def take_measured(self, unit_m: float) -> None:
        """One that is within 3% of a known unit is that unit: nobody clicks so exactly."""
        known = [
            n for n, metres in enumerate(METRES_IN.values()) if abs(unit_m / metres - 1) < 0.03
        ]
        if not known:
            self.unit.addItem(f"as measured: {self._sketch.size_in(unit_m)}", unit_m)
        self.unit.setCurrentIndex(known[0] if known else self.unit.count() - 1)
        self.doubt.say("")
