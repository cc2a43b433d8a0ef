"""Searches for a layout, shows its best so far, and offers a free and a regular one."""

import functools

from PySide6.QtGui import QCloseEvent, QShowEvent
from PySide6.QtWidgets import QScrollArea, QSizePolicy, QWidget

from vlcgui._checkpoint import watched_by
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted
from vlcgui.drawing.suggestion import MOST_CHARTS, step_charts
from vlcgui.gui.dialogs.suggest.offer import Offer
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job, give_way
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, scrolling, stack
from vlcgui.gui.widgets.chart_view import ChartView
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.gui.widgets.model_form import ModelForm
from vlcgui.gui.widgets.remedy_list import RemedyList
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.suggestion import GRIDS_M, SoFar, Wish, suggest
from vlcgui.scenario.editing.ceiling import GRID_M, model_lamp, typical_panel
from vlcgui.scenario.editing.lamps import refitted, with_flux
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.lamps.output import luminaire_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import MAX_APS, Count, Number, Part, described
from vlcgui.schemes.registry import Scheme, title_of
from vlcgui.simulation.kernel_sets import kernel_sets

_BEFORE = (
    "Press Search. An empty room of 100 m² takes some 15 s, and a large or furnished one minutes."
)
_PICTURES = (
    "The colours show who is served, and where. "
    "A disc gives light and data, a star light alone, and a diamond data alone."
)
_BUYS = "What each further lamp buys"
_KEY = "Dots are the search's estimates, a square is the verdict, and dashes are what is required."
_WITH_THE_LAYOUT = "Apply takes the layout on the left, together with the change."
_COLUMN_PX = 270  # the width of the settings, and that of the luminaire beside them
_LATER = "It comes at the end of the search."


class _Settings(Part):
    """The form of what the user may ask of the search."""

    lamps: Count | None = described(
        None, "Lamps", "", "If not the fewest that pass.", ge=1, le=MAX_APS
    )
    z_m: Number | None = described(
        None, "Height", "m", "Of the lamps. Higher ones light more evenly.", gt=0, le=100
    )
    flux_lm: Number | None = described(
        None, "Luminous flux", "lm", "Of each lamp. Weaker ones glare less.", gt=0, le=1e9
    )
    power_w: Number | None = described(
        None, "Optical power", "W", "Of each lamp that carries data.", gt=0, le=1e6
    )
    grid_m: Number = described(
        GRID_M, "Ceiling grid", "m", "Lamps go in its tiles.", ge=GRIDS_M[0], le=GRIDS_M[1]
    )


