"""Results as JSON, and as CSV with one header row and one observation a row."""

import codecs
import csv
import io
import itertools
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from vlcgui._arrays import Floats
from vlcgui._checkpoint import checkpoint, doing
from vlcgui._files import replacing
from vlcgui.drawing.cdf import CdfKind, Curve
from vlcgui.drawing.estimates import Chart
from vlcgui.export.provenance import provenance_columns
from vlcgui.scenario.link import Link, measure_of
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.result import SchemeResult, metrics_used_by, table_row, use_of
from vlcgui.studies.batches import slot_columns
from vlcgui.studies.runs import RunResult

Item = TypeVar("Item")

_IN_A_CHUNK = 10_000  # items; trades how soon writing can be stopped against the cost of checking
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class DataTable:
    """The header and the rows of a table to export. The rows may be readable only once."""

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


def inert(cell: Any) -> Any:
    """Return a cell that a spreadsheet will not run as a formula, whatever a user's text is."""
    is_formula = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def csv_bytes(table: DataTable, constants: Mapping[str, Any]) -> bytes:
    return b"".join(_encoded_csv(table, constants))


def write_csv(
    path: Path, table: DataTable, scenario: Scenario, more: Mapping[str, str] | None = None
) -> None:
    """Write a table, with the scenario's provenance and any `more` in further columns."""
    with doing(f"Writing {path.name}"), replacing(path) as stream:
        stream.writelines(_encoded_csv(table, {**provenance_columns(scenario), **(more or {})}))


def write_json(path: Path, content: Any) -> None:
    words = json.JSONEncoder(indent=1, allow_nan=False).iterencode(content)
    with doing(f"Writing {path.name}"), replacing(path) as stream:
        for chunk in with_checkpoints(words):
            stream.write("".join(chunk).encode())


def with_checkpoints(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Yield the items in chunks, with a checkpoint before each."""
    rest = iter(items)
    while chunk := list(itertools.islice(rest, _IN_A_CHUNK)):
        checkpoint()
        yield chunk


def _encoded_csv(table: DataTable, constants: Mapping[str, Any]) -> list[bytes]:
    """Return the chunks of a CSV file. Each constant that the table lacks becomes a column."""
    added = {name: inert(value) for name, value in constants.items() if name not in table.header}
    header = list(map(inert, [*table.header, *added]))
    rows = ([*map(inert, row), *added.values()] for row in table.rows)
    encoded = []
    for chunk in with_checkpoints(itertools.chain([header], rows)):
        text = io.StringIO()
        csv.writer(text).writerows(chunk)
        encoded.append(text.getvalue().encode(errors="replace"))
    # Excel needs the byte-order mark to recognise UTF-8; plain ASCII is better off without.
    return encoded if all(map(bytes.isascii, encoded)) else [codecs.BOM_UTF8, *encoded]


def summary_table(results: Mapping[str, SchemeResult], link: Link) -> DataTable:
    """Return a row of figures for each scheme."""
    in_use = metrics_used_by(results.values())
    figures = {name: table_row(result, in_use) for name, result in results.items()}
    if any(result.has_own_precoder for result in results.values()):
        figures = {
            name: {**row, "interference": row.get("interference", measure_of(link))}
            for name, row in figures.items()
        }
    keys = dict.fromkeys(key for row in figures.values() for key in row)
    return DataTable(
        ["scheme", *keys], [[name, *map(row.get, keys)] for name, row in figures.items()]
    )


def throughput_table(scenario: Scenario, results: Mapping[str, SchemeResult]) -> DataTable:
    """Return a row for each scheme, snapshot and UE."""
    ue_ids = scenario.ue_ids
    columns = {name: _columns_of_ues(scenario, result) for name, result in results.items()}
    rows = (
        (name, snapshot, *row)
        for name, arrays in columns.items()
        for snapshot, values in enumerate(zip(*arrays.values(), strict=True))
        for row in zip(ue_ids, *(each.tolist() for each in values), strict=True)
    )
    return DataTable(["scheme", "snapshot", "ue", *next(iter(columns.values()))], rows)


def _columns_of_ues(scenario: Scenario, result: SchemeResult) -> dict[str, Any]:
    """Return the throughputs, and the counts that are in use, each [snapshot, UE]."""
    in_use = metrics_used_by([result])
    use = use_of(result)
    columns: dict[str, Any] = {"throughput_mbps": result.snapshot_throughput_mbps}
    if in_use and use.is_long_enough:
        wanted_mbps = scenario.requirements.throughput_mbps
        columns["satisfied"] = use.who_is_satisfied(wanted_mbps).astype(int)
    if "on_time_share" in in_use:
        columns["on_time_frames"] = use.on_time_frames
        columns["late_frames"] = use.late_frames
    if "handovers" in in_use:
        columns["handovers"] = use.handovers
    if "radio_mbps" in in_use:
        columns["radio_mbps"] = use.radio_mbps
    return columns


def cdf_table(curves: Sequence[Curve], kind: CdfKind) -> DataTable:
    """Return a row for each step of each CDF."""
    rows = [
        (curve.scheme, x, y)
        for curve in curves
        for x, y in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
    ]
    return DataTable(["scheme", f"{kind}_mbps", "cdf"], rows)


def chart_table(charts: Sequence[Chart]) -> DataTable:
    """Return a row for each point of each chart."""
    rows = [
        (chart.title, series.label, chart.x_label, x, chart.y_label, *found)
        for chart in charts
        for series in chart.series
        for x, found in series.points
    ]
    return DataTable(["panel", "series", "x_quantity", "x", "quantity", "value", "ci95"], rows)


def slot_table(result: RunResult, per_slot: Floats) -> DataTable:
    """Return a row for each scheme, slot and UE, from `per_slot` [slot, scheme, column, UE].

    `cluster` is empty for a UE that is not scheduled. The average is from before the slot.
    """
    ue_ids = result.scenario.ue_ids
    slot_count = result.scenario.run.slots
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
    return DataTable(["scheme", "snapshot", "slot", "ue", *slot_columns(result.scenario)], rows)
