"""CDFs that can be redrawn many times a second."""

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt

from vlcgui.drawing.cdf import Curve
from vlcgui.drawing.colours import Theme
from vlcgui.drawing.summary import in_words
from vlcgui.gui.widgets.plots import quiet_plot, style_axes

_LEGEND_COLUMNS = 2  # the longest titles of schemes fit twice across a panel
_MOST_STEPS = 120  # of a curve; more would be smoother, and slower to draw


class CdfPlot(pg.PlotWidget):
    """A plot of empirical CDFs, which keeps its lines while only their data change."""

    def __init__(self, y_label: str) -> None:
        super().__init__(enableMenu=False)
        self._y_label = y_label
        self.lines: dict[str, Any] = {}
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.setRange(xRange=(0, 100), yRange=(0, 1), padding=0.02)
        self.getAxis("left").setTicks([[(n / 4, f"{n / 4:g}") for n in range(5)]])
        self.setYRange(0, 1, padding=0.06)
        self.showGrid(True, True, 0.15)
        # The legend has a row of its own above the curves, so that it covers none.
        self._legend = pg.LegendItem(verSpacing=-6, horSpacing=8, frame=False)
        self.getPlotItem().legend = self._legend
        self.getPlotItem().layout.removeItem(self.getAxis("top"))
        self.getPlotItem().layout.addItem(self._legend, 1, 1)
        self._legend.layout.setContentsMargins(0, 0, 0, 0)
        self._mark = pg.InfiniteLine()
        self._mark.hide()
        self.getPlotItem().getViewBox().addItem(self._mark, ignoreBounds=True)

    def restyle(self, x_label: str, theme: Theme) -> None:
        """Take up the label and the theme. The next `show_curves` makes its lines anew."""
        quiet_plot(self, x_label, self._y_label)
        style_axes(self, theme)
        self._legend.setLabelTextColor(theme.ink)
        self._legend.setLabelTextSize(f"{9 * theme.scale:.0f}pt")
        self._mark.setPen(pg.mkPen(theme.warning, width=1.5, dash=[1, 2]))
        self.lines = {}

    def show_curves(self, curves: Sequence[Curve], mark: float | None = None) -> None:
        """Show the curves, and a vertical line at x = `mark` if that is given."""
        if [curve.label for curve in curves] != list(self.lines) or not curves:
            self.clear()
            self._legend.setColumnCount(_LEGEND_COLUMNS)
            self.lines = {curve.label: self._new_line(curve) for curve in curves}
        for curve in curves:
            self.lines[curve.label].setData(*curve.staircase(_MOST_STEPS))
        has_a_legend = len(curves) > 1 or mark is None
        self._legend.setVisible(has_a_legend)
        self._legend.setMaximumHeight(-1 if has_a_legend else 0)
        self._mark.setVisible(bool(mark and curves))
        self._mark.setValue(mark or 0)
        highest = max((curve.x.max(initial=mark or 0) for curve in curves), default=0)
        # The axis moves only when it must, so that the curves do not jitter.
        right = self.viewRange()[0][1]
        if highest and not 0.7 * right <= highest <= right:
            self.setXRange(0, 1.08 * highest, padding=0.02)

    def _new_line(self, curve: Curve) -> Any:
        pen = pg.mkPen(curve.colour, width=2, dash=list(curve.dashes) or None)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        line = pg.PlotCurveItem(pen=pen, name=html.escape(in_words(curve.label)), antialias=True)
        line.setSegmentedLineMode("off")
        self.addItem(line)
        return line
