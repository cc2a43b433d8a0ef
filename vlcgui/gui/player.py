"""Where in the run the window is, and the worker thread that gets it there."""

import functools
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui.drawing.scene import scene_of
from vlcgui.gui.document import Document
from vlcgui.gui.engine_loader import load_engine, needs_compiling
from vlcgui.gui.scene_source import SceneSource
from vlcgui.gui.worker import Job, Worker
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.plugins import all_schemes
from vlcgui.schemes.registry import BUILT_IN, DEFAULT_NAMES, Scheme, find_scheme, kernel_sets

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame, Playback

STEP_BY_STEP = 0.0
SPEEDS = {  # slots a second
    "Step by step": STEP_BY_STEP,
    "1 slot/s": 1.0,
    "5 slots/s": 5.0,
    "25 slots/s": 25.0,
    "100 slots/s": 100.0,
    "Fastest": math.inf,
}
LAST_STEP = -1

_CALM_SPEED = 5  # faster than this, there is no time for transitions and fine outlines
_STEP_MS = 3000
_FRAME_S = 1 / 60
_DRAG_GRACE_S = 0.25  # a drag lets the slot under way finish, or none ever would
_LINGER_MS = 150  # the old picture stays this long after an edit, to avoid a flicker


@dataclass(frozen=True)
class _Run:
    scenario: Scenario
    schemes: tuple[Scheme, ...]
    watched: Scheme
    beside: Scheme | None


