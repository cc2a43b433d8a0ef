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
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.studies.batches import SLOT_COLUMNS
from vlcgui.studies.runs import RunResult

Item = TypeVar("Item")

_IN_A_BATCH = 10_000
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
    return b"".join(_csv_chunks(table, constants))


def write_csv(path: Path, table: Table, scenario: Scenario) -> None:
    with doing(f"Writing {path.name}"), replacing(path) as stream:
        stream.writelines(_csv_chunks(table, provenance_columns(scenario)))


def write_json(path: Path, content: Any) -> None:
    words = json.JSONEncoder(indent=1, allow_nan=False).iterencode(content)
    with doing(f"Writing {path.name}"), replacing(path) as stream:
        for batch in batches(words):
            stream.write("".join(batch).encode())


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    """With a checkpoint before each."""
    rest = iter(items)
    while batch := list(itertools.islice(rest, _IN_A_BATCH)):
        checkpoint()
        yield batch


def _csv_chunks(table: Table, constants: Mapping[str, Any]) -> list[bytes]:
    added = {name: inert(value) for name, value in constants.items() if name not in table.header}
    header = list(map(inert, [*table.header, *added]))
    rows = ([*map(inert, row), *added.values()] for row in table.rows)
    chunks = []
    for batch in batches(itertools.chain([header], rows)):
        csv.writer(text := io.StringIO()).writerows(batch)
        chunks.append(text.getvalue().encode(errors="replace"))
    # Excel needs the byte-order mark to recognise UTF-8; plain ASCII is better off without.
    return chunks if all(map(bytes.isascii, chunks)) else [codecs.BOM_UTF8, *chunks]


def summary_table(results: Mapping[str, SchemeResult], link: Link) -> Table:
    figures = {name: result.to_dict() for name, result in results.items()}
    if any(result.has_own_precoder for result in results.values()):
        figures = {
            name: {**row, "interference": row.get("interference", measure_of(link))}
            for name, row in figures.items()
        }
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
    return Table(["scheme", "snapshot", "slot", "ue", *SLOT_COLUMNS], rows)
