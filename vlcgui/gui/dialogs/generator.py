"""Places many devices at once, with the room as the live preview."""

import contextlib
import functools
from typing import Any, Generic, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QLineEdit, QTabWidget, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.editor import NOUNS
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.widgets import values
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, stack, with_plain_boxes
from vlcgui.gui.widgets.form import Form
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.scenario.editing import lamps
from vlcgui.scenario.editing.generators import GENERATORS, Generator
from vlcgui.scenario.editing.seating.rows import RowsOfSeats
from vlcgui.scenario.lamps.misfits import lamps_out_of_place
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap
from vlcgui.scenario.validation.messages import explain

Recipe = TypeVar("Recipe", Generator, RowsOfSeats)
_WIDTH_PX = 340  # leaves a luminaire's name and its figures a line each
_LOWERED = "The optical power was lowered to suit the lamps' light."
_Button = QDialogButtonBox.StandardButton


class RecipeDialog(QDialog, Generic[Recipe]):
    """A dialog with a tab for each recipe, whose outcome is previewed in the document.

    A recipe is a small model that places devices. A subclass implements `_applied`, and calls
    `_lay_out` at the end of its `__init__`.
    """

    def __init__(
        self, title: str, document: Document, recipes: list[Recipe], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._recipes: list[Recipe] = recipes
        self._parent = parent
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(title)
        self.tabs = QTabWidget()
        self.tabs.setUsesScrollButtons(False)
        self.forms = [self._add_page(recipe) for recipe in recipes]
        self.error = ErrorLabel()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.tabs.currentChanged.connect(lambda _: self._preview())

    def done(self, result: int) -> None:
        """Make the preview an undo step, or take it back. A form's error keeps the dialog open."""
        if result == QDialog.DialogCode.Accepted:
            if any(form.error.isVisible() for form in self.forms):
                return
            self._document.apply(self.windowTitle(), self._document.scenario)
        else:
            self._document.cancel_gesture()
        super().done(result)

    def _applied(self, recipe: Recipe, scenario: Scenario) -> Scenario:
        """Return the scenario with what the recipe places. Raises ScenarioError."""
        raise NotImplementedError

    def _lay_out(self, *options: QWidget) -> None:
        """Put the subclass's options below the tabs, and show the first preview."""
        stack(self, self.tabs, *options, self.error, self.buttons, margin=10)
        self._preview()
        # Over the side panels, so that the room stays in sight.
        left = self._parent.geometry().right() - self.sizeHint().width() - 30
        self.move(left, self._parent.y() + 110)

    def _add_page(self, recipe: Recipe) -> Form:
        """Add a tab for the recipe, and return its form."""
        fields = type(recipe).model_fields
        form = Form({"": fields}, self._commit)
        form.show_values({name: [value] for name, value in recipe})
        for name, widget in form.inputs.items():
            if isinstance(widget, QLineEdit):
                widget.textEdited.connect(functools.partial(self._try_while_typing, name))
        page = QWidget()
        stack(page, form, None, margin=8)
        self.tabs.addTab(page, recipe.title)
        return form

    def _changed(self, name: str, value: Any) -> Recipe:
        """Return the open tab's recipe with one field changed, or raise ScenarioError."""
        recipe = self._recipes[self.tabs.currentIndex()]
        try:
            return type(recipe)(**dict(recipe) | {name: value})
        except ValidationError as error:
            raise ScenarioError(explain(error, type(recipe))) from None

    def _try_while_typing(self, name: str, text: str) -> None:
        field = type(self._recipes[self.tabs.currentIndex()]).model_fields[name]
        with contextlib.suppress(ScenarioError):  # half a number is no error yet
            self._preview(self._changed(name, values.from_text(field, text)))

    def _commit(self, name: str, value: Any) -> None:
        """Keep a value that was entered in the open tab's recipe."""
        page = self.tabs.currentIndex()
        try:
            self._recipes[page] = self._changed(name, value)
            self.forms[page].show_values({key: [item] for key, item in self._recipes[page]})
        finally:
            self._preview()

    def _preview(self, recipe: Recipe | None = None) -> None:
        """Show in the room what the recipe, by default the open tab's, would place."""
        recipe = recipe or self._recipes[self.tabs.currentIndex()]
        scenario = self._document.committed
        problem = ""
        try:
            scenario = self._applied(recipe, scenario)
        except ScenarioError as error:
            problem = str(error)
        self._document.preview(scenario, ())
        self.error.say(problem)
        self.buttons.button(_Button.Ok).setEnabled(not problem)


class GeneratorDialog(RecipeDialog[Generator]):
    """The dialog that arranges APs or scatters UEs, as `kind` is "aps" or "ues"."""

    def __init__(
        self, document: Document, kind: str, recent: RecentLuminaires, parent: QWidget
    ) -> None:
        room = document.scenario.room
        # First values that suit the room's size, for the recipes that have such fields.
        fitting = {
            "x_m": room.width_m / 2,
            "y_m": room.depth_m / 2,
            "radius_m": round(0.3 * min(room.width_m, room.depth_m), 3),
            "inset_m": round(min(room.width_m, room.depth_m) / 8, 3),
        }
        recipes = [
            model(**{name: value for name, value in fitting.items() if name in model.model_fields})
            for model in GENERATORS
            if model.kind == kind
        ]
        title = "Arrange lamps" if kind == "aps" else "Scatter devices"
        super().__init__(title, document, recipes, parent)
        self.replaces = with_plain_boxes(QCheckBox(f"Replace the {NOUNS[kind]}s that are there"))
        self.replaces.setChecked(True)
        self.replaces.toggled.connect(lambda _: self._preview())
        self._lamp: Ap | None = None  # the make of the new lamps
        self._luminaires = document.scenario.luminaires
        self._wanted = list(recipes)  # with the powers before they were fitted to the light
        self.picker = LuminairePicker(document, recent)
        self.picker.picked.connect(self._pick)
        self.remark = plain_label(wraps=True)
        self.warnings = ErrorLabel()
        if kind == "aps":
            self.setMinimumWidth(_WIDTH_PX)
            self._use(lamps.next_lamp(document.scenario))
            self._lay_out(self.remark, self.picker, self.replaces, self.warnings)
        else:
            self._lay_out(self.replaces)

    def _pick(self, luminaire: Luminaire | None) -> None:
        scenario = self._document.committed
        (lamp,), self._luminaires = lamps.refitted(scenario, [lamps.next_lamp(scenario)], luminaire)
        self._use(lamp)
        self._preview()

    def _use(self, lamp: Ap) -> None:
        """Make the new lamps like this one, and lower the powers that its light cannot hold."""
        self._lamp = lamp
        tables = {each.name: each for each in self._luminaires}
        self.picker.show_luminaire(tables.get(lamp.photometry or ""), [lamp])
        for page, wanted in enumerate(self._wanted):
            powers_w = {name: self._fitting_w(w) for name, w in wanted if name.endswith("power_w")}
            self._recipes[page] = self._recipes[page].model_copy(update=powers_w)
            self.forms[page].show_values({name: [value] for name, value in self._recipes[page]})

    def _fitting_w(self, power_w: float) -> float:
        assert self._lamp is not None
        lamp = self._lamp.model_copy(update={"power_w": power_w})
        return lamps.with_fitting_power(self._luminaires, lamp).power_w

    def _commit(self, name: str, value: Any) -> None:
        """Keep a value that was entered, also as the one that the user wants."""
        page = self.tabs.currentIndex()
        with contextlib.suppress(ScenarioError):  # it is raised again below
            self._changed(name, value)
            self._wanted[page] = self._wanted[page].model_copy(update={name: value})
        super()._commit(name, value)

    def _applied(self, recipe: Generator, scenario: Scenario) -> Scenario:
        """Return the scenario with the new devices, and say if their power is not as it was."""
        wanted = dict(self._wanted[self.tabs.currentIndex()])
        kept = self._recipes[self.tabs.currentIndex()]
        is_lowered = any(value != wanted[name] for name, value in kept)
        self.remark.setText(_LOWERED if is_lowered else "")
        self.warnings.say("")
        scenario = scenario.model_copy(update={"luminaires": self._luminaires})
        make = dict(self._lamp) if self._lamp else None
        arranged = recipe.apply(scenario, self.replaces.isChecked(), make)[0]
        if self._lamp:
            self.warnings.say(" ".join(lamps_out_of_place(arranged)))
        return arranged
