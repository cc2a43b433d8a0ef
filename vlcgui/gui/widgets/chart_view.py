"""A chart of estimates with their intervals, which can be redrawn as results arrive."""

import html

import numpy as np
import pyqtgraph as pg

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.estimates import Chart
from vlcgui.drawing.summary import in_words
from vlcgui.gui.widgets.plots import quiet_plot, style_axes

_SYMBOLS = ("o", "s", "d", "t1", "t", "t3", "t2", "p", "h")  # pyqtgraph's names of markers
_MOST_WHOLE_TICKS = 12  # whole values of x get a tick each if they span fewer than this


class ChartView(pg.PlotWidget):
    """A plot of a `Chart`: a line for each series, with an error bar at each point."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setMouseEnabled(False, False)
        self.showGrid(True, True, 0.15)
        self._legend = self.addLegend(offset=(10, -10), verSpacing=-6)

    def show_chart(self, chart: Chart, theme: Theme) -> None:
        """Draw the chart in place of the last one."""
        self.clear()
        quiet_plot(self, html.escape(chart.x_label), html.escape(chart.y_label))
        style_axes(self, theme)
        self._legend.setLabelTextColor(theme.ink)
        self._legend.setBrush(theme.paper + "D0")
        ticks = [(n, str(name)) for n, name in enumerate(chart.categories)]
        self.getAxis("bottom").setTicks([ticks] if ticks else None)
        xs = {x for series in chart.series for x, _ in series.points}
        if (
            not ticks
            and xs
            and all(isinstance(x, int) for x in xs)
            and max(xs) - min(xs) < _MOST_WHOLE_TICKS
        ):
            self.getAxis("bottom").setTicks([[(x, str(x)) for x in range(min(xs), max(xs) + 1)]])
        self._legend.setVisible(any(series.label for series in chart.series))
        top = 0.0
        for series in chart.series:
            x, y, half_interval = map(np.array, chart.columns(series))
            top = max(top, (y + half_interval).max(initial=0))
            if len(x):
                self.addItem(pg.ErrorBarItem(x=x, y=y, height=2 * half_interval, pen=series.colour))
            self.getPlotItem().plot(
                x,
                y,
                name=html.escape(in_words(series.label)) or None,
                pen=pg.mkPen(series.colour, width=2, dash=list(series.dashes) or None),
                symbol=None if series.marker is None else _SYMBOLS[series.marker % len(_SYMBOLS)],
                symbolSize=7,
                symbolPen=series.colour,
                symbolBrush=theme.paper,
                antialias=True,
            )
        self.setYRange(0, top or 1)
