"""A sweep's tables and figure."""

import functools
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vlcgui.drawing.estimates import METRICS, sweep_chart
from vlcgui.drawing.summary import conditions, measure_notes
from vlcgui.export.exhibit import Exhibit, file_names
from vlcgui.export.plotting.curves import plot_charts
from vlcgui.export.plotting.page import Page
from vlcgui.export.provenance import provenance
from vlcgui.export.tables import DataTable, write_csv, write_json
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.link import applies, link_keys
from vlcgui.simulation.metrics.in_use import USE_METRICS
from vlcgui.simulation.metrics.result import SchemeResult, metrics_used_by, table_row
from vlcgui.studies.idle_fields import idle_field_notes
from vlcgui.studies.sweeps import Figures, Sweep, estimate, paired_difference

SWEEP_FILES = ("sweep.scenario.json", "sweep.json", "differences.csv", *file_names("sweep"))
_WITH_INTERVALS = ("sfi", "jain", "unserved_fraction", "mean_utility")


def sweep_exhibit(sweep: Sweep, results: Sequence[Figures], metric: str) -> Exhibit:
    """Return a sweep's chart of one metric, with the table of all its results."""
    base = next(iter(sweep.layouts.values()))
    method = {
        "vary": {path: list(values) for path, values in sweep.fields.items()},
        "schemes": [scheme.name for scheme in sweep.schemes],
        "layouts": {name: layout.to_dict() for name, layout in sweep.layouts.items()},
        **sweep.origin.columns(),
    }
    note = f"95% intervals; {conditions(*sweep.points)}"
    plot = functools.partial(plot_charts, [sweep_chart(sweep, results, metric)], note)
    return Exhibit(
        title=METRICS[metric],
        file_stem="sweep",
        plot=plot,
        table=lambda: results_table(sweep, results, metric),
        scenario=base,
        method=method,
    )


def plan_notes(sweep: Sweep, results: Sequence[Figures]) -> list[str]:
    """Return notes on idle fields, on schemes that are measured otherwise, and on short runs."""
    every = (measure_notes(point.link, run.items()) for point, run in sweep.finished(results))
    idle = (
        path for path in sweep.fields if not any(applies(path, each.link) for each in sweep.points)
    )
    return [
        *(
            f"{path} changes nothing under the paper's link; set link.model to practical."
            for path in idle
            if path != "link.interference"
        ),
        *idle_field_notes(sweep),
        *(sweep.gains.notes(next(iter(sweep.layouts.values()))) if sweep.gains else ()),
        *dict.fromkeys(note for notes in every for note in notes),
        *dict.fromkeys(note for point in sweep.points for note in point.length_notes),
    ]


def results_table(sweep: Sweep, results: Sequence[Figures], metric: str = "") -> DataTable:
    """Return a row for each finished point and scheme. It has `metric`, even if not in use."""
    used = metrics_used_by(result for run in results for result in run.values())
    in_use = [name for name in USE_METRICS if name in used or name == metric]
    rows = [
        {
            "layout": point.layout,
            **dict(zip(sweep.fields, point.values, strict=True)),
            "scheme": name,
        }
        | _figures(result, in_use)
        | link_keys(point.link)
        | {"idle_aps": point.link.idle_aps, "seed": point.run.seed}
        | dict(sweep.lights[number] if sweep.lights else {})
        for number, (point, run) in enumerate(sweep.finished(results))
        for name, result in run.items()
    ]
    header = list(dict.fromkeys(key for row in rows for key in row))
    return DataTable(header, [[row.get(key) for key in header] for row in rows])


def differences_table(sweep: Sweep, results: Sequence[Figures], metric: str) -> DataTable:
    """Return the paired difference of every two schemes, at each finished point."""
    rows = (
        (
            point.layout,
            *point.values,
            one,
            other,
            metric,
            *paired_difference(run[one], run[other], metric),
        )
        for point, run in sweep.finished(results)
        for one, other in itertools.combinations(run, 2)
    )
    return DataTable(
        ["layout", *sweep.fields, "scheme", "minus", "metric", "difference", "ci95"], rows
    )


def plain_sweep(sweep: Sweep, results: Sequence[Figures]) -> dict[str, Any]:
    """Return the figures of each finished point, and their origin, in types that JSON holds."""
    points = [
        {"layout": point.layout, "values": dict(zip(sweep.fields, point.values, strict=True))}
        | {"schemes": {name: result.to_dict() for name, result in run.items()}}
        | ({"light": sweep.lights[number]} if sweep.lights else {})
        for number, (point, run) in enumerate(sweep.finished(results))
    ]
    return {"points": points} | sweep.origin.to_dict()


def write_sweep(
    sweep: Sweep,
    results: Sequence[Figures],
    metric: str,
    folder: Path,
    shows_settings: bool = False,
) -> None:
    """Write SWEEP_FILES.

    The differences are of the metric if it has an interval, and otherwise of the mean throughput.
    """
    exhibit = sweep_exhibit(sweep, results, metric)
    save_scenario(exhibit.scenario, folder / "sweep.scenario.json")
    plain = plain_sweep(sweep, results) | provenance(exhibit.scenario, exhibit.method)
    write_json(folder / "sweep.json", plain)
    paired = metric if metric in (*_WITH_INTERVALS, *USE_METRICS) else "mean_throughput_mbps"
    write_csv(
        folder / "differences.csv", differences_table(sweep, results, paired), exhibit.scenario
    )
    exhibit.write_all(folder, Page(shows_settings=shows_settings))


def _figures(result: SchemeResult, use_metrics: Sequence[str]) -> dict[str, Any]:
    """Return a scheme's figures and their 95% half-intervals, without the values of each UE."""
    return table_row(result, use_metrics) | {
        f"{metric}_ci95": estimate(result, metric).ci95
        for metric in (*_WITH_INTERVALS, *use_metrics)
    }
