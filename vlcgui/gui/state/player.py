"""The playhead: where in the run the window is, and how it moves on."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui.drawing.scene import scene_of
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.state.scheme_choice import SchemeChoice, has_long_snapshots
from vlcgui.gui.state.simulator import FRAME_S, RunRequest, Simulator
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.simulation.playback import Frame

STEP_BY_STEP = 0.0  # the speed at which a slot is played one step of its story at a time
REAL_TIME = -1.0  # the speed at which a slot takes as long as it lasts
SPEEDS = {  # slots a second
    "Step by step": STEP_BY_STEP,
    "1 slot/s": 1.0,
    "5 slots/s": 5.0,
    "25 slots/s": 25.0,
    "100 slots/s": 100.0,
    "Real time": REAL_TIME,
    "Fastest": math.inf,
}
LAST_STEP = -1  # as an index into a slot's story

_CALM_SPEED = 5  # faster than this, there is no time for transitions and fine outlines
# Real time is shown 25 times a second, which leaves the time between for the slots.
_REAL_TIME_FRAME_S = 0.04
_CATCHING_UP_FRAME_S = 0.1  # while it is behind, painting takes less of that time
_MOST_LAG_S = 0.5  # real time catches up after a shorter delay, and goes on from a longer one
_STEP_MS = 3000  # time to read a step's caption
_DRAG_GRACE_S = 0.25  # a drag lets the slot under way finish, or none ever would
_IDLE_MS = 100  # without a new scene, before the rest of the snapshot is computed
_LINGER_MS = 150  # the old picture stays this long after an edit, to avoid a flicker


class Player(SceneSource):
    """The playhead, which supplies the scene of the slot and the step that it is at.

    `index` counts slots through all snapshots of the run. `step` indexes the slot's story, which is
    the list of steps by which the scheme decided it. The `Simulator` computes the slots, so the
    scene may lag behind the playhead.
    """

    became_ready = Signal()
    state_changed = Signal()
    history_grew = Signal()
    failed = Signal(str)

    def __init__(
        self, document: Document, schemes: SchemeChoice, parent: QObject | None = None
    ) -> None:
        super().__init__(scene_of(document.scenario), parent)
        self.other = SceneSource(self.scene, self)  # the scheme that is shown beside
        self._document = document
        self._schemes = schemes
        self._watched = schemes.watched
        self._scenario = document.scenario  # before the latest edit
        self.speed = _usual_speed(document.scenario)
        self._has_chosen_speed = False
        self.is_playing = False
        self.follows_drags = True  # unless no panel shows the slot
        self.followed_ue: Callable[[], int | None] = lambda: None  # on a timeline that is on show
        self.index = 0  # the slot that the playhead is at, or is heading for
        self.step = LAST_STEP

        self._frame: Frame | None = None
        self._is_overview = True  # the slot's outcome, shown ahead of its steps
        self._queued_steps = 0
        self._was_in_gesture = False
        self._started_s = 0.0  # when slot 0 was due, if all since had been played in real time
        self._simulator = Simulator(self)
        self._simulator.became_ready.connect(self._begin)
        self._simulator.computed.connect(self._receive)
        self._simulator.read_further.connect(self._follow_the_reading)
        self._simulator.failed.connect(self._fail)
        self._clock = QTimer(self)
        self._clock.timeout.connect(self._tick)
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(self._drop_stale_frame)
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(self._read_ahead)
        self.scene_changed.connect(lambda *_: self._idle.start())
        schemes.changed.connect(self._change_schemes)
        document.changed.connect(self._restart)
        document.replaced.connect(self._start_over)
        document.gesture_ended.connect(self._after_gesture)

    @property
    def slot_count(self) -> int:
        """The number of slots in all snapshots of the run together."""
        run = self._document.scenario.run
        return run.snapshots * run.slots

    @property
    def slots_per_s(self) -> float:
        return 1000 / self._document.scenario.run.slot_ms if self.speed == REAL_TIME else self.speed

    @property
    def frame(self) -> "Frame | None":
        """The slot on show, unless it is a draft, or stale after an edit or a change of scheme."""
        frame = self._frame
        if frame is None or frame.is_draft or frame.scenario != self._document.scenario:
            return None
        is_as_chosen = (frame.scheme.name, frame.gains) == (self._watched.name, self._schemes.gains)
        return frame if is_as_chosen else None

    @property
    def is_busy(self) -> bool:
        return self._simulator.is_busy

    @property
    def slots_done(self) -> int:
        return self._simulator.slots_done

    @property
    def activity(self) -> str:
        """What is being waited for, in words, or an empty string."""
        if not self.is_busy:
            return ""
        return self._simulator.activity or f"Computing slot {self.index + 1:,}"

    def start(self) -> None:
        """Load the engine in the background. `became_ready` follows, and then the first slot."""
        self._simulator.start()
        self.state_changed.emit()

    def close(self) -> None:
        self._clock.stop()
        self._linger.stop()
        self._idle.stop()
        self._simulator.close()

    def set_speed(self, slots_per_s: float) -> None:
        """Set the speed, without interrupting a run that is playing."""
        was_playing = self.is_playing
        self.pause()
        self.speed = slots_per_s
        self._has_chosen_speed = True
        if was_playing:
            self.play()
        self.state_changed.emit()

    def play(self) -> None:
        """Play on from here, or from the start if the run is at its end."""
        if self._is_at_end():
            self.stop()
        self.is_playing = True
        if self.speed == STEP_BY_STEP:
            self._clock.start(_STEP_MS)
        elif self.speed == REAL_TIME:
            self._started_s = time.monotonic() - self.index / self.slots_per_s
            self._clock.start(round(1000 * _REAL_TIME_FRAME_S))
        else:
            self._clock.start(round(1000 * max(FRAME_S, 1 / self.speed)))
        self._tick()
        self.state_changed.emit()

    def pause(self) -> None:
        if self.is_playing:
            self._halt()
            self._hold()

    def toggle(self) -> None:
        if self.is_playing:
            self.pause()
        else:
            self.play()

    def stop(self) -> None:
        """Cancel the run, and go back to the first slot's outcome."""
        self._halt()
        self._simulator.discard()
        self._go(0, LAST_STEP, is_overview=True)

    def leave_steps(self) -> None:
        """Stay at this slot, and show its outcome."""
        if self.scene.step:
            self._halt()
            self._go(self.index, LAST_STEP, is_overview=True)

    def cancel(self) -> None:
        """Give up whatever is being computed, and stay at what is on show."""
        self._halt()
        self._simulator.discard()
        self.index = self._frame.index if self.frame and self._frame else 0
        self._drop_stale_frame()
        self.state_changed.emit()

    def seek(self, index: int, step: int = LAST_STEP) -> None:
        """Stop playing and go to that slot, or to the nearest one that the run has."""
        self._halt()
        self._go(min(max(index, 0), self.slot_count - 1), step)

    def move_slots(self, count: int) -> None:
        """Pause, and go that many slots forward, or back if it is negative."""
        self.pause()
        self.seek(self.index + count)

    def move_steps(self, count: int) -> None:
        """Pause, and go that many steps forward or back, into other slots if need be."""
        self.pause()
        self._queued_steps += count
        if not self.is_busy and not self._has_story():
            self._request()
        self._take_queued_steps()

    def _has_story(self) -> bool:
        """Return whether the playhead's slot has been computed, together with its steps."""
        frame = self.frame
        return bool(frame and frame.index == self.index and frame.record.story)

    def _take_queued_steps(self) -> None:
        """Take the steps that were asked for, as far as their slots have been computed.

        The others wait, so that no key press is lost however fast they come.
        """
        while self._queued_steps and self._frame and self._has_story():
            count = len(self._frame.record.story)
            direction = 1 if self._queued_steps > 0 else -1
            self._queued_steps -= direction
            step = self.step % count + direction
            if self._is_overview:
                if direction > 0:
                    self._go(self.index, 0)
                elif self.index:
                    self._go(self.index - 1, LAST_STEP)
            elif step == -1 and self.index == 0:
                self._go(0, LAST_STEP, is_overview=True)
            elif 0 <= step < count:
                self._go(self.index, step)
            elif self.index + direction < self.slot_count:
                self._go(self.index + direction, 0 if direction > 0 else LAST_STEP)

    def _go(self, index: int, step: int, is_overview: bool = False) -> None:
        """Move the playhead, and show its slot at once or ask the simulator for it."""
        self.index = index
        self.step = step
        self._is_overview = is_overview
        if self._has_story():
            self._simulator.discard()
            self._show(animate=True)
        else:
            self._request()
        self.state_changed.emit()

    def _hold(self) -> None:
        """Stay at the slot on show, however far ahead the worker has got."""
        self._simulator.discard()
        frame = self.frame
        if frame and frame.index != self.index:
            self.index = frame.index
            self.step = LAST_STEP
        self._go(self.index, self.step, self._is_overview)

    def _halt(self) -> None:
        self.is_playing = False
        self._queued_steps = 0
        self._clock.stop()

    def _is_at_end(self) -> bool:
        """Return whether there is nothing left to play."""
        frame = self.frame
        if frame is None or frame.index < self.slot_count - 1:
            return False
        is_last_step = self.step in (LAST_STEP, len(frame.record.story) - 1)
        return is_last_step and not (self._is_overview and self.speed == STEP_BY_STEP)

    def _tick(self) -> None:
        """Advance a run that is playing, unless the last advance is still being computed."""
        if self._document.in_gesture or self.is_busy or not self.is_ready:
            return
        if self._is_at_end():
            self.pause()
        elif self.speed == STEP_BY_STEP and self._has_story():
            self._queued_steps = 1
            self._take_queued_steps()
        elif self.speed == STEP_BY_STEP:
            self._request()
        elif self.speed == REAL_TIME:
            self._keep_up()
        else:
            ahead = min(self.slot_count, max(1, self.speed * self._clock.interval() / 1000))
            self._go(min(self.index + round(ahead), self.slot_count - 1), LAST_STEP)

    def _keep_up(self) -> None:
        """Go to the slot that is due by the clock."""
        now_s = time.monotonic()
        next_due_s = (self.index + 1) / self.slots_per_s
        self._started_s = max(self._started_s, now_s - next_due_s - _MOST_LAG_S)
        due = min(int((now_s - self._started_s) * self.slots_per_s), self.slot_count - 1)
        if due > self.index:
            self._go(due, LAST_STEP)
        elif self.frame is None:
            self._request()

    def _change_schemes(self) -> None:
        """Compute the same slot again, under the schemes that are chosen now."""
        if self._watched != self._schemes.watched:
            self._watched = self._schemes.watched
            self.step = LAST_STEP
        self._simulator.discard()
        self._request()
        self._linger.start()
        self._show_the_other(animate=False, is_hurried=False)
        self.state_changed.emit()

    def _start_over(self) -> None:
        self._drop_stale_frame()
        if not self._has_chosen_speed:
            self.speed = _usual_speed(self._document.scenario)
        self.stop()

    def _restart(self) -> None:
        """Follow an edit: go back to the first slot, unless only the scheme has changed."""
        in_gesture = self._document.in_gesture
        if not (in_gesture and self._was_in_gesture):
            self._simulator.discard()
        self._was_in_gesture = in_gesture
        before = self._scenario
        self._scenario = self._document.scenario
        if not (self._has_chosen_speed or self.is_playing):
            self.speed = _usual_speed(self._scenario)
        # Under another scheme, people want to see the same slot.
        if before.model_copy(update={"scheme": self._scenario.scheme}) != self._scenario:
            self.index = 0
            self._is_overview = True
        self.step = LAST_STEP
        self._queued_steps = 0
        self._request(_DRAG_GRACE_S if in_gesture else 0)
        if not self._linger.isActive():
            self._linger.start()
        self._show(animate=False)
        self.state_changed.emit()

    def _after_gesture(self) -> None:
        self._was_in_gesture = False
        self._request(_DRAG_GRACE_S)

    def _request(self, grace_s: float = 0) -> None:
        """Ask the simulator for the playhead's slot. `grace_s` is that of `Worker.submit`."""
        choice = self._schemes
        in_gesture = self._document.in_gesture
        if in_gesture and not self.follows_drags:
            return
        schemes = choice.running
        if in_gesture:  # the comparison can wait for the drop
            schemes = tuple(each for each in schemes if each in (choice.watched, choice.beside))
        run = RunRequest(
            scenario=self._document.scenario,
            schemes=schemes,
            watched=choice.watched,
            beside=choice.beside,
            is_hurried=in_gesture,
            gains=choice.gains,
        )
        is_live = self.is_playing and self.speed != STEP_BY_STEP
        frame_s = _CATCHING_UP_FRAME_S if self.speed == REAL_TIME and not in_gesture else FRAME_S
        in_real_time = is_live and self.speed == REAL_TIME
        self._simulator.request(
            run,
            self.index,
            frame_s=frame_s if is_live or in_gesture else None,
            grace_s=grace_s,
            followed_ue=self.followed_ue() if in_real_time else None,
        )

    def _read_ahead(self) -> None:
        """Compute the rest of the snapshot for a timeline on show, if nothing else waits."""
        frame = self.frame
        if not (frame and frame.history) or frame.history.is_complete or self.followed_ue() is None:
            return
        if self.is_busy:
            self._idle.start()
        elif not (self.is_playing or self._document.in_gesture or self._simulator.is_reading_ahead):
            self._simulator.read_ahead(frame)

    def _follow_the_reading(self) -> None:
        if self.followed_ue() is None:
            self._simulator.discard()
        self.history_grew.emit()

    def _begin(self) -> None:
        """Ask for the first slot, now that the engine has been loaded."""
        self.is_ready = True
        self.other.is_ready = True
        self._request()
        self.became_ready.emit()
        self.state_changed.emit()

    def _receive(self, frame: "Frame") -> None:
        self._frame = frame
        if self.is_playing and self.speed == REAL_TIME:  # it may have waited for the followed UE
            self.index = max(self.index, frame.index)
        self._linger.stop()
        self._show(animate=True)
        self._take_queued_steps()
        self.state_changed.emit()

    def _drop_stale_frame(self) -> None:
        if self._frame is not None and self.frame is None:
            self._frame = None
            self._show(animate=False)

    def _show(self, animate: bool) -> None:
        """Publish the scene at the playhead, and that of the scheme beside."""
        frame = self.frame
        story = frame.record.story if frame and frame.index == self.index else ()
        step = story[min(self.step, len(story) - 1)] if story and not self._is_overview else None
        scenario = self._document.scenario
        is_hurried = self._document.in_gesture or (
            self.is_playing and self.slots_per_s > _CALM_SPEED
        )
        animate &= not is_hurried
        self.show_scene(
            replace(scene_of(scenario, self._frame, step), is_hurried=is_hurried), animate
        )
        self._show_the_other(animate, is_hurried)

    def _show_the_other(self, animate: bool, is_hurried: bool) -> None:
        if self._schemes.beside:
            other = scene_of(self._document.scenario, self._frame.beside if self._frame else None)
            self.other.show_scene(replace(other, is_hurried=is_hurried), animate)

    def _fail(self, message: str) -> None:
        self.cancel()
        self.failed.emit(f"The simulation stopped: {message}")


def _usual_speed(scenario: Scenario) -> float:
    return REAL_TIME if has_long_snapshots(scenario) else SPEEDS["5 slots/s"]
