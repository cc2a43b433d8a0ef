"""Keeps the verdict in step with the layout, and holds the pinned one to compare with."""

import functools
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui._checkpoint import checkpoint, watched_by
from vlcgui._cores import using_threads
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import load_engine
from vlcgui.gui.state.findings import Finder, Findings, Question, lacks_its_capacity
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job, Worker, give_way, wait_for_the_urgent
from vlcgui.scenario.model import Scenario, has_the_same_walls
from vlcgui.simulation.kernel_sets import kernel_sets

if TYPE_CHECKING:
    from vlcgui.planning.assessment import Assessment

_GRACE_S = 1.0  # lets a draft finish while newer ones are being asked for
_COURTESY_S = 0.005  # the pause at each checkpoint while a slot or a map is being computed
_HEAD_START_S = 3.0  # the longest that the final verdict waits for the slot and the map


class Judge(QObject):
    """The verdict on the document, worked out again on a worker thread after each edit.

    `findings` holds what is known so far. It may be a draft, or be of an earlier layout: see
    `is_current` and `settled`. `problem` holds the message if the work failed.
    """

    changed = Signal()

    def __init__(self, document: Document, schemes: SchemeChoice, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._schemes = schemes
        self.findings = Findings()
        self.problem = ""
        self.pinned: Scenario | None = None
        self.is_on = True
        self.is_watched = False  # its map is on show, so it follows a drag and the scheme beside
        self.shows_throughput = False  # then that map comes before the remedies
        self.others_are_busy: Callable[[], bool] = lambda: False  # called on the judge's thread
        self._has_started = False
        self._is_drafting = False
        self._is_cancelled = False
        self._asked: tuple[Question, bool] | None = None  # and whether that was in a gesture
        self._finder: Finder | None = None  # the worker thread's alone
        self._worker = Worker("verdict", self)
        self._worker.delivered.connect(self._receive)
        self._worker.failed.connect(self._fail)
        # After the signals of one edit have all come, since the last may end a gesture.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._ask)
        for signal in (document.changed, document.gesture_ended, schemes.changed):
            signal.connect(self._soon.start)
        document.replaced.connect(self._start_over)

    @property
    def is_busy(self) -> bool:
        return (self._worker.is_busy and not self._is_cancelled) or self._soon.isActive()

    @property
    def activity(self) -> str:
        """What is being waited for, in words, or an empty string."""
        if not self.is_busy:
            return ""
        return self._worker.activity or "Judging the layout"

    @property
    def is_current(self) -> bool:
        """Whether the findings are of the present layout, scheme and pin."""
        asked = self.findings.question
        return asked is not None and asked.has_the_verdict_of(self._question())

    @property
    def has_all_verdicts(self) -> bool:
        """Whether the verdicts of the layout, and of whatever it is compared with, are final."""
        found = self.findings
        return all(
            each.judgement.is_final for each in (found.current, found.pinned, found.beside) if each
        )

    @property
    def settled(self) -> "Assessment | None":
        """The present layout's assessment once its verdict and map are final, or else None."""
        current = self.findings.current
        is_final = current and current.judgement.is_final and current.is_map_final
        return current if is_final and self.is_current else None

    @property
    def is_stopped(self) -> bool:
        """Whether the judge is idle short of a full answer, because the user has stopped it."""
        is_idle = not (self.is_busy or self.problem or self._document.in_gesture)
        has_advice = self.findings.advice and self.findings.advice.is_final
        settled = self.settled
        is_complete = settled and has_advice and not lacks_its_capacity(settled.judgement)
        return self._has_started and is_idle and not is_complete

    def start(self) -> None:
        self._has_started = True
        self._ask()

    def close(self) -> None:
        self._has_started = False
        self._worker.close()

    def cancel(self) -> None:
        self._is_cancelled = True
        self._worker.discard()
        self.changed.emit()

    def resume(self) -> None:
        self._asked = None
        self.is_on = True
        self._ask()

    def toggle(self) -> None:
        """Switch judging after each edit on or off."""
        self.is_on = not self.is_on
        if self.is_on:
            self.resume()
        else:
            self.cancel()

    def set_watched(self, is_watched: bool, shows_throughput: bool) -> None:
        """Note whether one of the judge's maps is on show, and whether that is of throughput."""
        self.is_watched = is_watched
        self.shows_throughput = shows_throughput
        self._soon.start()

    def pin(self, scenario: Scenario | None) -> None:
        """Compare all further layouts with this one, or with none."""
        self.pinned = scenario
        self.findings = self.findings.without_the_pinned()
        self._ask()

    def _question(self) -> Question:
        """Return the question that the window poses now."""
        choice = self._schemes
        return Question(
            scenario=self._document.scenario,
            scheme=choice.watched,
            pinned=self.pinned,
            pinned_scheme=choice.scheme_of(self.pinned) if self.pinned else None,
            beside=choice.beside if self.is_watched else None,
        )

    def _start_over(self) -> None:
        """Forget the findings, since another document was opened.

        The pin lasts only into a saved layout of the same room, to compare two files.
        """
        document = self._document
        if self.pinned and not (
            document.path and has_the_same_walls(self.pinned, document.scenario)
        ):
            self.pinned = None
        self._worker.discard()
        self.findings = Findings()
        self._asked = None
        self._ask()

    def _ask(self) -> None:
        """Hand the question to the worker if it is new. A drag is followed only if watched."""
        asked = self._question(), self._document.in_gesture
        if self._has_started and self.is_on and asked != self._asked:
            self._asked = asked
            self.problem = ""
            self._is_cancelled = False
            if self.is_watched or not self._document.in_gesture:
                grace_s = _GRACE_S if self._is_drafting else 0.0
                self._worker.submit(functools.partial(self._work, *asked), grace_s)
            else:
                self._worker.discard()
        self.changed.emit()

    def _work(self, question: Question, is_hurried: bool, job: Job) -> None:
        """Publish drafts, and then the final findings unless hurried. It runs on the worker."""
        layouts = filter(None, (question.scenario, question.pinned))
        schemes = filter(None, (question.scheme, question.pinned_scheme, question.beside))
        load_engine(kernel_sets(schemes, *layouts))
        self._finder = self._finder or Finder()
        self._is_drafting = True
        try:
            with watched_by(give_way if self.is_watched else self._give_way_to_all):
                found = self._finder.drafts(question, is_hurried)
                job.publish(found)
        finally:
            self._is_drafting = False
        if not (is_hurried or job.is_superseded):
            with watched_by(self._give_way_to_all), using_threads():
                self._let_the_picture_settle()
                self._finder.settle(found, job.publish, lambda: self.shows_throughput)

    def _let_the_picture_settle(self) -> None:
        """Wait for the slot and the map, which are what the user looks at.

        A run that is playing never settles, hence the time limit.
        """
        until_s = time.monotonic() + _HEAD_START_S
        while not self.is_watched and self.others_are_busy() and time.monotonic() < until_s:
            checkpoint()

    def _give_way_to_all(self) -> None:
        """Yield the GIL to the window's painting, and to the simulator and the mapper."""
        give_way()
        wait_for_the_urgent()
        if self.others_are_busy():
            time.sleep(_COURTESY_S)

    def _receive(self, found: Findings) -> None:
        """Take up findings, without what they say of a pin that has changed meanwhile."""
        is_unpinned = found.question is not None and found.question.pinned is not self.pinned
        self.findings = found.without_the_pinned() if is_unpinned else found
        self.problem = ""
        self.changed.emit()

    def _fail(self, message: str) -> None:
        self.findings = Findings()
        self.problem = message
        self.changed.emit()
