"""A figure together with the numbers behind it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vlcgui._checkpoint import doing
from vlcgui._files import write_atomically
from vlcgui.export.plotting.page import FIGURE_FORMATS, Page, Plot, render
from vlcgui.export.provenance import provenance_columns, provenance_json
from vlcgui.export.tables import DataTable, csv_bytes
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True)
class Exhibit:
    """A figure, the table of its numbers, and what they were made from.

    `plot` and `table` are called only when a file is written.
    """

    title: str
    file_stem: str
    plot: Plot
    table: Callable[[], DataTable]
    scenario: Scenario
    method: Any = None  # whatever else is needed to make it again

    @property
    def provenance_json(self) -> str:
        return provenance_json(self.scenario, self.method)

    def write_numbers(self, path: Path) -> None:
        """Write the table as CSV, and beside it the scenario, for which CSV has no place."""
        write_atomically(path, self._numbers())
        save_scenario(self.scenario, scenario_beside(path))

    def files(self, page: Page) -> dict[str, bytes]:
        """Return the numbers, and the figure in every format, by file name."""
        figures = {
            f"{self.file_stem}.{suffix}": render(self.plot, page, suffix, self.provenance_json)
            for suffix in FIGURE_FORMATS
        }
        return {f"{self.file_stem}.csv": self._numbers(), **figures}

    def write_all(self, folder: Path, page: Page) -> None:
        with doing(f"Drawing {self.file_stem}"):
            write_files(folder, self.files(page))

    def _numbers(self) -> bytes:
        """Return the table as CSV, with columns for the provenance and the simple settings."""
        simple = {k: v for k, v in (self.method or {}).items() if isinstance(v, str | int)}
        return csv_bytes(self.table(), simple | provenance_columns(self.scenario))


def scenario_beside(table: Path) -> Path:
    return table.with_name(f"{table.name}.scenario.json")


def file_names(*stems: str) -> list[str]:
    """Return the names of the files that exhibits with these stems are written to."""
    return [f"{stem}.{suffix}" for stem in stems for suffix in ("csv", *FIGURE_FORMATS)]


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        write_atomically(folder / name, content)
