"""The paper's result figures, and one that it lacks."""

import functools
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from vlcgui.drawing.cdf import cdf_curves
from vlcgui.drawing.estimates import METRICS, Chart, Series, scheme_series
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.summary import conditions, flagged
from vlcgui.export.exhibit import Exhibit
from vlcgui.export.plotting.curves import plot_cdf, plot_charts
from vlcgui.export.plotting.page import Plot
from vlcgui.export.plotting.room import plot_room
from vlcgui.export.tables import DataTable, cdf_table, chart_table
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import DEFAULT_NAMES
from vlcgui.simulation.metrics.result import SchemeResult, half_interval_of_p5, samples_of
from vlcgui.studies.paper import cases
from vlcgui.studies.paper.cases import Key, PaperResults, grid_key
from vlcgui.studies.paper.claims import delta_of, mean_of, ratio_of
from vlcgui.studies.sweeps import Estimate, estimate

FIGURE_STEMS = tuple(
    f"fig{n}" for n in ("6a", "6b", "7a", "7b", "8", "9a", "9b", "10a", "10b", "_denser")
)
_THROUGHPUT = "mean_throughput_mbps"
_FOV = "Full FOV (°)"
_DEFINITIONS = {
    _THROUGHPUT: "Over UEs;\nhigher is better",
    "sfi": "SFI = (max − min) / mean;\nlower is fairer",
    "delta": "Δ = mean / SFI;\nhigher is better",
}


def paper_exhibits(results: PaperResults) -> list[Exhibit]:
    """Return the exhibits, in the order of FIGURE_STEMS."""
    figures = (
        _fig6a_complexity,
        _fig6b_share_of_the_optimum,
        _fig7a_against_fov,
        _fig7b_against_ue_count,
        _fig8_against_blocking,
        _fig9a_fairness,
        _fig9b_rate_cdf,
        _fig10a_circle_layout,
        _fig10b_circle_throughput,
        _denser_lamps,
    )
    return [figure(results) for figure in figures]


def _exhibit(
    results: PaperResults, stem: str, title: str, keys: Iterable[Key], plot: Plot, table: DataTable
) -> Exhibit:
    """Return an exhibit whose provenance is the first of the runs that `keys` name."""
    scenarios = [results.runs[key].scenario for key in keys] or [results.base]
    method = {"command": "reproduce", "figure": stem}
    return Exhibit(
        title=title,
        file_stem=stem,
        plot=plot,
        table=lambda: table,
        scenario=scenarios[0],
        method=method,
    )


def _exhibit_of_charts(
    results: PaperResults, stem: str, title: str, keys: Sequence[Key], *charts: Chart
) -> Exhibit:
    """Return an exhibit of charts, with a note of the settings that those runs share."""
    scenarios = [results.runs[key].scenario for key in keys]
    note = f"95% intervals; {_conditions(*scenarios)}" if keys else "95% intervals; full FOV 125°"
    plot = functools.partial(plot_charts, charts, note)
    return _exhibit(results, stem, title, keys, plot, chart_table(charts))


def _conditions(*scenarios: Scenario) -> str:
    """Return the shared settings, with the FOV as the full angle, as the paper gives it."""
    return re.sub(
        r"half FOV ([\d.]+)°",
        lambda half: f"full FOV {2 * float(half[1]):g}°",
        conditions(*scenarios),
    )


def _line_chart(
    results: PaperResults,
    names: Sequence[str],
    xs: Sequence[Any],
    key_of: Callable[[Any], Key],
    x_label: str,
    title: str = "",
    metric: str = _THROUGHPUT,
) -> Chart:
    """Return a metric against x, with a line for each scheme. `key_of` names the run at an x."""
    series = []
    for position, name in enumerate(names):
        found = [(x, results.of(name, *key_of(x))) for x in xs]
        label = flagged(name, *(each for _, each in found))
        points = [(x, _estimate(each, metric)) for x, each in found]
        series.append(scheme_series(name, position, points, label))
    return Chart(x_label, METRICS[metric], series, title=title)


def _estimate(result: SchemeResult, metric: str) -> Estimate:
    if metric != "p5_throughput_mbps":
        return estimate(result, metric)
    return Estimate(result.p5_throughput_mbps, half_interval_of_p5(result.snapshot_throughput_mbps))


def _fig6a_complexity(results: PaperResults) -> Exhibit:
    """Return the operations a slot of the literal search and of Kuhn-Munkres."""
    series = [
        scheme_series(
            name, side, [(n, mean_of(each[side])) for n, each in results.complexity.items()], label
        )
        for side, (name, label) in enumerate(
            [("exhaustive", "Literal search: choices"), ("mwm", "Kuhn-Munkres: k²l")]
        )
    ]
    chart = Chart("Number of UEs", "Operations a slot", series, style="log")
    return _exhibit_of_charts(
        results,
        "fig6a",
        "Complexity against the number of UEs (full FOV 125°; the intervals are of the logarithm)",
        [],
        chart,
    )


def _fig6b_share_of_the_optimum(results: PaperResults) -> Exhibit:
    """Return the throughput and the utility, over those of the exhaustive search."""
    key = grid_key(110, 10)
    metrics = {"Throughput": _THROUGHPUT, "Utility": "mean_utility"}
    best = results.of("exhaustive", *key)
    series = [
        scheme_series(
            name,
            position,
            [
                (x, ratio_of(samples_of(results.of(name, *key), m), samples_of(best, m)))
                for x, m in metrics.items()
            ],
            flagged(name, results.of(name, *key)),
        )
        for position, name in enumerate(cases.SEARCHED)
    ]
    chart = Chart(
        x_label="",
        y_label="Share of the optimum's",
        series=series,
        categories=list(metrics),
        style="dots",
    )
    title = "Throughput and utility, normalised to the optimum (10 UEs, full FOV 110°)"
    return _exhibit_of_charts(results, "fig6b", title, [key], chart)


