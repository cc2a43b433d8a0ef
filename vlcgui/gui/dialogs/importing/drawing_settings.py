"""What is taken from a drawing: its unit, its walls and its lamps; and what it cannot give."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QWidget

from vlcgui._wording import counted
from vlcgui.gui.widgets.basics import ErrorLabel, as_tooltip, plain_label, stack, with_plain_boxes
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.scenario.drawing import CadDrawing
from vlcgui.scenario.editing.importing.drawing import came_from
from vlcgui.scenario.editing.new_room import NewRoom
from vlcgui.scenario.link import link_words
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.presets import PRESETS

_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_UNIT_TOLERANCE = 0.03  # a measured unit this near to a known one is that: no click is so exact


class DrawingSettings(QWidget):
    """The drawing dialog's left column: the unit, the layers, and the base scenario."""

    changed = Signal()

    def __init__(
        self, sketch: Sketch, open_room: Scenario, is_saved: bool, picker: QWidget
    ) -> None:
        super().__init__()
        self._picker = picker
        self._sketch = sketch
        self.unit = QComboBox()
        self.lamps = QComboBox()
        self.layers = with_plain_boxes(QListWidget())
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
        self._offer_bases(open_room, is_saved)
        self._lay_out()
        self._warn_of_a_doubtful_unit()
        self._offer_the_last_unit(open_room.drawing)
        for signal in (
            self.unit.currentIndexChanged,
            self.lamps.currentIndexChanged,
            self.layers.itemChanged,
            self.bases.currentIndexChanged,
        ):
            signal.connect(lambda _: self.changed.emit())

    def _lay_out(self) -> None:
        stack(
            self,
            plain_label("The unit, and the size that it gives", is_bold=True),
            self.unit,
            self.doubt,
            plain_label("Layers with walls", is_bold=True),
            self.layers,
            plain_label("Lamps from a layer's blocks and circles", is_bold=True),
            self.lamps,
            plain_label("What a plan does not tell", is_bold=True),
            self.bases,
            self.base_words,
            self._picker,
        )
        self.setFixedWidth(290)

    def _warn_of_a_doubtful_unit(self) -> None:
        """Say so if the drawing states no unit, or one that seems wrong."""
        sketch = self._sketch
        if sketch.stated_unit and sketch.stated_unit == sketch.proposed_unit:
            return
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

    def _offer_the_last_unit(self, last: CadDrawing | None) -> None:
        """Choose the unit of the open room's drawing, if this is the same drawing.

        It is also chosen if this one's own unit is in doubt, and that one is a likely one.
        """
        if last is None:
            return
        sketch = self._sketch
        if came_from(last, sketch):
            self.take_measured(last.unit_m)
        elif sketch.stated_unit not in sketch.likely_units and any(
            math.isclose(METRES_IN[unit], last.unit_m) for unit in sketch.likely_units
        ):
            doubt = self.doubt.text()
            self.take_measured(last.unit_m)
            self.doubt.say(f"{doubt} The last room's unit is chosen.")

    def _offer_bases(self, open_room: Scenario, is_saved: bool) -> None:
        """Offer an ordinary office and the open room as the base.

        The office is chosen if the open room is a preset: that has a black floor and a crowd, which
        nobody means for a room of their own.
        """
        is_preset = any(open_room.name == make().name for make in PRESETS.values())
        # A room that was just made may have been named for the one to come.
        if is_preset or is_saved or open_room.drawing:
            open_room = open_room.with_fields({"name": ""})
        self._bases = (NewRoom().scenario(), open_room)
        self.bases = QComboBox()
        self.base_words = plain_label(wraps=True)
        self.bases.addItems(["As in an ordinary office", "As in the open room"])
        self.bases.setCurrentIndex(0 if is_preset else 1)
        self.bases.currentIndexChanged.connect(self._describe_base)
        self._describe_base()

    def _describe_base(self) -> None:
        base = self.base
        room = self.base.room
        self.base_words.setText(
            f"{room.height_m:g} m high. The walls reflect {room.wall_reflectance:.0%}, the floor "
            f"{room.floor_reflectance:.0%}, the ceiling {room.ceiling_reflectance:.0%}. "
            f"{counted(base.random_ues, 'random UE')}; {link_words(base.link)[0]}. "
            f"It needs {base.lighting.target_lx:g} lx and "
            f"{base.requirements.throughput_mbps:g} Mbit/s."
        )

    @property
    def base(self) -> Scenario:
        """The scenario that supplies what a plan does not tell, such as height and surfaces."""
        return self._bases[self.bases.currentIndex()]

    @property
    def unit_m(self) -> float:
        """The length of the drawing's unit."""
        return self.unit.currentData()

    @property
    def wall_layers(self) -> list[str]:
        """The names of the layers that are ticked as walls."""
        items = map(self.layers.item, range(self.layers.count()))
        return [
            name
            for name, item in zip(self._sketch.layers, items, strict=True)
            if item.checkState() == _CHECKED[True]
        ]

    def take_measured(self, unit_m: float) -> None:
        """Choose the known unit that is near this length, or else add it as a measured one."""
        known = [
            n
            for n, metres in enumerate(METRES_IN.values())
            if abs(unit_m / metres - 1) < _UNIT_TOLERANCE
        ]
        if not known:
            self.unit.addItem(f"as measured: {self._sketch.size_in(unit_m)}", unit_m)
        self.unit.setCurrentIndex(known[0] if known else self.unit.count() - 1)
        self.doubt.say("")
