"""Owns the run, and the worker thread that computes its slots."""

import functools
import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from vlcgui._checkpoint import watched_by
from vlcgui._cores import using_threads
from vlcgui.gui.state.engine_loader import load_engine
from vlcgui.gui.state.worker import Job, Worker, give_way
from vlcgui.network.own_gains import OwnGains
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import counted_bounces
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.kernel_sets import kernel_sets

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame, Playback

FRAME_S = 1 / 60  # one refresh of a 60 Hz screen
_READING_FRAME_S = 0.25  # between two looks at a history that is being read ahead
_READ_FURTHER = object()  # the worker's word that it is time for such a look


@dataclass(frozen=True)
class RunRequest:
    """The run that the window wants slots of: a scenario, and the schemes to simulate in it."""

    scenario: Scenario
    schemes: tuple[Scheme, ...]
    watched: Scheme
    beside: Scheme | None
    is_hurried: bool  # in a drag, a draft will do
    gains: OwnGains | None = None


class _Colours:
    """The tag that each AP last had in a first slot, so that an edit recolours little."""

    def __init__(self) -> None:
        self._by_name: list[dict[str, int]] = [{}, {}]  # under the watched scheme, and that beside

    def of(self, scenario: Scenario) -> list[dict[int, int]]:
        names = list(enumerate(scenario.ap_ids))
        return [{ap: tags[name] for ap, name in names if name in tags} for tags in self._by_name]

    def noted(self, frame: "Frame") -> "Frame":
        from vlcgui.simulation.playback import tags_of_aps_in

        for tags, each in zip(self._by_name, (frame, frame.beside), strict=True):
            if each and not each.index:
                names = each.scenario.ap_ids
                tags.update((names[ap], tag) for ap, tag in tags_of_aps_in(each).items())
        return frame


class Simulator(QObject):
    """Computes slots on a worker thread, and keeps the run's `Playback` between requests."""

    became_ready = Signal()  # the engine has been loaded; requests before that are ignored
    computed = Signal(object)  # a Frame
    read_further = Signal()  # the history of the frame on show has grown
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._is_ready = False
        self.is_reading_ahead = False
        self._playback: tuple[RunRequest, Playback] | None = None  # the worker thread's alone
        self._colours = _Colours()  # likewise
        self._worker = Worker("simulation", self)
        self._worker.delivered.connect(self._receive)
        self._worker.failed.connect(self.failed)

    @property
    def is_busy(self) -> bool:
        """Whether a slot is being waited for. Nobody waits for what is read ahead."""
        return self._worker.is_busy and not self.is_reading_ahead

    @property
    def activity(self) -> str:
        return self._worker.activity

    @property
    def slots_done(self) -> int:
        return self._playback[1].slots_done if self._playback else 0

    def start(self) -> None:
        """Load the engine on the worker. `became_ready` follows."""
        self._worker.submit(_prepare)

    def close(self) -> None:
        self._worker.close()

    def request(
        self,
        run: RunRequest,
        index: int,
        frame_s: float | None,
        grace_s: float = 0,
        followed_ue: int | None = None,
    ) -> None:
        """Ask for the slot at `index`, which arrives by `computed`.

        With `frame_s`, the request is live: it skips the slot's story, and delivers a slot on the
        way there that often. `grace_s` is that of `Worker.submit`, and `followed_ue` that of
        `Playback.frame`.
        """
        if self._is_ready:
            if self.is_reading_ahead:
                self.discard()
            task = functools.partial(self._compute, run, index, frame_s, followed_ue)
            self._worker.submit(task, grace_s)

    def read_ahead(self, frame: "Frame") -> None:
        """Fill the history of that frame's snapshot in the background, until another request."""
        self.is_reading_ahead = True
        self._worker.submit(functools.partial(self._read_ahead, frame), math.inf)

    def discard(self) -> None:
        self.is_reading_ahead = False
        if self._is_ready:
            self._worker.discard()

    def _read_ahead(self, frame: "Frame", job: Job) -> None:
        """Run to the end of that frame's snapshot. It runs on the worker."""
        playback = self._playback[1] if self._playback else None
        while playback and playback.has_an_unfinished(frame.history):
            due_s = time.monotonic() + _READING_FRAME_S
            with watched_by(give_way):
                playback.read_ahead(int(frame.record.snapshot), functools.partial(_is_past, due_s))
            job.publish(_READ_FURTHER)

    def _compute(
        self, run: RunRequest, index: int, frame_s: float | None, followed_ue: int | None, job: Job
    ) -> None:
        """Step the run to the slot at `index`, and publish frames. It runs on the worker."""
        from vlcgui.simulation.playback import Playback

        if self._playback is None or self._playback[0] != run:
            load_engine(kernel_sets(run.schemes, run.scenario))
            if counted_bounces(run.scenario.room) > 1 and index == 0 and not run.gains:
                job.publish(self._colours.noted(_draft_of(run, self._colours.of(run.scenario))))
                if run.is_hurried:
                    return
            playback = Playback(
                run.scenario,
                run.schemes,
                run.watched,
                run.beside,
                keeps_history=not run.is_hurried,
                gains=run.gains,
                tags_of_aps=self._colours.of(run.scenario),
            )
            self._playback = run, playback
        playback = self._playback[1]
        is_live = frame_s is not None
        reached = -1
        while reached < index:
            due_s = time.monotonic() + (frame_s or math.inf)
            with watched_by(give_way), using_threads(1 if is_live else None):
                frame = playback.frame(
                    index, False, functools.partial(_is_past, due_s), followed_ue
                )
            reached = self._colours.noted(frame).index
            job.publish(frame if is_live else playback.frame(index, True))

    def _receive(self, frame: object) -> None:
        """Pass a frame on. None is the word from `_prepare` that the engine has been loaded."""
        if frame is None:
            self._is_ready = True
            self.became_ready.emit()
        elif frame is _READ_FURTHER:
            self.read_further.emit()
        else:
            self.computed.emit(frame)


def _draft_of(run: RunRequest, tags: list[dict[int, int]]) -> "Frame":
    """Return a draft of the first slot, to look at while the later bounces are computed."""
    from vlcgui.simulation.playback import Playback

    shown = [each for each in run.schemes if each in (run.watched, run.beside)]
    draft = Playback(run.scenario, shown, run.watched, run.beside, is_draft=True, tags_of_aps=tags)
    return draft.frame(0)


def _prepare(job: Job) -> None:
    load_engine(kernel_sets([]))
    job.publish(None)


def _is_past(due_s: float) -> bool:
    return time.monotonic() >= due_s
