"""Line charts for publication."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib import rcParams

from vlcgui.drawing.cdf import CDF_AXIS_LABELS, CdfKind, Curve
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.estimates import Chart, Series
from vlcgui.export.plotting.page import line_style

_MARKERS = "osD^v<>ph"
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "||||")


def plot_cdf(curves: Sequence[Curve], kind: CdfKind, note: str, figure: Any) -> None:
    draw_cdf(figure.add_subplot(), curves, kind)
    add_note(figure, note)


def draw_cdf(axes: Any, curves: Sequence[Curve], kind: CdfKind) -> None:
    lines = [
        axes.plot(*curve.staircase(2000), color=curve.colour, linestyle=line_style(curve.dashes))[0]
        for curve in curves
    ]
    x_label, y_label = CDF_AXIS_LABELS[kind]
    axes.set(xlabel=x_label, ylabel=y_label, ylim=(0, 1.02))
    axes.set_xlim(left=-0.01 * axes.get_xlim()[1])  # keeps the step at zero off the axis
    axes.grid()
    if lines:
        axes.legend(lines, [curve.label for curve in curves], loc="lower right")


def add_note(figure: Any, note: str) -> None:
    """Small print above the plots, broken into lines that fit the figure."""
    size_pt = 0.78 * rcParams["font.size"]
    columns = max(20, int(0.95 * figure.get_figwidth() * 72 / (0.55 * size_pt)))
    figure.suptitle(textwrap.fill(note, columns), fontsize=size_pt, color=LIGHT.faint)


def plot_charts(charts: Sequence[Chart], note: str, figure: Any) -> None:
    """Side by side, in two columns if there are four. They share one legend."""
    columns = 2 if len(charts) == 4 else len(charts)
    grid = figure.subplots(len(charts) // columns, columns, squeeze=False).ravel()
    entries: dict[str, Any] = {}
    for axes, chart in zip(grid, charts, strict=True):
        for number, series in enumerate(chart.series):
            entries[series.label] = _plot_series(axes, chart, number, series)
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label, title=chart.title)
        if chart.categories:
            axes.set_xticks(range(len(chart.categories)), [str(each) for each in chart.categories])
            axes.set_xlim(-0.5, len(chart.categories) - 0.5)
        elif len(xs := {x for series in chart.series for x, _ in series.points}) <= 8:
            axes.set_xticks(sorted(xs), [f"{x:g}" for x in sorted(xs)])
        if chart.style == "log":
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter(_power_of_ten)
        else:
            axes.set_ylim(bottom=0)
        axes.set_axisbelow(True)
        axes.grid(axis="y" if chart.categories else "both")
    add_note(figure, note)
    if entries:
        widest_pt = (max(map(len, entries)) * 0.55 + 5) * 0.83 * rcParams["font.size"]
        per_row = max(1, int(figure.get_figwidth() * 72 // widest_pt))
        rows = math.ceil(len(entries) / per_row)
        figure.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=math.ceil(len(entries) / rows),
            frameon=False,
            handlelength=2.8,
        )


def _power_of_ten(value: float, _: object) -> str:
    """matplotlib's own labels need its mathematics, which is off to keep users' names as text."""
    return "10" + str(round(math.log10(value))).translate(
        str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    )


def _plot_series(axes: Any, chart: Chart, number: int, series: Series) -> Any:
    x, y, half = chart.columns(series)
    if chart.style == "bars":
        width = 0.8 / len(chart.series)
        places = [each - 0.4 + (number + 0.5) * width for each in x]
        hatch = _HATCHES[(series.marker or 0) % len(_HATCHES)]
        bars = {"color": series.colour, "edgecolor": "white", "linewidth": 0.3, "hatch": hatch}
        return axes.bar(places, y, width, yerr=half, error_kw={"linewidth": 0.7}, **bars)
    axes.errorbar(x, y, half, fmt="none", ecolor=series.colour, elinewidth=0.7, capsize=2)
    return axes.plot(
        x,
        y,
        color=series.colour,
        linestyle=line_style(series.dashes),
        marker=None if series.marker is None else _MARKERS[series.marker % len(_MARKERS)],
        markersize=4,
        markerfacecolor="none",
    )[0]
