"""Whether the layout is good enough, what would mend it, and how it differs from the pinned one."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QGridLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from vlcgui._wording import counted, listed
from vlcgui.drawing.capacity import capacity_line
from vlcgui.drawing.comparison import both_cdfs, cdf_axis
from vlcgui.drawing.verdict import costs_line, output_line, run_line, where_judged
from vlcgui.gui.panels.design.differences import Differences
from vlcgui.gui.panels.design.standing import MOST_FINDINGS, MarkedFinding, Standing, standing_of
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.findings import is_overcrowded, lacks_its_capacity
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.widgets.basics import (
    ErrorLabel,
    as_tooltip,
    enlarged,
    folding_button,
    plain_label,
    quiet_button,
    scrolling,
    set_colour,
    stack,
)
from vlcgui.gui.widgets.cdf_plot import CdfPlot
from vlcgui.gui.widgets.notice import Notice
from vlcgui.gui.widgets.remedy_list import RemedyList
from vlcgui.planning.light.figures import FAULTS
from vlcgui.scenario.link import link_words, traits_of
from vlcgui.schemes.registry import title_of

_NO_UES = "There are no people yet. Say\nhow many under Use."
_MEANINGS = {
    "Light": "The mean light on the desks, in lux. Uniformity is the darkest spot over that mean. "
    "UGR rates the glare, and lower is better.",
    "People": "How many get what they need, when all use their devices at once.",
    "Reach": "Where someone who is alone in the room would get enough. The rest are dead spots.",
}
_TRY_SUGGEST = "Suggest lays all the lamps out anew."
_COUNTING = "Finding how many the room holds…"
_COUNTING_LATER = "How many the room holds is found after the remedies."
_NO_LAMPS = "Under Lamps, let Suggest place them, or drag them in."


class VerdictPanel(QWidget):
    """The verdict in full: its findings and reasons, remedies, the CDF and the comparison."""

    def __init__(self, document: Document, judge: Judge, appearance: Appearance) -> None:
        super().__init__()
        self._document = document
        self._judge = judge
        self._appearance = appearance
        self.headline = enlarged(plain_label(is_bold=True), 1.5)
        self.resume = quiet_button("Judge now", judge.resume)
        self.finding_labels = [_FindingLabels() for _ in range(MOST_FINDINGS)]
        self.capacity = plain_label(wraps=True)
        self.costs = plain_label(wraps=True)
        self.warnings = ErrorLabel()
        self.remedies = RemedyList(document.apply)
        self.reasons = plain_label(wraps=True)
        self.figures = plain_label(wraps=True)
        self.notes = plain_label(wraps=True)
        self.plot = CdfPlot("Share of the people")
        self._cdf_label = ""  # that the plot was last styled with
        self.differences = Differences()
        self.plot.setMinimumHeight(140)
        self.plot.setMaximumHeight(340)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._excuse = Notice(self.plot)
        self.more = folding_button("Details", self._refresh)
        self._lay_out()
        judge.changed.connect(self._refresh)
        document.changed.connect(self._refresh)
        appearance.changed.connect(self._restyle)
        self._restyle()

    def _lay_out(self) -> None:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(14)
        for number, labels in enumerate(self.finding_labels):
            grid.addWidget(labels.name, 2 * number, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(labels.found, 2 * number, 1)
            grid.addWidget(labels.wanted, 2 * number + 1, 1)
        page = QWidget()
        column = stack(
            page,
            self.headline,
            self.resume,
            self.capacity,
            self.warnings,
            self.costs,
            self.reasons,
            self.remedies,
            self.differences,
            self.more,
            self.notes,
            self.figures,
            margin=10,
        )
        column.insertLayout(2, grid)
        # Qt counts a widget whose size hint is ignored as 0 high when it works out whether wrapped
        # text must scroll. A layout of its own makes the plot's least height count.
        column.insertLayout(column.indexOf(self.figures), stack(None, self.plot), 100)
        column.addStretch(1)
        scroll = scrolling(page)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._buttons = stack(None, across=True, margin=4)
        stack(self, scroll, self._buttons)

    def offer(self, actions: Sequence[QAction]) -> None:
        """Add a button for each action at the foot of the panel."""
        for action in actions:
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(action)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.setMinimumHeight(32)
            self._buttons.addWidget(button)

    def _restyle(self) -> None:
        self._cdf_label = ""
        self._refresh()

    def _refresh(self) -> None:
        judge = self._judge
        theme = self._appearance.theme
        standing = standing_of(judge, theme)
        found = judge.findings
        self.headline.setText(standing.headline)
        set_colour(self.headline, standing.colour)
        self.resume.setVisible(judge.is_stopped)
        for number, labels in enumerate(self.finding_labels):
            labels.show_finding(
                standing.marked[number] if number < len(standing.marked) else None, theme.ink
            )
        scenario = self._document.scenario
        dimmed = output_line(scenario) if scenario.lighting.dimming < 1 else ""
        _say(self.costs, f"{costs_line(scenario)} {dimmed}".strip())
        _say(self.capacity, self._capacity(standing))
        self.warnings.say(_warnings_on(standing))
        _say(self.reasons, judge.problem or self._reasons(standing))
        self._show_remedies(standing)
        self._show_run()
        self.differences.setVisible(judge.pinned is not None)
        if judge.pinned is not None:
            self.differences.show_findings(found, judge.is_current, theme)
        notes = self._notes(standing)
        self.more.setText(f"Details, and {counted(len(notes), 'caveat')}" if notes else "Details")
        _say(self.notes, " ".join(notes) if self.more.isChecked() else "")

    def _capacity(self, standing: Standing) -> str:
        """Return how many the room holds, or that this is being found."""
        if standing.judgement is None:
            return ""
        if lacks_its_capacity(standing.judgement):
            is_first = standing.judgement.passes_clearly or is_overcrowded(standing.judgement)
            is_now = is_first or self._has_all_advice
            return (_COUNTING if is_now else _COUNTING_LATER) if self._judge.is_busy else ""
        return capacity_line(standing.judgement)

    @property
    def _has_all_advice(self) -> bool:
        advice = self._judge.findings.advice
        return advice is not None and advice.is_final

    def _reasons(self, standing: Standing) -> str:
        """Return the sentences that say what is wrong with the layout, once that is final."""
        assessed = self._judge.findings.current
        if assessed and not assessed.scenario.aps:
            return _NO_LAMPS
        if (judgement := standing.judgement) is None:
            return ""
        words = list(judgement.noise_notes)
        for fault in FAULTS:
            if zones := judgement.light_shortfalls(fault):
                where = f" in {listed(zones)}" if len(judgement.lights) > 1 else ""
                words.append(f"The light is too {fault}{where}.")
        if judgement.reach and not judgement.reach.passed:
            words.append(
                f"Most dead spots come from {judgement.main_cause_out_of_reach}. "
                "Point at one to see why."
            )
        return " ".join(words)

    def _show_remedies(self, standing: Standing) -> None:
        needs_one = bool(standing.judgement and not standing.judgement.passes_clearly)
        advice = self._judge.findings.advice if needs_one else None
        self.remedies.show_advice(advice, self._judge.is_busy, _TRY_SUGGEST)
        self.remedies.setVisible(needs_one)

    def _show_run(self) -> None:
        """Show the CDF of what people get in the verdict's own snapshots, while that is current."""
        found = self._judge.findings
        current = found.current.judgement if found.current and self._judge.is_current else None
        curves = []
        figures = ""
        if current and current.people and current.is_people_final:
            curves = both_cdfs(found.pinned.judgement if found.pinned else None, current)
            figures = run_line(current)
        axis = cdf_axis(self._document.scenario)
        if axis.label != self._cdf_label:
            self._cdf_label = axis.label
            self.plot.restyle(axis.label, self._appearance.theme)
        self.plot.show_curves(curves, axis.mark if current else 0)
        shows_details = self.more.isChecked() and found.current is not None
        self.more.setVisible(found.current is not None and bool(self._document.scenario.aps))
        self.plot.setVisible(shows_details)
        words = ("" if self._judge.pinned else figures, self._conditions()) if shows_details else ()
        _say(self.figures, " ".join(words).strip())
        if current and not current.has_people:
            self._excuse.say(_NO_UES)
        else:
            self._excuse.say("It comes with the verdict." if found.current and not curves else "")

    def _notes(self, standing: Standing) -> list[str]:
        """Return the caveats on the verdict."""
        found = self._judge.findings
        if found.current is None:
            return []
        from vlcgui.planning.verdict import notes_on

        own = []
        if standing.judgement:
            said = self.reasons.text() + self.warnings.text()
            own = [each for each in notes_on(standing.judgement) if each not in said]
            own += found.current.floor_map.notes if found.current.is_map_final else ()
        return [*own, *found.notes]

    def _conditions(self) -> str:
        """Return the conditions that the verdict holds under."""
        assessed = self._judge.findings.current
        assert assessed is not None
        scenario = assessed.scenario
        is_sunny = scenario.receiver.ambient_ua and traits_of(scenario.link).has_shot_noise
        daylight = f", with {scenario.receiver.ambient_ua:g} µA of daylight" if is_sunny else ""
        return (
            f"Judged on {where_judged(scenario)}, under {title_of(assessed.scheme.name)}; "
            f"{link_words(scenario.link)[0]}{daylight}. {output_line(scenario)}"
        )


