"""The report's two files: a PDF and an HTML page."""

from pathlib import Path

from vlcgui import __version__
from vlcgui._checkpoint import doing
from vlcgui._files import write_atomically
from vlcgui.export.provenance import provenance_columns, provenance_json
from vlcgui.export.report.content import report_blocks
from vlcgui.export.report.html_page import html_of
from vlcgui.export.report.pdf_pages import pdf_of
from vlcgui.planning.advice import Advice
from vlcgui.planning.assessment import Assessment

REPORT_FILES = ("report.pdf", "report.html")


def write_report(
    assessed: Assessment, fallback_name: str, pdf: Path, html: Path, advice: Advice | None = None
) -> None:
    """Write both files. `fallback_name` is the title if the scenario has no name."""
    scenario = assessed.scenario
    name = scenario.name.strip() or fallback_name
    digest = provenance_columns(scenario)["scenario_sha256"]
    footer = f"Made with vlcgui {__version__} · scenario {digest} · {name}"
    with doing("Drawing the report"):
        blocks = list(report_blocks(assessed, name, advice))
        provenance = provenance_json(scenario, {"scheme": assessed.scheme.name})
        contents = {
            pdf: pdf_of(blocks, name, footer, provenance),
            html: html_of(blocks, name, footer),
        }
    for path, content in contents.items():
        write_atomically(path, content)
