"""The CDFs of the run so far, with the schemes overlaid."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from vlcgui.drawing.cdf import CDF_AXIS_LABELS, cdf_curves
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.basics import chooser, is_on_show, stack
from vlcgui.gui.widgets.plots import quiet_plot, style_axes

_MOST_STEPS = 120


class CdfPanel(QWidget):
    def __init__(self, source: SceneSource, appearance: Appearance, compare_menu: QMenu) -> None:
        super().__init__()
        self._source, self._appearance = source, appearance
        self._shown: object = None
        self.lines: dict[str, Any] = {}
        self.kind = chooser("What the CDF is of")
        self.kind.addItem("Throughput of each UE", "throughput")
        self.kind.addItem("Rate in each slot", "rate")
        compare = QToolButton()
        compare.setText("Compare  ")
        compare.setToolTip("The schemes that run beside the one on show, on the same UEs")
        compare.setMenu(compare_menu)
        compare.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        compare.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMouseEnabled(False, False)
        self.plot.setRange(xRange=(0, 100), yRange=(0, 1), padding=0.02)
        self.plot.getAxis("left").setTicks([[(n / 4, f"{n / 4:g}") for n in range(5)]])
        self.plot.setYRange(0, 1, padding=0.06)
        self.plot.showGrid(True, True, 0.15)
        self._legend = self.plot.addLegend(offset=(-6, -6), verSpacing=-6)
        stack(self, stack(None, self.kind, None, compare, across=True), self.plot, margin=2)
        self.kind.currentIndexChanged.connect(self._restyle)
        appearance.changed.connect(self._restyle)
        source.scene_changed.connect(self._refresh)
        self._restyle()

    def _restyle(self) -> None:
        theme = self._appearance.theme
        quiet_plot(self.plot, CDF_AXIS_LABELS[self.kind.currentData()][0], "CDF")
        style_axes(self.plot, theme)
        self._legend.setLabelTextColor(theme.ink)
        self._legend.setBrush(theme.paper + "D0")
        self._shown, self.lines = None, {}
        self._refresh()

    def _refresh(self) -> None:
        frame = self._source.scene.frame
        results = frame.results if frame else {}
        if not is_on_show(self) or results is self._shown:
            return
        self._shown = results
        curves = cdf_curves(results, self.kind.currentData())
        if [curve.label for curve in curves] != list(self.lines) or not curves:
            self.plot.clear()
            self.lines = {}
            for curve in curves:
                pen = pg.mkPen(curve.colour, width=2, dash=list(curve.dashes) or None)
                pen.setCapStyle(Qt.PenCapStyle.FlatCap)
                line = pg.PlotCurveItem(pen=pen, name=html.escape(curve.label), antialias=True)
                line.setSegmentedLineMode("off")
                self.plot.addItem(line)
                self.lines[curve.label] = line
        for curve in curves:
            self.lines[curve.label].setData(*curve.staircase(_MOST_STEPS))
        highest = max((curve.x.max(initial=0) for curve in curves), default=0)
        # The axis moves only when it must, so that the curves do not jitter.
        right = self.plot.viewRange()[0][1]
        if highest and not 0.7 * right <= highest <= right:
            self.plot.setXRange(0, 1.08 * highest, padding=0.02)
