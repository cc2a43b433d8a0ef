"""A figure together with the numbers behind it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vlcgui.export.figures import FIGURE_FORMATS, Page, Plot, write_figure
from vlcgui.export.provenance import provenance_json
from vlcgui.export.tables import Table, write_csv
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario


@dataclass(frozen=True)
class View:
    title: str
    file_stem: str
    plot: Plot
    table: Callable[[], Table]
    scenario: Scenario
    method: Any = None  # whatever else is needed to make it again

    @property
    def provenance_json(self) -> str:
        return provenance_json(self.scenario, self.method)

    def write_numbers(self, path: Path) -> None:
        """A CSV file has no place for the whole scenario, so that goes beside it."""
        self._write_csv(path)
        save_scenario(self.scenario, path.with_name(f"{path.name}.scenario.json"))

    def _write_csv(self, path: Path) -> None:
        simple = {k: v for k, v in (self.method or {}).items() if isinstance(v, str | int)}
        write_csv(path, self.table(), self.scenario, simple)

    def write_all(self, folder: Path, page: Page) -> None:
        self._write_csv(folder / f"{self.file_stem}.csv")
        for suffix in FIGURE_FORMATS:
            write_figure(
                folder / f"{self.file_stem}.{suffix}", self.plot, page, self.provenance_json
            )
