"""Line charts for publication."""

import textwrap
from collections.abc import Sequence
from typing import Any

from vlcgui.drawing.curves import CDF_AXIS_LABELS, CdfKind, Curve
from vlcgui.export.figures import line_style


def plot_cdf(curves: Sequence[Curve], kind: CdfKind, note: str, figure: Any) -> None:
    axes = figure.add_subplot()
    lines = [
        axes.plot(*curve.staircase(2000), color=curve.colour, linestyle=line_style(curve.dashes))[0]
        for curve in curves
    ]
    x_label, y_label = CDF_AXIS_LABELS[kind]
    axes.set(xlabel=x_label, ylabel=y_label, ylim=(0, 1.02))
    axes.set_xlim(left=-0.01 * axes.get_xlim()[1])  # keeps the step at zero off the axis
    axes.grid()
    add_note(axes, note)
    if lines:
        axes.legend(lines, [curve.label for curve in curves], loc="lower right")


def add_note(axes: Any, note: str) -> None:
    """Small print above a plot, broken into lines that fit the figure."""
    figure = axes.figure
    size_pt = 0.78 * axes.xaxis.label.get_fontsize()
    columns = max(20, int(0.8 * figure.get_figwidth() * 72 / (0.55 * size_pt)))
    axes.set_title(textwrap.fill(note, columns), loc="left", fontsize=size_pt, color="#646C76")