class _FindingLabels:
    """The three labels of one finding: its name, what was found, and what is wanted."""

    def __init__(self) -> None:
        self.name = enlarged(plain_label(is_bold=True), 1.15)
        self.found = enlarged(plain_label(wraps=True), 1.15)
        self.wanted = plain_label(wraps=True)
        self.wanted.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.wanted.setContentsMargins(0, 0, 0, 4)

    def show_finding(self, marked: MarkedFinding | None, ink: str) -> None:
        """Show the finding, or hide the labels for None."""
        self.name.setText(f"{marked.mark} {marked.finding.name}" if marked else "")
        self.found.setText(_in_lines(marked.finding.found) if marked else "")
        self.wanted.setText(f"needs {_in_lines(marked.finding.wanted)}" if marked else "")
        for label in (self.name, self.found, self.wanted):
            label.setVisible(marked is not None)
            label.setToolTip(as_tooltip(_MEANINGS.get(marked.finding.name, "")) if marked else "")
        if marked:
            set_colour(self.name, marked.colour)
            set_colour(self.found, ink if marked.is_final else marked.colour)


def _warnings_on(standing: Standing) -> str:
    """Return why a judged layout could not be built as it is, whether or not it passes."""
    if standing.judgement is None:
        return ""
    from vlcgui.planning.light.notes import signals_too_strong
    from vlcgui.scenario.lamps.misfits import lamps_out_of_place

    scenario = standing.judgement.scenario
    sentences = [*lamps_out_of_place(scenario), *signals_too_strong(scenario)]
    return f"⚠ {' '.join(sentences)}" if sentences else ""


def _in_lines(text: str) -> str:
    """Return a finding's words with those of each group of zones on a new line."""
    return re.sub(r" (?=lx|Mbit/s|≤)|(?<=≤) ", "\N{NO-BREAK SPACE}", text).replace("; ", ";\n")


def _say(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
