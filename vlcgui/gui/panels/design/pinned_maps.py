"""The pinned layout's map, and its difference from the one on show."""

from PySide6.QtWidgets import QWidget

from vlcgui.drawing.maps.assessed import difference_of, map_of
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.widgets.basics import plain_label, stack
from vlcgui.gui.widgets.small_map import SmallMap
from vlcgui.simulation.maps.layers import THROUGHPUT, Layer

_TITLES = "A: the pinned layout", "B − A: blue where B gives more Mbit/s"


class PinnedMaps(QWidget):
    """Two small maps: that of the pinned layout (A), and the layout on show (B) less A."""

    def __init__(self, judge: Judge, appearance: Appearance) -> None:
        super().__init__()
        self._judge = judge
        self.pinned = SmallMap(appearance)
        self.difference = SmallMap(appearance)
        self._titles = [plain_label(title, is_bold=True) for title in _TITLES]
        columns = [
            stack(None, *pair)
            for pair in zip(self._titles, (self.pinned, self.difference), strict=True)
        ]
        self.row = stack(self, *columns)
        for place in range(len(columns)):
            self.row.setStretch(place, 1)
        self._layer = THROUGHPUT
        judge.changed.connect(self._refresh)

    def set_layer(self, layer: Layer | None) -> None:
        """Show A in the room's layer if that is one of the judge's, and else its throughput."""
        self._layer = layer if layer and layer.is_of_trials else THROUGHPUT
        self._refresh()

    def _refresh(self) -> None:
        a = self._judge.findings.pinned
        b = self._judge.findings.current
        floor_maps = (map_of(a, self._layer, b), difference_of(a, b)) if a and b else (None, None)
        for view, title, floor_map in zip(
            (self.pinned, self.difference), self._titles, floor_maps, strict=True
        ):
            view.show_layout(floor_map.scenario if floor_map else None, floor_map, "Being judged…")
            title.setEnabled(bool(floor_map and floor_map.is_fine and self._judge.is_current))
