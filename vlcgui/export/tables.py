"""Results as CSV: one header row, and one observation a row."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vlcgui._arrays import Floats
from vlcgui._files import write_atomically
from vlcgui.drawing.cdf import CdfKind, Curve
from vlcgui.drawing.estimates import Chart
from vlcgui.export.provenance import provenance_columns
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics import SchemeResult
from vlcgui.studies.runs import SLOT_COLUMNS, RunResult

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


def inert(cell: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def csv_bytes(table: Table, constants: Mapping[str, Any]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    added = {name: inert(value) for name, value in constants.items() if name not in table.header}
    writer.writerow(map(inert, [*table.header, *added]))
    writer.writerows([*map(inert, row), *added.values()] for row in table.rows)
    # Excel needs the byte-order mark to recognise UTF-8; plain ASCII is better off without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def write_csv(path: Path, table: Table, scenario: Scenario) -> None:
    write_atomically(path, csv_bytes(table, provenance_columns(scenario)))


def summary_table(results: Mapping[str, SchemeResult]) -> Table:
    figures = {name: result.to_dict() for name, result in results.items()}
    keys = dict.fromkeys(key for row in figures.values() for key in row)
    del keys["ue_throughput_mbps"]
    return Table(["scheme", *keys], [[name, *map(row.get, keys)] for name, row in figures.items()])


def throughput_table(scenario: Scenario, results: Mapping[str, SchemeResult]) -> Table:
    ue_ids = scenario.ue_ids
    rows = (
        (name, snapshot, ue_id, value)
        for name, result in results.items()
        for snapshot, values in enumerate(result.snapshot_throughput_mbps.tolist())
        for ue_id, value in zip(ue_ids, values, strict=True)
    )
    return Table(["scheme", "snapshot", "ue", "throughput_mbps"], rows)


def cdf_table(curves: Sequence[Curve], kind: CdfKind) -> Table:
    rows = [
        (curve.scheme, x, y)
        for curve in curves
        for x, y in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
    ]
    return Table(["scheme", f"{kind}_mbps", "cdf"], rows)


def chart_table(charts: Sequence[Chart]) -> Table:
    rows = [
        (chart.title, series.label, chart.x_label, x, chart.y_label, *found)
        for chart in charts
        for series in chart.series
        for x, found in series.points
    ]
    return Table(["panel", "series", "x_quantity", "x", "quantity", "value", "ci95"], rows)


def slot_table(result: RunResult, per_slot: Floats) -> Table:
    """`cluster` is empty for a UE that is not scheduled. The average is from before the slot."""
    ue_ids, slot_count = result.scenario.ue_ids, result.scenario.run.slots
    rows = (
        (
            name,
            *divmod(index, slot_count),
            ue_id,
            x,
            y,
            None if cluster < 0 else int(cluster),
            *rest,
        )
        for position, name in enumerate(result.schemes)
        for index, columns in enumerate(per_slot[:, position])
        for ue_id, (x, y, cluster, *rest) in zip(ue_ids, columns.T.tolist(), strict=True)
    )
    return Table(["scheme", "snapshot", "slot", "ue", *SLOT_COLUMNS], rows)