def _fig7a_against_fov(results: PaperResults) -> Exhibit:
    chart = _line_chart(results, DEFAULT_NAMES, cases.FULL_FOVS_DEG, grid_key, _FOV)
    keys = [grid_key(fov) for fov in cases.FULL_FOVS_DEG]
    return _exhibit_of_charts(results, "fig7a", "Throughput against the FOV (25 UEs)", keys, chart)


def _fig7b_against_ue_count(results: PaperResults) -> Exhibit:
    key_of = functools.partial(grid_key, 120)
    chart = _line_chart(results, DEFAULT_NAMES, cases.UE_COUNTS, key_of, "Number of UEs")
    title = "Throughput against the number of UEs (full FOV 120°)"
    return _exhibit_of_charts(results, "fig7b", title, [grid_key()], chart)


def _fig8_against_blocking(results: PaperResults) -> Exhibit:
    """Return the throughput against the LOS blocking probability, at each FOV."""
    x_label = "LOS blocking probability"
    fovs = cases.FULL_FOVS_DEG
    charts = [
        _line_chart(
            results,
            DEFAULT_NAMES,
            cases.BLOCKING,
            functools.partial(grid_key, fov, 25),
            x_label,
            f"Full FOV {fov}°",
        )
        for fov in fovs
    ]
    keys = [grid_key(fov, 25, blocking) for fov in fovs for blocking in cases.BLOCKING]
    return _exhibit_of_charts(
        results, "fig8", "Throughput against the blocking probability", keys, *charts
    )


def _fig9a_fairness(results: PaperResults) -> Exhibit:
    """Return each scheme's throughput, SFI and Δ as bars."""
    run = results.runs[grid_key()].schemes
    figures = {
        _THROUGHPUT: {name: estimate(each, _THROUGHPUT) for name, each in run.items()},
        "sfi": {name: estimate(each, "sfi") for name, each in run.items()},
        "delta": {name: delta_of(results, name) for name in run},
    }
    charts = [
        Chart(
            x_label="",
            y_label=METRICS[metric],
            series=_bars(by_name),
            categories=[""],
            style="bars",
            definition=_DEFINITIONS[metric],
        )
        for metric, by_name in figures.items()
    ]
    return _exhibit_of_charts(
        results, "fig9a", "Throughput, SFI and Δ (25 UEs, full FOV 120°)", [grid_key()], *charts
    )


def _bars(by_name: dict[str, Any]) -> list[Series]:
    return [
        scheme_series(name, n, [("", found)]) for n, (name, found) in enumerate(by_name.items())
    ]


def _fig9b_rate_cdf(results: PaperResults) -> Exhibit:
    run = results.runs[grid_key()]
    curves = cdf_curves(run.schemes, "rate")
    plot = functools.partial(plot_cdf, curves, "rate", _conditions(run.scenario))
    title = "CDF of the rates in a slot (25 UEs, full FOV 120°)"
    return _exhibit(results, "fig9b", title, [grid_key()], plot, cdf_table(curves, "rate"))


def _fig10a_circle_layout(results: PaperResults) -> Exhibit:
    """Return the plan of the lamps on a circle."""
    key = ("circle", 120, 4.5)
    lamps = results.runs[key].scenario.with_fields({"random_ues": 0})
    note = "12 lamps of 14.4 W on a circle of 4.5 m, and 4 of 36.8 W"
    plot = functools.partial(plot_room, scene_of(lamps), None, note)
    rows = [(ap.id, ap.x_m, ap.y_m, ap.z_m, ap.power_w) for ap in lamps.aps]
    table = DataTable(["id", "x_m", "y_m", "z_m", "power_w"], rows)
    return _exhibit(results, "fig10a", f"The circle layout: {note}", [key], plot, table)


def _fig10b_circle_throughput(results: PaperResults) -> Exhibit:
    """Return the circle layout's throughput against the FOV, at each radius."""

    def chart(radius_m: float) -> Chart:
        fovs = cases.FULL_FOVS_DEG
        title = f"Radius {radius_m} m"
        return _line_chart(
            results, DEFAULT_NAMES, fovs, lambda fov: ("circle", fov, radius_m), _FOV, title
        )

    keys = [key for key in results.runs if key[0] == "circle"]
    return _exhibit_of_charts(
        results, "fig10b", "Throughput of the circle layout", keys, *map(chart, cases.RADII_M)
    )


def _denser_lamps(results: PaperResults) -> Exhibit:
    """Return the figure that the paper lacks: the throughput as the lamps get denser."""
    counts = [columns * rows for columns, rows in cases.DENSE_GRIDS]
    charts = [
        _line_chart(
            results, cases.DENSE, counts, lambda n: ("dense", n), "Lamps in 7.5 × 7.5 m", "", metric
        )
        for metric in (_THROUGHPUT, "p5_throughput_mbps")
    ]
    run = results.runs["dense", counts[0]].scenario.run
    title = (
        "Refined and the optimum as the lamps get denser "
        f"(80 W in all, 6 UEs, {run.snapshots} snapshots of {run.slots} slots)"
    )
    return _exhibit_of_charts(results, "fig_denser", title, [("dense", n) for n in counts], *charts)
