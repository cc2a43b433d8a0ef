"""What is taken from a drawing: its unit, its walls and its lamps; and what it cannot give."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem, QWidget

from vlcgui.gui.dialogs.importing.drawn_room import Drawing
from vlcgui.gui.dialogs.importing.unit_choice import UnitChoice
from vlcgui.gui.widgets.basics import as_tooltip, plain_label, stack, with_plain_boxes
from vlcgui.readers.plans.layer_names import Holds
from vlcgui.readers.plans.wall_layers import likely_walls
from vlcgui.scenario.editing.importing.drawing import came_from
from vlcgui.scenario.editing.new_room import NewRoomInUse
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.presets import PRESETS
from vlcgui.scenario.uses import traffic_words

_CHECKED = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}


class DrawingSettings(QWidget):
    """The drawing dialog's left column: the unit, the layers, and the base scenario."""

    changed = Signal()

    def __init__(
        self,
        drawing: Drawing,
        open_room: Scenario,
        is_saved: bool,
        picker: QWidget,
        known_unit_m: float | None,
    ) -> None:
        super().__init__()
        self._picker = picker
        self._sketch = drawing.sketch
        self._likely_walls = drawing.wall_layers
        self._with_lines = [
            name for name, each in self._sketch.layers.items() if len(each.segments)
        ]
        last = open_room.drawing
        if last and came_from(last, self._sketch):
            known_unit_m = last.unit_m
        self.unit = UnitChoice(drawing.sketch, drawing.opinion, known_unit_m)
        self._list_layers()
        self._offer_lamps()
        self._offer_bases(open_room, is_saved)
        self._lay_out()
        if known_unit_m:
            self._follow_the_unit()
        self.unit.changed.connect(self._follow_the_unit)
        for signal in (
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
            plain_label("Layers with walls", is_bold=True),
            self.layers,
            plain_label("Lamps from the drawing", is_bold=True),
            self.lamps,
            plain_label("What a plan does not tell", is_bold=True),
            self.bases,
            self.base_words,
            self._picker,
        )
        self.setFixedWidth(290)

    def _list_layers(self) -> None:
        self.layers = with_plain_boxes(QListWidget())
        for name in self._with_lines:
            is_on = self._sketch.layers[name].is_on
            item = QListWidgetItem(name if is_on else f"{name} (hidden)", self.layers)
            item.setCheckState(_CHECKED[name in self._likely_walls])
            item.setToolTip(as_tooltip(name))
        self.layers.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.layers.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _offer_lamps(self) -> None:
        """Offer each shown layer, and choose those that are named as lamps."""
        named = self._sketch.named_as(Holds.LAMPS)
        self.lamps = QComboBox()
        self.lamps.addItem("None", [])
        if len(named) > 1:
            self.lamps.addItem(f"All {len(named)} layers of lighting", named)
        for name in dict.fromkeys([*named, *self._sketch.shown]):
            self.lamps.addItem(name, [name])
        self.lamps.setCurrentIndex(1 if named else 0)

    def _follow_the_unit(self) -> None:
        """Tick the layers that look like walls in the new unit, unless the user has ticked some."""
        if self.unit.unit_m and self.wall_layers == self._likely_walls:
            self._likely_walls = likely_walls(self._sketch, self.unit.unit_m)
            with QSignalBlocker(self.layers):
                for number, name in enumerate(self._with_lines):
                    self.layers.item(number).setCheckState(_CHECKED[name in self._likely_walls])
        self.changed.emit()

    def _offer_bases(self, open_room: Scenario, is_saved: bool) -> None:
        """Offer an ordinary office and the open room as the base.

        The office is chosen if the open room is a preset: that has a black floor and a crowd, which
        nobody means for a room of their own.
        """
        is_preset = any(open_room.name == make().name for make in PRESETS.values())
        # A room that was just made may have been named for the one to come.
        if is_preset or is_saved or open_room.drawing:
            open_room = open_room.with_fields({"name": ""})
        self._bases = (NewRoomInUse().scenario(), open_room)
        self.bases = QComboBox()
        self.base_words = plain_label(wraps=True)
        self.bases.addItems(["As in an ordinary office", "As in the last room"])
        self.bases.setCurrentIndex(0 if is_preset else 1)
        self.bases.currentIndexChanged.connect(self._describe_base)
        self._describe_base()

    def _describe_base(self) -> None:
        base = self.base
        room = self.base.room
        self.base_words.setText(
            f"{room.height_m:g} m high. The walls reflect {room.wall_reflectance:.0%}, the floor "
            f"{room.floor_reflectance:.0%}, the ceiling {room.ceiling_reflectance:.0%}. "
            f"{base.random_ues} people, {traffic_words(base).title}. You can change all that later."
        )

    @property
    def base(self) -> Scenario:
        """The scenario that supplies what a plan does not tell, such as height and surfaces."""
        return self._bases[self.bases.currentIndex()]

    @property
    def wall_layers(self) -> list[str]:
        """The names of the layers that are ticked as walls."""
        items = map(self.layers.item, range(self.layers.count()))
        return [
            name
            for name, item in zip(self._with_lines, items, strict=True)
            if item.checkState() == _CHECKED[True]
        ]