class SuggestDialog(TaskDialog):
    """The dialog that runs the search for a layout, and offers what it finds.

    Closing stops the search, but only hides the dialog, which keeps its results.
    """

    def __init__(
        self,
        document: Document,
        schemes: SchemeChoice,
        recent: RecentLuminaires,
        appearance: Appearance,
        parent: QWidget,
    ) -> None:
        super().__init__("Suggest", parent)
        self._document = document
        self._schemes = schemes
        self._appearance = appearance
        self._searched: Scenario | None = None
        self._picked: list[Luminaire | None] = []  # holds at most one, if the user has picked it
        self.picker = LuminairePicker(document, recent)
        self.picker.picked.connect(self._pick)
        self.picker.setFixedWidth(_COLUMN_PX)
        self.form = ModelForm(_Settings())
        self._basis = plain_label(wraps=True)
        self.form.set_when_empty("lamps", "the fewest that pass")
        self.form.set_when_empty("z_m", "as the first lamp")
        self.form.set_when_empty("flux_lm", "as the luminaire")
        self.form.set_when_empty("power_w", "to suit the light")
        self.form.edited.connect(self._describe)
        self.form.setFixedWidth(_COLUMN_PX)
        self.search_button = quiet_button("Search", self._search)
        self.search_button.setDefault(True)
        self.free = Offer("Best", appearance, self._take)
        self.regular = Offer("In rows", appearance, self._take)
        self.charts = [ChartView() for _ in range(MOST_CHARTS)]
        self.error = ErrorLabel()
        for chart in self.charts:
            chart.setSizePolicy(
                QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed
            )  # equal widths
            chart.setFixedHeight(140)
        self.remedies = RemedyList(self._take_with_a_remedy)
        self.remedy_column = _scrolling(self.remedies)
        self._lay_out()
        self.task.delivered.connect(self._show)
        self.task.ended.connect(self._end)
        for signal in (document.changed, schemes.changed):
            signal.connect(self._describe)
        document.replaced.connect(self._forget)
        document.replaced.connect(lambda: self._pick())
        appearance.changed.connect(lambda: self._show(self._shown))
        self._forget()

    def _lay_out(self) -> None:
        start = stack(None, self._basis, stack(None, self.search_button, None, across=True))
        top = stack(None, stack(None, self.picker, None), self.form, start, across=True)
        top.setStretch(2, 1)
        top.setSpacing(14)
        offers = stack(None, self.free, self.regular, self.remedy_column, across=True)
        offers.setSpacing(14)
        for column_number in range(offers.count()):
            offers.setStretch(column_number, 1)
        self.task.row.addWidget(quiet_button("Close", self.reject))
        buys = stack(None, plain_label(_BUYS, is_bold=True), plain_label(_KEY), across=True)
        buys.setStretch(1, 1)
        buys.setSpacing(14)
        column = stack(
            self,
            top,
            offers,
            plain_label(_PICTURES),
            self.error,
            buys,
            stack(None, *self.charts, across=True),
            self.task,
            margin=10,
        )
        column.setStretch(1, 1)
        self.resize(980, 690)

    def reject(self) -> None:
        if self.may_be_shut():
            if self.task.is_running:
                self.task.cancel()
            self.hide()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.reject()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._describe()

    def _forget(self) -> None:
        """Stop the search, and clear its results."""
        if self.task.is_running:
            self.task.cancel()
        self.task.clear()
        self._searched = None
        self._show(SoFar())
        self.free.show_nothing(_BEFORE)
        self.regular.show_nothing("The best rows and columns will stand here.")

    def _pick(self, *luminaires: Luminaire | None) -> None:
        """Search with that luminaire from now on, or without one, with the room's first lamp."""
        self._picked = list(luminaires)
        self._describe()

    def _to_search(self) -> Scenario:
        """Return the room, not yet validated, with a first lamp as the user has chosen it.

        The search copies that lamp, and removes it.
        """
        scenario = self._document.committed
        chosen = self.form.model.model_dump(include={"z_m", "power_w"}, exclude_none=True)
        flux_lm = self.form.model.flux_lm
        if scenario.aps and not (chosen or flux_lm or self._picked):
            return scenario
        lamp = model_lamp(scenario) if scenario.aps or self._picked else typical_panel(scenario)
        luminaires = scenario.luminaires
        if self._picked:
            (lamp,), luminaires = refitted(scenario, [lamp], self._picked[0])
        if flux_lm:
            lamp = with_flux(scenario.model_copy(update={"luminaires": luminaires}), lamp, flux_lm)
        x_m, y_m = outline_of(scenario.room).representative_point().coords[0]
        own = {"id": next(free_ids("A", scenario.ap_ids)), "x_m": x_m, "y_m": y_m}
        aps = (lamp.model_copy(update=own | chosen), *scenario.aps)
        return scenario.model_copy(update={"aps": aps, "luminaires": luminaires})

    def _describe(self) -> None:
        """Say which lamp and scheme a search would use, and whether the last one is stale."""
        scenario = self._document.committed
        if self.isHidden() or self._document.in_gesture:
            return
        fittings = Fittings(self._to_search())
        lamp = fittings.new_ap
        self.picker.show_luminaire(luminaire_of(fittings.scenario, lamp), [lamp])
        is_a_copy = scenario.aps and not self._picked
        model = f"All are like {scenario.aps[0].id}:" if is_a_copy else "All give"
        locked = (
            f"It keeps {counted(len(fittings.kept), 'lamp')}"
            if fittings.kept
            else "Lock a lamp (L) to keep it"
        )
        self._basis.setText(
            f"{model} {fittings.flux_lm:,.0f} lm at {lamp.z_m:g} m, and "
            f"{lamp.power_w:g} W of optical power if they carry data. {locked}. "
            f"They work together as {title_of(self._schemes.watched.name)}."
        )
        searched = self._searched
        is_stale = searched is not None and _without_lamps(searched) != _without_lamps(scenario)
        self.error.say("The room has changed since this search." if is_stale else "")

    def _search(self) -> None:
        """Start a search with the form's settings, if those are valid."""
        if not self.form.finish():
            return
        try:
            scenario = Scenario.from_dict(dict(self._to_search()))
        except ScenarioError as error:
            self.error.say(f"Height: {str(error).partition(': ')[2]}")
            return
        self._forget()
        self._searched = scenario
        self._describe()
        self.free.show_nothing("Searching…")
        self.regular.show_nothing(_LATER)
        self.search_button.setEnabled(False)
        wish = Wish(self.form.model.lamps, self.form.model.grid_m)
        self.task.start(functools.partial(_run, scenario, self._schemes.watched, wish), "Done.")

    def _end(self) -> None:
        self.search_button.setEnabled(True)
        self._show_remedies()
        for offer in (self.free, self.regular):
            if offer.map.scenario is None and not self.task.has_succeeded:
                offer.show_nothing("The search did not get this far.")

    def _show(self, so_far: SoFar) -> None:
        """Show the search's charts, and its best try or, at the end, its two layouts."""
        self._shown = so_far
        theme = self._appearance.theme
        scenario = self._searched or self._document.committed
        charts = step_charts(so_far.steps, scenario, theme)
        for view, chart in zip(self.charts, charts, strict=False):
            view.show_chart(chart, theme)
        self.charts[-1].setVisible(len(charts) == MOST_CHARTS)
        self._show_remedies()
        if (found := so_far.found) is None:
            if so_far.best:
                self.free.show_try(so_far.best)
            return
        by_layout = {each.scenario: each for each in so_far.assessed}
        nothing = () if found.verdict.passed else ("No layout was found that passes.",)
        self.free.show_assessed(
            by_layout[found.scenario], (*nothing, *found.notes), so_far.assessed
        )
        if found.regular:
            self.regular.show_assessed(
                by_layout[found.regular.scenario], found.regular.notes, so_far.assessed
            )
        else:
            self.regular.show_nothing("There are no rows and columns of that many lamps.")

    def _show_remedies(self) -> None:
        found = self._shown.found
        self.remedy_column.setVisible(bool(found and not found.verdict.passed))
        self.remedies.show_advice(self._shown.advice, self.task.is_running)

    def _take(self, layout: Scenario) -> None:
        """Use the layout's lamps. Whatever else has been edited meanwhile stays."""
        self._apply("Use a suggested layout", {"aps": layout.aps, "luminaires": layout.luminaires})

    def _take_with_a_remedy(self, text: str, mended: Scenario) -> None:
        """Use the layout's lamps and what the remedy has changed, as one edit."""
        assert self._shown.found is not None
        before = dict(self._shown.found.scenario)
        changes = {name: value for name, value in mended if value != before[name]}
        lamps = {"aps": mended.aps, "luminaires": mended.luminaires}
        self._apply(f"Use a suggested layout. {text}", changes | lamps)

    def _apply(self, text: str, fields: dict[str, object]) -> None:
        """Set those fields of the document as one undo step and close, or say why not."""
        try:
            scenario = Scenario.from_dict(dict(self._document.committed) | fields)
        except ScenarioError as error:
            self.error.say(f"That layout does not fit the room any more: {error}")
            return
        self._document.apply(text, scenario, ())
        if self.task.is_running:
            self.task.cancel()
        self.hide()


def _scrolling(remedies: RemedyList) -> QScrollArea:
    """Return the remedies under their hint, in an area that scrolls."""
    page = QWidget()
    stack(page, plain_label(_WITH_THE_LAYOUT, wraps=True), remedies).addStretch()
    return scrolling(page)


def _without_lamps(scenario: Scenario) -> Scenario:
    """Return the scenario without what a search replaces or ignores, for comparing rooms."""
    return scenario.model_copy(update={"aps": (), "luminaires": (), "name": ""})


def _run(scenario: Scenario, scheme: Scheme, wish: Wish, job: Job, _: Progress) -> None:
    """Run the search in other processes, and publish each `SoFar`."""
    load_engine(kernel_sets([scheme], scenario))
    with background_pool() as pool, watched_by(give_way):
        suggest(scenario, scheme, wish, pool, job.publish)
