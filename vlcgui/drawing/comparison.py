"""The comparison of two layouts, A and B, as a table and as two CDFs."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlcgui._wording import rounded_down, rounded_up
from vlcgui.drawing.cdf import Curve
from vlcgui.drawing.colours import DASHED, SOLID
from vlcgui.planning.people.wording import frames_or_files
from vlcgui.scenario.model import Scenario, has_frames, traffic_of_ues
from vlcgui.simulation.metrics.satisfaction import ON_TIME_SHARE

if TYPE_CHECKING:
    from vlcgui.planning.comparison import Difference
    from vlcgui.planning.judgement import Judgement

HEADINGS = ("", "A", "B", "B − A", "")
NOISE = "noise"
_MOST_LATE_PERCENT = round(100 * (1 - ON_TIME_SHARE), 9)


class _FigureFormat(NamedTuple):
    """How one figure of a comparison is written."""

    title: str
    decimals: int
    scale: float = 1
    words: tuple[str, str] = ("worse", "better")  # for less, and for more
    rounded: Callable[[float, int], str] | None = None  # as in the verdict, if it is judged


# The table's rows, in order, by the names of a comparison's figures.
_FORMATS = {
    "satisfied_share": _FigureFormat("People served, %", 1, scale=100, rounded=rounded_down),
    "mean_throughput_mbps": _FigureFormat("UEs' Mbit/s", 1),
    "p5_throughput_mbps": _FigureFormat("5th percentile", 1),
    "reached_share": _FigureFormat("Reach, %", 1, scale=100, rounded=rounded_down),
    "covered_share": _FigureFormat("Covered, %", 1, scale=100, rounded=rounded_down),
    "mean_lx": _FigureFormat("Mean lx", 0, words=("less", "more"), rounded=rounded_down),
    "min_lx": _FigureFormat("Min lx", 0, words=("less", "more"), rounded=rounded_down),
    "uniformity": _FigureFormat("Uniformity", 2, rounded=rounded_down),
    "ugr": _FigureFormat("Glare, UGR", 1, words=("better", "worse"), rounded=rounded_up),
    "lamps": _FigureFormat("Lamps", 0, words=("fewer", "more")),
    "radios": _FigureFormat("WiFi radios", 0, words=("fewer", "more")),
    "power_w": _FigureFormat("Optical watts", 1, words=("fewer", "more")),
    "input_w": _FigureFormat("Electrical watts", 0, words=("fewer", "more")),
    "input_w_per_m2": _FigureFormat("Electrical W/m²", 1, words=("less", "more")),
    "price": _FigureFormat("Price", 0, words=("less", "more")),
}
MOST_ROWS = len(_FORMATS)


def difference_rows(
    differences: Mapping[str, "Difference"], is_final: bool = True
) -> list[tuple[str, ...]]:
    """Return the rows under HEADINGS. Once final, the last cell says what B − A means."""
    return [
        _row(differences[name], style, is_final)
        for name, style in _FORMATS.items()
        if name in differences
    ]


def _row(found: "Difference", style: _FigureFormat, is_final: bool) -> tuple[str, ...]:
    change = f"{style.scale * abs(found.difference):.{style.decimals}f}"
    is_visible = float(change) != 0
    if is_visible:
        change = ("+" if found.difference > 0 else "−") + change
    if found.ci95:
        change += f" ± {style.scale * abs(found.ci95):.{style.decimals}f}"
    meaning = _meaning(found, style, is_visible) if is_final else ""
    return style.title, _value(found.a, style), _value(found.b, style), change, meaning


def _value(value: float, style: _FigureFormat) -> str:
    if style.rounded:
        return style.rounded(style.scale * value, style.decimals)
    return f"{value:.{style.decimals}f}"


def _meaning(found: "Difference", style: _FigureFormat, is_visible: bool) -> str:
    """Return the word for a difference. It is visible if it does not round to 0."""
    if found.is_noise:
        return NOISE
    if not is_visible:
        return "same"
    for_less, for_more = style.words
    return for_more if found.difference > 0 else for_less


class CdfAxis(NamedTuple):
    """What the CDF of a verdict's people is of, and the value that divides the satisfied."""

    label: str
    mark: float


def cdf_axis(scenario: Scenario) -> CdfAxis:
    """Return the axis of what people are judged by: their late frames, or else their throughput."""
    if not has_frames(scenario):
        return CdfAxis("What each person gets (Mbit/s)", scenario.requirements.throughput_mbps)
    have_all = all(each.kind != "full" for each in set(traffic_of_ues(scenario)))
    whose = "each person" if have_all else "those who have any"
    return CdfAxis(f"Late {frames_or_files(scenario)} of {whose} (%)", _MOST_LATE_PERCENT)


def both_cdfs(a: "Judgement | None", b: "Judgement") -> list[Curve]:
    """Return the CDFs of A and B along B's `cdf_axis`, without one that has nothing to show yet."""
    curves = []
    for name, judgement, colour, dashes in (
        ("A", a, "#E69F00", DASHED),
        ("B", b, "#0072B2", SOLID),
    ):
        people = judgement.people if judgement and judgement.is_people_final else None
        if people is None or people.has_frames != has_frames(b.scenario):
            continue
        if people.has_frames:
            x, counts = np.unique(100 * people.late_shares, return_counts=True)
            y = np.cumsum(counts) / counts.sum()
            if x[-1] < _MOST_LATE_PERCENT:  # so that the curve is seen to meet the mark
                x = np.append(x, _MOST_LATE_PERCENT)
                y = np.append(y, 1)
        else:
            x, y = people.run.throughput_cdf()
        curves.append(Curve(scheme=name, label=name, x=x, y=y, colour=colour, dashes=dashes))
    return curves
