"""Line charts for publication."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rcParams

from vlcgui.drawing.cdf import CDF_AXIS_LABELS, CdfKind, Curve
from vlcgui.drawing.estimates import Chart, Series
from vlcgui.export.plotting.page import line_style
from vlcgui.export.plotting.sheet import LegendPlace

_LEAST_EMS_FOR_A_LEGEND = 40  # inside the plot
_MOST_STEPS = 2000  # of a CDF; trades smoothness against the size of a vector file
_MARKERS = "osD^v<>phP*Xd"
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "||||")


def plot_cdf(
    curves: Sequence[Curve], kind: CdfKind, note: str, figure: Any, warning: str = ""
) -> None:
    """Fill a figure with CDFs. A narrow one has its legend below the plot."""
    figure.add_note(note, warning)
    is_narrow = figure.get_figwidth() * 72 < _LEAST_EMS_FOR_A_LEGEND * rcParams["font.size"]
    axes = figure.add_subplot()
    draw_cdf(axes, curves, kind, "below" if is_narrow else "lower right")
    figure.keep_to_ranges(axes)


def draw_cdf(
    axes: Any, curves: Sequence[Curve], kind: CdfKind, legend: LegendPlace = "lower right"
) -> None:
    """Draw CDFs on those axes, with their labels and legend."""
    lines = {
        curve.label: axes.plot(
            *curve.staircase(_MOST_STEPS), color=curve.colour, linestyle=line_style(curve.dashes)
        )[0]
        for curve in curves
    }
    x_label, y_label = CDF_AXIS_LABELS[kind]
    axes.set(xlabel=x_label, ylabel=y_label, ylim=(0, 1.02))
    axes.set_xlim(left=-0.01 * axes.get_xlim()[1])  # keeps the step at zero off the axis
    axes.grid()
    axes.figure.add_legend(axes, lines, legend)


def plot_charts(charts: Sequence[Chart], note: str, figure: Any) -> None:
    """Fill a figure with charts: side by side, or four of them two by two.

    They share one legend, and their scale if they show the same quantity.
    """
    columns = 2 if len(charts) == 4 else len(charts)
    are_alike = len({chart.y_label for chart in charts}) == 1
    figure.add_note(note)
    grid = figure.subplots(len(charts) // columns, columns, squeeze=False, sharey=are_alike).ravel()
    entries: dict[str, Any] = {}
    for axes, chart in zip(grid, charts, strict=True):
        for number, series in enumerate(chart.series):
            entries[series.label] = _plot_series(axes, chart, number, series)
        _label_axes(axes, chart)
    for axes, chart in zip(grid, charts, strict=True):
        if chart.style in ("lines", "bars"):
            axes.set_ylim(bottom=0)
        figure.keep_to_ranges(axes)
        if are_alike:
            axes.label_outer()
    figure.add_legend(grid[-1], entries, "below")


def _label_axes(axes: Any, chart: Chart) -> None:
    """Give the axes their titles, ticks, scale and grid."""
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, title=chart.title)
    if chart.definition:
        axes.set_title(chart.definition, size="small")
    xs = {x for series in chart.series for x, _ in series.points}
    if chart.categories:
        axes.set_xticks(range(len(chart.categories)), [str(each) for each in chart.categories])
        axes.set_xlim(-0.5, len(chart.categories) - 0.5)
        axes.tick_params(axis="x", length=0)
    elif len(xs) <= 8:  # few enough for a tick at each
        axes.set_xticks(sorted(xs), [f"{x:g}" for x in sorted(xs)])
    if chart.style == "log":
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(_power_of_ten)
    axes.set_axisbelow(True)
    axes.grid(axis="y" if chart.categories else "both")


def _power_of_ten(value: float, _: object) -> str:
    """Return a tick's label, such as 10³, in plain letters.

    matplotlib's own labels need its mathematics, which is off to keep users' names as text.
    """
    return "10" + str(round(math.log10(value))).translate(
        str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    )


def _plot_series(axes: Any, chart: Chart, number: int, series: Series) -> Any:
    """Draw a series with its error bars, and return what stands for it in the legend."""
    x, y, half = map(np.array, chart.columns(series))
    if chart.style in ("bars", "dots"):
        width = 0.8 / len(chart.series)
        x = x - 0.4 + (number + 0.5) * width
        for at, value, reach in zip(x, y, half, strict=True):
            text = f"{value:.3f}" if chart.style == "dots" else f"{value:.3g}"
            axes.annotate(
                text,
                (at, value + reach),
                (0, 4),
                textcoords="offset points",
                ha="center",
                size="x-small",
            )
        axes.margins(y=0.12)
    if chart.style == "bars":
        hatch = _HATCHES[(series.marker or 0) % len(_HATCHES)]
        bars = {"color": series.colour, "edgecolor": "white", "linewidth": 0.3, "hatch": hatch}
        return axes.bar(x, y, width, yerr=half, error_kw={"linewidth": 0.7}, **bars)
    if chart.style == "log":  # the interval of the logarithm, which cannot reach 0
        half = abs(y * np.expm1(np.outer((-1, 1), half / y)))
    axes.errorbar(x, y, half, fmt="none", ecolor=series.colour, elinewidth=0.7, capsize=2)
    return axes.plot(
        x,
        y,
        color=series.colour,
        linestyle="" if chart.style == "dots" else line_style(series.dashes),
        marker=None if series.marker is None else _MARKERS[series.marker % len(_MARKERS)],
        markersize=6 if chart.style == "dots" else 4,
        markerfacecolor=series.colour if chart.style == "dots" else "none",
    )[0]
