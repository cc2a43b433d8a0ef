"""The report's two files: a PDF and an HTML page."""

import json
from collections.abc import Sequence
from pathlib import Path

from vlcgui import __version__
from vlcgui._checkpoint import doing
from vlcgui._files import write_atomically
from vlcgui.export.provenance import provenance
from vlcgui.export.report.content import report_blocks, title_of_report
from vlcgui.export.report.html_page import html_of
from vlcgui.export.report.pdf_pages import pdf_of
from vlcgui.export.report.rooms import JudgedRoom, reported_room

REPORT_FILES = ("report.pdf", "report.html")


def write_report(rooms: Sequence[JudgedRoom], pdf: Path, html: Path) -> None:
    """Write both files of the report on one room, or on several."""
    with doing("Drawing the report"):
        reported = [reported_room(room, _name_of(room, rooms)) for room in rooms]
        blocks = list(report_blocks(reported))
        title = title_of_report(reported)
        footer = f"Made with vlcgui {__version__} · An estimate, not a certificate"
        origins = [
            provenance(room.scenario, {"scheme": room.assessed.scheme.name}) for room in reported
        ]
        subject = json.dumps(origins if len(origins) > 1 else origins[0])
        contents = {
            pdf: pdf_of(blocks, title, footer, subject),
            html: html_of(blocks, title, footer),
        }
    for path, content in contents.items():
        write_atomically(path, content)


def _name_of(room: JudgedRoom, rooms: Sequence[JudgedRoom]) -> str:
    """Return a room's name. If another room has the same, its file or its folder is added."""
    name = _own_name(room)
    namesakes = [Path(each.source) for each in rooms if _own_name(each) == name]
    path = Path(room.source)
    if len({each.name for each in namesakes}) > 1:
        return f"{name} ({path.name})"
    if len({each.parent.name for each in namesakes}) > 1:
        return f"{name} ({Path(path.parent.name, path.name).as_posix()})"
    return name


def _own_name(room: JudgedRoom) -> str:
    return room.assessed.scenario.name.strip() or Path(room.source).stem
