"""Results as CSV: one header row, and one observation a row."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vlcgui._files import write_atomically
from vlcgui.drawing.curves import CdfKind, Curve
from vlcgui.export.provenance import provenance_columns
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics import SchemeResult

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
    writer.writerow(map(inert, [*table.header, *constants]))
    writer.writerows(map(inert, [*row, *constants.values()]) for row in table.rows)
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
