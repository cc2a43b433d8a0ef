"""Places rows of desks or seats, with the room as the live preview."""

from PySide6.QtWidgets import QCheckBox, QWidget

from vlcgui._wording import counted
from vlcgui.gui.dialogs.generator import RecipeDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.widgets.basics import chooser, plain_label, with_plain_boxes
from vlcgui.scenario.editing.seating.desks import (
    occupancy,
    usual_azimuth_deg,
    with_seats_filled,
)
from vlcgui.scenario.editing.seating.rows import RowsOfDesks, RowsOfSeats
from vlcgui.scenario.model import Scenario


class RowsDialog(RecipeDialog[RowsOfSeats]):
    """The dialog that fills a work zone, or the whole room, with rows of desks or seats.

    It opens on the selected work zone, or else on the first.
    """

    def __init__(self, document: Document, parent: QWidget) -> None:
        scenario = document.scenario
        azimuth_deg = usual_azimuth_deg(scenario)
        recipes = [RowsOfDesks(azimuth_deg=azimuth_deg), RowsOfSeats(azimuth_deg=azimuth_deg)]
        super().__init__("Rows of desks or seats", document, recipes, parent)
        zones = [zone for zone in scenario.zones if zone.kind == "work"]
        zones.sort(key=lambda zone: ("zones", zone.id) not in document.selection)
        self._zones = [*zones, None]
        self.area = chooser("Where the rows go")
        self.area.addItems([*(f"In {zone.id}" for zone in zones), "In the whole room"])
        self.replaces = with_plain_boxes(QCheckBox("Replace the seats there, with their desks"))
        self.fill = with_plain_boxes(QCheckBox("Fill empty seats"))
        self.fill.setToolTip("Add people until every seat is taken.")
        self.outcome = plain_label(wraps=True)
        for tick in (self.replaces, self.fill):
            tick.setChecked(True)
            tick.toggled.connect(lambda _: self._preview())
        self.area.currentIndexChanged.connect(lambda _: self._preview())
        for form in self.forms:
            for name in ("rows", "columns"):
                form.set_when_empty(name, "as many as fit")
        self._lay_out(self.area, self.replaces, self.fill, self.outcome)

    def _applied(self, recipe: RowsOfSeats, scenario: Scenario) -> Scenario:
        """Return the scenario with the rows, and say in the dialog what they add."""
        self.outcome.clear()
        zone = self._zones[self.area.currentIndex()]
        placed = recipe.apply(scenario, zone, self.replaces.isChecked())
        scenario = placed.scenario
        if self.fill.isChecked():
            scenario = with_seats_filled(scenario)
        text = f"It adds {counted(placed.added, recipe.noun)}"
        if placed.left_out:
            text += f", and finds no free floor for {placed.left_out:,} more"
        self.outcome.setText(f"{text}. The room then has {occupancy(scenario)}")
        return scenario
