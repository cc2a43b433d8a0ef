"""`vlcgui reproduce`: the figures, the table of claims, and a report that holds both."""

import base64
import functools
import html
import json
from collections.abc import Sequence
from pathlib import Path

from vlcgui import __version__
from vlcgui._checkpoint import doing
from vlcgui._files import write_atomically
from vlcgui.export.exhibit import Exhibit, file_names, write_files
from vlcgui.export.paper.exhibits import FIGURE_STEMS, paper_exhibits
from vlcgui.export.plotting.page import Page
from vlcgui.export.provenance import provenance
from vlcgui.export.tables import DataTable, write_csv
from vlcgui.scenario.model import Scenario
from vlcgui.studies.executors.in_process import Executor
from vlcgui.studies.paper.cases import simulate_paper
from vlcgui.studies.paper.claims import FAILS, HOLDS, OPEN, Claim, claims
from vlcgui.studies.runs import Progress

REPORT_FILES = ("report.html", "runs.json", "claims.csv", *file_names(*FIGURE_STEMS))
# Width and height of the figures with several charts, which need more than the usual page.
_SIZES_MM = {
    "fig8": (170, 150),
    "fig9a": (170, 100),
    "fig10b": (170, 100),
    "fig_denser": (170, 100),
}
_MARKS = {HOLDS: "✓", FAILS: "✗", OPEN: "?"}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff;
       max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse } th { text-align: left }
td, th { border-bottom: 1px solid #cbd0d6; padding: .5rem .7rem; vertical-align: top }
td:nth-child(3) { color: #646c76 } td:last-child { white-space: nowrap; font-weight: 600 }
figure { display: inline-block; width: 33rem; max-width: 100%; margin: 1rem 1rem 1rem 0;
         vertical-align: top } img { width: 100% }
"""


def reproduce(
    base: Scenario,
    folder: Path,
    executor: Executor,
    progress: Progress,
    shows_settings: bool = False,
) -> list[Claim]:
    """Simulate the paper's cases, write REPORT_FILES, and return the verdict on each claim."""
    with executor:
        results = simulate_paper(base, executor, progress)
        exhibits = paper_exhibits(results)
        verdicts = claims(results)
        # Drawing takes as long as a good share of the simulation, so the workers share that too.
        # They send the files back, because a cluster's workers may not have this folder.
        drawn: dict[str, bytes] = {}
        with doing("Drawing the figures"):
            for files in executor.map(functools.partial(_draw, shows_settings), exhibits):
                write_files(folder, files)
                drawn |= files
    runs = [
        {"schemes": run.to_dict()["schemes"]} | provenance(run.scenario)
        for run in results.runs.values()
    ]
    write_atomically(folder / "runs.json", json.dumps(runs).encode())
    write_csv(folder / "claims.csv", DataTable(Claim._fields, verdicts), base)
    write_atomically(folder / "report.html", _report(base, verdicts, exhibits, drawn).encode())
    return verdicts


def _draw(shows_settings: bool, exhibit: Exhibit) -> dict[str, bytes]:
    width_mm, height_mm = _SIZES_MM.get(exhibit.file_stem, (140, None))
    return exhibit.files(
        Page(width_mm=width_mm, height_mm=height_mm, dpi=200, shows_settings=shows_settings)
    )


def _heading(stem: str) -> str:
    return "Beyond the paper" if stem == "fig_denser" else f"Figure {stem.removeprefix('fig')}"


def _report(
    base: Scenario, verdicts: Sequence[Claim], exhibits: Sequence[Exhibit], drawn: dict[str, bytes]
) -> str:
    """Return the HTML page of the claims and the figures, which needs no other file."""
    rows = "\n".join(
        "<tr>"
        + "".join(f"<td>{html.escape(text)}</td>" for text in claim[:-1])
        + f"<td>{_MARKS[claim.verdict]} {claim.verdict}</td></tr>"
        for claim in verdicts
    )
    figures = "\n".join(
        f'<figure><img alt="{html.escape(exhibit.title)}" src="data:image/png;base64,'
        f'{base64.b64encode(drawn[f"{exhibit.file_stem}.png"]).decode()}">'
        f"<figcaption><b>{_heading(exhibit.file_stem)}.</b> "
        f"{html.escape(exhibit.title)}.</figcaption>"
        "</figure>"
        for exhibit in exhibits
    )
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>Users First, reproduced</title><style>{_STYLE}</style></head><body>
<h1>“Users First”, reproduced</h1>
<p>The results of Li, Jin, Zhang, Wang, Xu and Hanzo (doi:10.1109/TWC.2015.2466539), simulated by
vlcgui {__version__} with seed {base.run.seed}: {base.run.snapshots} snapshots of {base.run.slots}
slots, where the paper has 50 of 50. A FOV here is the full angle, as in the paper. UC-VT is
<code>greedy</code> or <code>mwm</code>. Idle APs of the network-centric schemes transmit.
<code>runs.json</code> holds every scenario and result.</p>
<h2>Claims</h2>
<p>Intervals are 95%, over snapshots. A claim holds if its rule is met over the whole interval,
does not hold if it is met nowhere in it, and is otherwise not resolved. The rules are ours.</p>
<table><tr><th>Claimed</th><th>Measured</th><th>Rule</th><th>Verdict</th></tr>
{rows}</table>
<h2>Figures</h2>
<p>Error bars are 95% intervals.</p>
{figures}
</body></html>
"""