class Player(SceneSource):
    state_changed = Signal()
    schemes_changed = Signal()
    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(scene_of(document.scenario), parent)
        self.other = SceneSource(self.scene, self)  # the scheme that is shown beside
        self.beside: Scheme | None = None
        self._document = document
        self.available = list(BUILT_IN)
        self.watched = BUILT_IN[0]
        self.compared = set(DEFAULT_NAMES)
        self.speed = SPEEDS["5 slots/s"]
        self.is_playing = False
        self.index, self.step = 0, LAST_STEP  # where we are, or are heading

        self._frame: Frame | None = None
        self._is_overview = True  # the first slot's outcome, shown ahead of its steps
        self._queued_steps = 0
        self._was_in_gesture = False
        self._playback: tuple[_Run, Playback] | None = None  # the worker thread's alone
        self._worker = Worker("simulation", self)
        self._worker.delivered.connect(self._receive)
        self._worker.failed.connect(self._fail)
        self._clock = QTimer(self)
        self._clock.timeout.connect(self._tick)
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(self._drop_stale_frame)
        document.changed.connect(self._restart)
        document.replaced.connect(self.stop)
        document.gesture_ended.connect(self._after_gesture)

    @property
    def slot_count(self) -> int:
        run = self._document.scenario.run
        return run.snapshots * run.slots

    @property
    def frame(self) -> "Frame | None":
        """The slot on show, unless an edit or another scheme has made it stale."""
        frame = self._frame
        is_current = frame and frame.scenario == self._document.scenario
        return frame if frame and is_current and frame.scheme == self.watched.name else None

    @property
    def is_busy(self) -> bool:
        return self._worker.is_busy

    @property
    def slots_done(self) -> int:
        return self._playback[1].slots_done if self._playback else 0

    @property
    def is_compiling(self) -> bool:
        return self.is_busy and needs_compiling(kernel_sets(self.running, self._document.scenario))

    @property
    def running(self) -> tuple[Scheme, ...]:
        wanted = self.compared | {scheme.name for scheme in (self.watched, self.beside) if scheme}
        return tuple(scheme for scheme in self.available if scheme.name in wanted)

    def plug_in(self, schemes: Sequence[Scheme]) -> None:
        """Loading a file again replaces the schemes of the same names."""
        self.available = all_schemes([*self.available, *schemes])
        self.beside = find_scheme(self.beside.name, self.available) if self.beside else None
        self.watch(find_scheme(schemes[0].name, self.available))

    def start(self) -> None:
        self.available = all_schemes(self.available)  # looks through the installed packages
        self.schemes_changed.emit()
        self._worker.submit(_prepare)
        self.state_changed.emit()

    def close(self) -> None:
        self._clock.stop()
        self._linger.stop()
        self._worker.close()

    def watch(self, scheme: Scheme) -> None:
        self.watched, self.step = scheme, LAST_STEP
        self._change_schemes()

    def set_beside(self, scheme: Scheme | None) -> None:
        self.beside = scheme
        self._change_schemes()

    def compare(self, name: str, is_compared: bool) -> None:
        self.compared = self.compared | {name} if is_compared else self.compared - {name}
        self._change_schemes()

    def set_speed(self, slots_per_s: float) -> None:
        was_playing = self.is_playing
        self.pause()
        self.speed = slots_per_s
        if was_playing:
            self.play()
        self.state_changed.emit()

    def play(self) -> None:
        if self._is_at_end():
            self.stop()
        self.is_playing = True
        period_ms = _STEP_MS if self.speed == STEP_BY_STEP else 1000 * max(_FRAME_S, 1 / self.speed)
        self._clock.start(round(period_ms))
        self._tick()
        self.state_changed.emit()

    def pause(self) -> None:
        if self.is_playing:
            self._halt()
            self._hold()

    def toggle(self) -> None:
        (self.pause if self.is_playing else self.play)()

    def stop(self) -> None:
        """Cancel the run, and go back to the first slot's outcome."""
        self._halt()
        self._discard()
        self._go(0, LAST_STEP, is_overview=True)

    def cancel(self) -> None:
        """Give up whatever is being computed, and stay at what is on show."""
        self._halt()
        self._discard()
        self.index = self._frame.index if self.frame and self._frame else 0
        self._drop_stale_frame()
        self.state_changed.emit()

    def seek(self, index: int, step: int = LAST_STEP) -> None:
        self._halt()
        self._go(min(max(index, 0), self.slot_count - 1), step)

    def move_slots(self, count: int) -> None:
        self.pause()
        self.seek(self.index + count)

    def move_steps(self, count: int) -> None:
        self.pause()
        self._queued_steps += count
        if not self.is_busy and not self._has_story():
            self._request()
        self._take_queued_steps()

    def _has_story(self) -> bool:
        frame = self.frame
        return bool(frame and frame.index == self.index and frame.record.story)

    def _take_queued_steps(self) -> None:
        """Key presses wait for their slot, so that none is lost however fast they come."""
        while self._queued_steps and self._frame and self._has_story():
            count = len(self._frame.record.story)
            direction = 1 if self._queued_steps > 0 else -1
            self._queued_steps -= direction
            step = self.step % count + direction
            if self._is_overview:
                if direction > 0:
                    self._go(0, 0)
            elif step == -1 and self.index == 0:
                self._go(0, LAST_STEP, is_overview=True)
            elif 0 <= step < count:
                self._go(self.index, step)
            elif self.index + direction < self.slot_count:
                self._go(self.index + direction, 0 if direction > 0 else LAST_STEP)

    def _go(self, index: int, step: int, is_overview: bool = False) -> None:
        self.index, self.step, self._is_overview = index, step, is_overview
        if self._has_story():
            self._discard()
            self._show(animate=True)
        else:
            self._request()
        self.state_changed.emit()

    def _hold(self) -> None:
        """Stay at the slot on show, however far ahead the worker has got."""
        self._discard()
        frame = self.frame
        if frame and frame.index != self.index:
            self.index, self.step = frame.index, LAST_STEP
        self._go(self.index, self.step, self._is_overview)

    def _halt(self) -> None:
        self.is_playing, self._queued_steps = False, 0
        self._clock.stop()

    def _is_at_end(self) -> bool:
        frame = self.frame
        if frame is None or frame.index < self.slot_count - 1:
            return False
        is_last_step = self.step in (LAST_STEP, len(frame.record.story) - 1)
        return is_last_step and not (self._is_overview and self.speed == STEP_BY_STEP)

    def _tick(self) -> None:
        if self._document.in_gesture or self.is_busy or not self.is_ready:
            return
        if self._is_at_end():
            self.pause()
        elif self.speed == STEP_BY_STEP and self._has_story():
            self._queued_steps = 1
            self._take_queued_steps()
        elif self.speed == STEP_BY_STEP:
            self._request()
        else:
            ahead = min(self.slot_count, max(1, self.speed * self._clock.interval() / 1000))
            self._go(min(self.index + round(ahead), self.slot_count - 1), LAST_STEP)

    def _change_schemes(self) -> None:
        self._discard()
        self._request()
        self._linger.start()
        self.schemes_changed.emit()
        self.state_changed.emit()

    def _restart(self) -> None:
        in_gesture = self._document.in_gesture
        if not (in_gesture and self._was_in_gesture):
            self._discard()
        self._was_in_gesture = in_gesture
        self.index, self.step, self._is_overview, self._queued_steps = 0, LAST_STEP, True, 0
        self._request(_DRAG_GRACE_S if in_gesture else 0)
        if not self._linger.isActive():
            self._linger.start()
        self._show(animate=False)
        self.state_changed.emit()

    def _after_gesture(self) -> None:
        self._was_in_gesture = False
        self._request(_DRAG_GRACE_S)

    def _discard(self) -> None:
        if self.is_ready:
            self._worker.discard()

    def _request(self, grace_s: float = 0) -> None:
        if not self.is_ready:
            return
        schemes = self.running
        if self._document.in_gesture:  # the comparison can wait for the drop
            schemes = tuple(each for each in schemes if each in (self.watched, self.beside))
        run = _Run(self._document.scenario, schemes, self.watched, self.beside)
        is_live = self.is_playing and self.speed != STEP_BY_STEP
        task = functools.partial(
            self._compute, run, self.index, is_live or self._document.in_gesture
        )
        self._worker.submit(task, grace_s)

    def _compute(self, run: _Run, index: int, is_live: bool, job: Job) -> None:
        """On the worker thread. Live, it skips the story and shows the slots on the way."""
        from vlcgui.simulation.playback import Playback

        if self._playback is None or self._playback[0] != run:
            load_engine(kernel_sets(run.schemes, run.scenario), job.checkpoint)
            self._playback = run, Playback(run.scenario, run.schemes, run.watched, run.beside)
        playback, reached = self._playback[1], -1
        while reached != index:
            due_s = time.monotonic() + (_FRAME_S if is_live else math.inf)
            frame = playback.frame(index, False, job.give_way, functools.partial(_is_past, due_s))
            reached = frame.index
            if is_live:
                job.publish(frame)
            else:
                job.publish(playback.frame(index, True, job.checkpoint))

    def _receive(self, frame: "Frame | None") -> None:
        if frame is None:  # the engine has been loaded
            self.is_ready = self.other.is_ready = True
            self._request()
        else:
            self._frame = frame
            self._linger.stop()
            self._show(animate=True)
            self._take_queued_steps()
        self.state_changed.emit()

    def _drop_stale_frame(self) -> None:
        if self._frame is not None and self.frame is None:
            self._frame = None
            self._show(animate=False)

    def _show(self, animate: bool) -> None:
        frame = self.frame
        story = frame.record.story if frame and frame.index == self.index else ()
        step = story[min(self.step, len(story) - 1)] if story and not self._is_overview else None
        scenario = self._document.scenario
        is_hurried = self._document.in_gesture or (self.is_playing and self.speed > _CALM_SPEED)
        animate &= not is_hurried
        self.show_scene(
            replace(scene_of(scenario, self._frame, step), is_hurried=is_hurried), animate
        )
        if self.beside:
            other = scene_of(scenario, self._frame.beside if self._frame else None)
            self.other.show_scene(replace(other, is_hurried=is_hurried), animate)

    def _fail(self, message: str) -> None:
        self.cancel()
        self.failed.emit(f"The simulation stopped: {message}")


def _prepare(job: Job) -> None:
    load_engine(kernel_sets([]), job.checkpoint)
    job.publish(None)


def _is_past(due_s: float) -> bool:
    return time.monotonic() >= due_s
