"""What all pyqtgraph plots here have in common."""

from typing import Any

from PySide6.QtGui import QFont

from vlcgui.drawing.colours import Theme


def quiet_plot(widget: Any, x_label: str, y_label: str) -> None:
    """Label a plot's axes, and switch off pyqtgraph's buttons and its rescaling of units.

    Build the plot with `enableMenu=False` too: that menu's SVG exporter fails on current Qt.
    """
    plot = widget.getPlotItem()
    plot.hideButtons()
    plot.layout.setContentsMargins(2, 8, 8, 2)
    for side, label in (("bottom", x_label), ("left", y_label)):
        plot.getAxis(side).autoSIPrefix = False  # its setter would apply a prefix once more
        plot.getAxis(side).setLabel(label)
        plot.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=1)


def style_axes(widget: Any, theme: Theme, *more_axes: Any) -> None:
    """Give a plot's background and axes the theme's colours and size of text."""
    widget.setBackground(theme.paper)
    font = QFont()
    font.setPointSizeF(font.pointSizeF() * theme.scale)
    for axis in (widget.getAxis("bottom"), widget.getAxis("left"), *more_axes):
        axis.setPen(theme.faint)
        axis.setTextPen(theme.ink)
        axis.setTickFont(font)
        axis.label.setFont(font)
