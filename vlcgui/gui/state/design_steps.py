"""The four steps of Design: which is on show, how each stands, and what to do next."""

from enum import Enum
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vlcgui._wording import counted
from vlcgui.drawing.verdict import call_of
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.judge import Judge
from vlcgui.scenario import uses
from vlcgui.scenario.model import Scenario


class DesignStep(Enum):
    """A step, by its title. They can be taken in any order."""

    ROOM = "Room"
    USE = "Use"
    LAMPS = "Lamps"
    REPORT = "Report"


class StepState(NamedTuple):
    """How a step stands."""

    summary: str
    is_done: bool | None  # False if it is done wrongly, and None if it is still to do


class NextStep(NamedTuple):
    """What the user should do next."""

    text: str
    step: DesignStep | None = None  # None while there is nothing to do but wait
    command: str = ""  # the name of the command that does it, if there is one


class DesignSteps(QObject):
    """The step on show, and the progress through all of them."""

    changed = Signal()  # the step on show, or how any stands
    moved = Signal()  # the step on show

    def __init__(self, document: Document, judge: Judge, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._judge = judge
        self.current = DesignStep.ROOM
        self._is_use_unseen = False
        self._reported: Scenario | None = None
        self._start_over()
        document.replaced.connect(self._start_over)
        for signal in (document.changed, document.file_state_changed, judge.changed, self.moved):
            signal.connect(self.changed)

    def go_to(self, step: DesignStep) -> None:
        self.current = step
        self._is_use_unseen &= step is not DesignStep.USE
        self.moved.emit()

    def note_the_report(self, scenario: Scenario) -> None:
        self._reported = scenario
        self.changed.emit()

    def state_of(self, step: DesignStep) -> StepState:
        scenario = self._document.scenario
        if step is DesignStep.ROOM:
            seats = f", {counted(len(scenario.seats), 'seat')}" if scenario.seats else ""
            room = scenario.room
            return StepState(f"{room.width_m:.3g} × {room.depth_m:.3g} m{seats}", True)
        if step is DesignStep.USE:
            count = len(scenario.ue_ids)
            people = "1 person" if count == 1 else f"{count:,} people"
            summary = f"{people}, {uses.traffic_words(scenario).title}" if count else "nobody yet"
            return StepState(summary, True if count and not self._is_use_unseen else None)
        if step is DesignStep.LAMPS:
            summary = counted(len(scenario.aps), "lamp") if scenario.aps else "none yet"
            return StepState(summary, self._passes if scenario.aps else None)
        if self._reported is None:
            return StepState("not written yet", None)
        return StepState("written", True) if self._is_reported else StepState("out of date", None)

    @property
    def next_step(self) -> NextStep:
        judge = self._judge
        if not self.state_of(DesignStep.USE).is_done and self.current is not DesignStep.USE:
            return NextStep("Next: say how it is used", DesignStep.USE)
        if not self._document.scenario.aps:
            return NextStep("Next: suggest lamps", DesignStep.LAMPS, "suggest_now")
        if self._passes is None and (judge.is_busy or not judge.is_stopped) and not judge.problem:
            return NextStep("Judging the layout…")
        if self._passes is False:
            advice = judge.findings.advice
            if advice and any(remedy.passed for remedy in advice.remedies):
                return NextStep("Next: apply the first remedy", DesignStep.LAMPS, "remedy")
            return NextStep("Next: suggest other lamps", DesignStep.LAMPS, "suggest_now")
        if not self._is_reported:
            return NextStep("Next: write the report", DesignStep.REPORT, "report")
        if self._document.is_modified:
            return NextStep("Next: save the room", DesignStep.REPORT, "save")
        return NextStep("All is done")

    @property
    def _is_reported(self) -> bool:
        return self._reported == self._document.scenario

    @property
    def _passes(self) -> bool | None:
        """Whether the layout passes clearly, or None until its verdict is final."""
        assessed = self._judge.findings.current
        if assessed and self._judge.is_current and assessed.judgement.is_final:
            return bool(call_of(assessed.judgement))
        return None

    def _start_over(self) -> None:
        """Begin at the room if it is new, and else at its lamps. A drawing tells nothing of use."""
        document = self._document
        self._is_use_unseen = document.scenario.drawing is not None and document.path is None
        self._reported = None
        is_new = self._is_use_unseen or not document.scenario.aps
        self.go_to(DesignStep.ROOM if is_new else DesignStep.LAMPS)
