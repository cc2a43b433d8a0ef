"""The logos of the rooms that a report is asked for."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from vlcgui.export.report.wanted import WantedRoom
from vlcgui.readers.logo import logo_problem, read_logo


def with_logo(rooms: Sequence[WantedRoom], path: str | os.PathLike[str] | None) -> list[WantedRoom]:
    """Return the rooms with that file's logo in place of their own, or as they are without one."""
    if path is None:
        return list(rooms)
    logo = {"project.logo_base64": read_logo(Path(path))}
    return [room._replace(scenario=room.scenario.with_fields(logo)) for room in rooms]


def logo_notes(rooms: Sequence[WantedRoom]) -> Iterator[str]:
    """Yield a sentence for each room whose logo is damaged."""
    for room in rooms:
        if problem := logo_problem(room.scenario.project.logo_base64):
            yield f"{room.source}: {problem}."
