"""Everything that `vlcgui run --out` writes."""

import functools
import json
from pathlib import Path

from vlcgui._files import write_atomically
from vlcgui.drawing.curves import CDF_AXIS_LABELS, cdf_curves
from vlcgui.drawing.summary import conditions
from vlcgui.export import tables
from vlcgui.export.charts import plot_cdf
from vlcgui.export.figures import FIGURE_FORMATS, Page, write_figure
from vlcgui.export.provenance import provenance, provenance_json
from vlcgui.scenario.file import save_scenario
from vlcgui.studies.runs import RunResult


def write_run(result: RunResult, folder: Path) -> None:
    scenario, schemes = result.scenario, result.schemes
    # Not "scenario.json": that could be the user's own input, before --set changed it.
    save_scenario(scenario, folder / "results.scenario.json")
    content = json.dumps(result.to_dict() | provenance(scenario), indent=1, allow_nan=False)
    write_atomically(folder / "results.json", content.encode())
    tables.write_csv(folder / "summary.csv", tables.summary_table(schemes), scenario)
    tables.write_csv(
        folder / "throughput.csv", tables.throughput_table(scenario, schemes), scenario
    )
    for kind in CDF_AXIS_LABELS:
        curves = cdf_curves(schemes, kind)
        tables.write_csv(folder / f"{kind}_cdf.csv", tables.cdf_table(curves, kind), scenario)
        plot = functools.partial(plot_cdf, curves, kind, conditions(scenario))
        for suffix in FIGURE_FORMATS:
            write_figure(folder / f"{kind}_cdf.{suffix}", plot, Page(), provenance_json(scenario))
