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
        write_csv(path, self.table(), self.scenario)
        save_scenario(self.scenario, path.with_name(f"{path.name}.scenario.json"))

    def write_all(self, folder: Path, page: Page) -> None:
        write_csv(folder / f"{self.file_stem}.csv", self.table(), self.scenario)
        for suffix in FIGURE_FORMATS:
            write_figure(
                folder / f"{self.file_stem}.{suffix}", self.plot, page, self.provenance_json
            )
