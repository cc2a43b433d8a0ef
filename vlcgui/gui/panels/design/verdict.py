"""Whether the layout is good enough, the CDF of its run, and how it differs from the pinned one."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from vlcgui._wording import listed
from vlcgui.drawing.comparison import both_cdfs
from vlcgui.drawing.verdict import judged_part, run_line
from vlcgui.gui.panels.design.differences import Differences
from vlcgui.gui.panels.design.standing import Part, standing_of
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.widgets.basics import enlarged, plain_label, quiet_button, set_colour, stack
from vlcgui.gui.widgets.cdf_plot import CdfPlot
from vlcgui.gui.widgets.notice import Notice
from vlcgui.scenario.link import link_words, traits_of

_NO_UES = "There are no UEs yet. Set\n“Random UEs” in Properties."
_NO_LAMPS = "Drag lamps in from the palette, or let Suggest place them."


class VerdictPanel(QWidget):
    def __init__(self, judge: Judge, appearance: Appearance) -> None:
        super().__init__()
        self._judge, self._appearance = judge, appearance
        self.headline = enlarged(plain_label(is_bold=True), 1.5)
        self.resume = quiet_button("Judge now", judge.resume)
        self.parts = [_PartLabels(), _PartLabels()]
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(14)
        for number, part in enumerate(self.parts):
            grid.addWidget(part.name, 2 * number, 0)
            grid.addWidget(part.found, 2 * number, 1)
            grid.addWidget(part.wanted, 2 * number + 1, 1)
        self.reasons, self.figures, self.notes = (plain_label(wraps=True) for _ in range(3))
        self.notes.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.plot, self.differences = CdfPlot(), Differences()
        self.plot.setMinimumHeight(140)
        self.plot.setMaximumHeight(340)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._excuse = Notice(self.plot)
        page, scroll = QWidget(), QScrollArea(widgetResizable=True)
        column = stack(
            page,
            self.headline,
            self.resume,
            self.reasons,
            self.plot,
            self.figures,
            self.differences,
            self.notes,
            margin=6,
        )
        column.insertLayout(2, grid)
        column.setStretchFactor(self.plot, 100)
        column.addStretch(1)
        scroll.setWidget(page)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._buttons = stack(None, across=True, margin=4)
        stack(self, scroll, self._buttons)
        judge.changed.connect(self._refresh)
        appearance.changed.connect(self._restyle)
        self._restyle()

    def offer(self, actions: Sequence[QAction]) -> None:
        for action in actions:
            button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setDefaultAction(action)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.setMinimumHeight(32)
            self._buttons.addWidget(button)

    def _restyle(self) -> None:
        self.plot.restyle("UE throughput over the whole run (Mbit/s)", self._appearance.theme)
        self._refresh()

    def _refresh(self) -> None:
        judge, theme = self._judge, self._appearance.theme
        standing, found = standing_of(judge, theme), judge.findings
        self.headline.setText(standing.headline)
        set_colour(self.headline, standing.colour)
        self.resume.setVisible(judge.is_stopped)
        for number, labels in enumerate(self.parts):
            labels.show_part(standing.parts[number] if standing.parts else None, theme.ink)
        _say(self.reasons, judge.problem or self._reasons(standing.parts))
        self._show_run()
        self.differences.setVisible(judge.pinned is not None)
        if judge.pinned is not None:
            self.differences.show_findings(found, judge.is_current, theme)
        _say(self.notes, " ".join(self._notes()))

    def _reasons(self, parts: Sequence[Part]) -> str:
        assessed = self._judge.findings.current
        if assessed and not assessed.scenario.aps:
            return _NO_LAMPS
        if not (assessed and all(part.is_final for part in parts)):
            return ""
        from vlcgui.planning.dead_spots import CAUSES
        from vlcgui.planning.verdict import lamps_out_of_place

        verdict, target = assessed.verdict, assessed.scenario.lighting
        words = list(lamps_out_of_place(assessed.scenario))
        for fault, zones in {
            "dim": [n for n, z in verdict.zones.items() if z.mean_lx < target.target_lx],
            "uneven": [
                n for n, z in verdict.zones.items() if z.uniformity < target.target_uniformity
            ],
        }.items():
            where = f" in {listed(zones)}" * (len(verdict.zones) > 1)
            words += [f"The light is too {fault}{where}."] * bool(zones)
        if not verdict.data_passed:
            words.append(
                f"Most dead spots come from {CAUSES[next(iter(verdict.dead_shares))]}. "
                "Point at one to see why."
            )
        return " ".join(words)

    def _show_run(self) -> None:
        found = self._judge.findings
        assessed, pinned = found.current, found.pinned.verdict if found.pinned else None
        is_known = bool(assessed and self._judge.is_current and assessed.is_run_final)
        # The last curve stays until the next is there, so that one sees it move.
        if assessed is None or is_known:
            curves = both_cdfs(pinned, assessed.verdict) if assessed else []
            self.plot.show_curves(
                curves, assessed.scenario.requirements.throughput_mbps if assessed else 0
            )
            self.figures.setText(run_line(assessed.verdict) if assessed else "")
        self.figures.setVisible(self._judge.pinned is None)
        self.figures.setEnabled(is_known)
        is_empty = assessed and not assessed.scenario.ue_ids
        self._excuse.say(
            _NO_UES if is_empty else "" if is_known or not self.plot.lines else "Out of date"
        )

    def _notes(self) -> list[str]:
        found = self._judge.findings
        if found.current is None:
            return []
        from vlcgui.planning.throughput.result import ROUGH_OUTSIDE

        own = found.current.verdict.notes if found.current.is_data_final else ()
        own = tuple(each for each in own if found.current.is_map_final or each != ROUGH_OUTSIDE)
        own = tuple(each for each in own if each not in self.reasons.text())
        paired = found.comparison.notes if found.comparison else found.notes
        scenario = found.current.scenario
        is_sunny = scenario.receiver.ambient_ua and traits_of(scenario.link).has_shot_noise
        daylight = f", with {scenario.receiver.ambient_ua:g} µA of daylight" * bool(is_sunny)
        return [
            *own,
            *paired,
            f"Judged on {judged_part(scenario)}; {link_words(scenario.link)[0]}{daylight}.",
        ]


class _PartLabels:
    def __init__(self) -> None:
        self.name, self.found = (
            enlarged(plain_label(is_bold=is_bold), 1.15) for is_bold in (True, False)
        )
        self.wanted = plain_label()
        self.wanted.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.wanted.setContentsMargins(0, 0, 0, 4)

    def show_part(self, part: Part | None, ink: str) -> None:
        self.name.setText(f"{part.mark} {part.finding.name}" if part else "")
        self.found.setText(part.finding.found if part else "")
        self.wanted.setText(f"needs {part.finding.wanted}" if part else "")
        if part:
            set_colour(self.name, part.colour)
            set_colour(self.found, ink if part.is_final else part.colour)


def _say(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))
