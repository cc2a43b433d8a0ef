"""Keeps the floor map in step with the room and the slot: coarse at once, and then fine."""

import functools
import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui._cores import using_threads
from vlcgui.drawing.maps.assessed import map_of
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import load_engine
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.state.worker import Job, Worker
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario, has_the_same_walls
from vlcgui.simulation.kernel_sets import FOR_DELAYS, kernel_sets
from vlcgui.simulation.maps import layers
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import Layer

if TYPE_CHECKING:
    from vlcgui.network.precoding.transmission import Transmission
    from vlcgui.planning.assessment import Assessment
    from vlcgui.simulation.maps.maker import MapMaker
    from vlcgui.simulation.record import SlotRecord

# How long a map may go on while newer ones are asked for. Without that, a drag would show none.
_COARSE_GRACE_S = 0.5
_FINE_GRACE_S = 0.12
_REST_MS = 150  # a drag that rests this long gets the fine map
_LINGER_MS = 400  # a map stays this long after its slot has gone, to avoid a flicker


class Mapper(QObject):
    """The floor map of the chosen layer, for one view of the room.

    Most layers are computed on the mapper's own worker thread. Those that are made of the verdict's
    trials are taken from the judge. `is_beside` marks the mapper of the second scheme.
    """

    changed = Signal()
    failed = Signal(str)

    def __init__(
        self,
        document: Document,
        source: SceneSource,
        judge: Judge,
        parent: QObject,
        is_beside: bool = False,
    ) -> None:
        super().__init__(parent)
        self._judge = judge
        self._is_beside = is_beside
        self._document = document
        self._source = source
        self.layer: Layer | None = layers.SINR
        self.floor_map: FloorMap | None = None
        self._asked: tuple[Scenario, Layer, Transmission | None] | None = None
        self._sent_in_draft: Transmission | None = None
        self._record: SlotRecord | None = None  # of the slot that was last asked for
        self._was_fine = False
        self._submitted_for: Scenario | None = None
        self._makers: list[MapMaker] = []  # coarse and fine; the worker thread's alone
        self._worker = Worker("map", self)
        self._worker.delivered.connect(self._show)
        self._worker.failed.connect(lambda text: self.failed.emit(f"The map failed: {text}"))
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(lambda: self._submit(fine=True))
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(lambda: self._show(None))
        source.scene_changed.connect(self._refresh)
        judge.changed.connect(self._take_from_the_judge)
        document.gesture_ended.connect(lambda: self._submit(fine=True))
        document.replaced.connect(self._start_over)
        document.changed.connect(self._drop_that_of_another_room)
        document.changed.connect(lambda: self._rest.isActive() and self._rest.start())

    @property
    def is_busy(self) -> bool:
        if self._is_judged:
            return self._judge.is_busy and not self._has_the_final_picture
        return self.is_computing or self._rest.isActive()

    @property
    def _has_the_final_picture(self) -> bool:
        """Whether the map on show is final, though the judge may be at remedies or other maps."""
        floor_map = self.floor_map
        is_of_people = floor_map is not None and floor_map.layer is layers.SATISFIED
        return is_of_people and self._judge.is_current and self._judge.has_all_verdicts

    @property
    def is_computing(self) -> bool:
        """Whether the mapper's own worker is busy. Any thread may ask."""
        return self._worker.is_busy

    @property
    def activity(self) -> str:
        """What is being waited for, in words, or an empty string."""
        if not self._worker.is_busy:
            return self._judge.activity if self._is_judged and self.is_busy else ""
        return self._worker.activity or "Computing the map"

    @property
    def doubt(self) -> str:
        """Why the map on show is not yet the answer, or an empty string if it is."""
        if self.floor_map is None:
            return ""
        if self.floor_map.scenario != self._document.scenario or (
            self._is_judged and not self._judge.is_current
        ):
            return "out of date"
        if self.floor_map.sent is not None and self.floor_map.sent is self._sent_in_draft:
            return "still settling"
        is_coming = self._judge.is_busy if self._is_judged else self._asked
        if self.floor_map.is_fine:
            return ""
        return "still settling" if is_coming else "only a draft"

    def cancel(self) -> None:
        """Stop work on the map, and keep the one on show."""
        self._rest.stop()
        self._worker.discard()
        self._asked = None
        if self._is_judged:
            self._judge.cancel()
        self.changed.emit()

    def close(self) -> None:
        self._rest.stop()
        self._linger.stop()
        self._worker.close()

    def set_layer(self, layer: Layer | None) -> None:
        """Show that layer from now on, or no map."""
        self.layer = layer
        if not self._is_beside:
            shows_throughput = self._is_judged and layer is not layers.SATISFIED
            self._judge.set_watched(self._is_judged, shows_throughput)
        self._start_over()

    def value_at(self, point_m: Point) -> float | None:
        """Return the layer's value at a point, or None if there is none yet.

        It is computed for that very point where that is quick, and else read off the map.
        """
        if self._asked is None and not self._is_judged:
            return None
        is_slow = self.layer in (layers.ILLUMINANCE, layers.GLARE, layers.DELAY_SPREAD)
        is_slow |= self.layer is layers.OWN_RATE
        if self._asked is None or is_slow or kernel_sets([], self._asked[0]) != ["core"]:
            return self.floor_map.value_near(point_m) if self.floor_map else None
        from vlcgui.simulation.maps.maker import value_at

        scenario, layer, sent = self._asked
        return value_at(scenario, layer, point_m, sent)

    def remark_at(self, point_m: Point) -> str:
        """Return why that point is a dead spot, or an empty string if it is none."""
        assessed = self._assessed
        if not (self._is_judged and assessed and self._judge.is_current and self.floor_map):
            return ""
        from vlcgui.drawing.maps.remarks import why_unserved
        from vlcgui.planning.dead_spots import why_dead

        if self.floor_map.layer is layers.SATISFIED:
            return why_unserved(assessed.judgement, self.floor_map, point_m)
        return why_dead(assessed.floor_map, point_m)

    @property
    def _is_judged(self) -> bool:
        """Whether the layer's map comes from the judge."""
        return bool(self.layer and self.layer.is_of_trials)

    @property
    def _assessed(self) -> "Assessment | None":
        return self._judge.findings.beside if self._is_beside else self._judge.findings.current

    def _take_from_the_judge(self) -> None:
        """Show the judge's latest map, if the layer is one of the judge's."""
        if self.layer and self._is_judged:
            found = self._judge.findings
            others = (
                each
                for each in (found.current, found.pinned, found.beside)
                if each and each is not self._assessed
            )
            self._show(
                map_of(self._assessed, self.layer, *others)
                if self._assessed and self._assessed.scenario.aps
                else None
            )

    def _start_over(self) -> None:
        """Drop the map on show and the work under way, and get a new map."""
        self._worker.discard()
        self._asked = None
        self._show(None)
        self._refresh()
        self._take_from_the_judge()

    def _refresh(self) -> None:
        """Ask for a new map if the scenario, or the slot that the layer needs, has changed."""
        if self.layer is None or self._is_judged or not self._source.is_ready:
            return
        scenario = self._document.scenario
        sent = None
        if self.layer.needs_slot:
            frame = self._source.scene.frame
            if frame is None or frame.gains:  # own gains tell of the UEs alone
                self._forget()
                return
            scenario = frame.scenario
            sent = frame.record.sent
            self._record = frame.record
            if frame.is_draft:
                self._sent_in_draft = sent
        if self._asked and self._asked[0] is scenario and self._asked[2] is sent:
            return
        self._asked = scenario, self.layer, sent
        self._submit(fine=not self._document.in_gesture)

    def _forget(self) -> None:
        """Give up the map of a slot that has gone. It stays on show for a moment."""
        if self._asked:
            self._asked = None
            self._worker.discard()
            self._linger.start()

    def _submit(self, fine: bool) -> None:
        """Hand the request to the worker. A coarse map is refined once the drag rests."""
        if self._asked and self._record and self.layer is layers.OWN_RATE:
            self._worker.submit(
                functools.partial(_own_rates, self._asked[0], self._record), math.inf
            )
            return
        if self._asked:
            # A job on the same room is doing what this one would have to do.
            is_same_room = self._submitted_for is self._asked[0]
            self._submitted_for = self._asked[0]
            if is_same_room:
                grace_s = math.inf
            else:
                grace_s = _FINE_GRACE_S if self._was_fine else _COARSE_GRACE_S
            self._was_fine = fine
            self._worker.submit(functools.partial(self._compute, *self._asked, fine), grace_s)
        if fine:
            self._rest.stop()
        else:
            self._rest.start()

    def _compute(
        self, scenario: Scenario, layer: Layer, sent: "Transmission | None", fine: bool, job: Job
    ) -> None:
        """Publish a coarse map if the fine one will take time, and then the fine one.

        It runs on the worker. Without `fine`, the fine map is made only if its maker is ready.
        """
        from vlcgui.simulation.maps.maker import MapMaker

        self._makers = self._makers or [MapMaker(is_fine=False), MapMaker(is_fine=True)]
        coarse_maker, fine_maker = self._makers
        for_delays = FOR_DELAYS if layer is layers.DELAY_SPREAD else ()
        load_engine([*kernel_sets([], scenario), *for_delays])
        if not fine_maker.is_ready_for(scenario, layer):
            job.publish(coarse_maker.make(scenario, layer, sent, is_hurried=not fine))
        if fine or fine_maker.is_ready_for(scenario, layer):
            with using_threads(None if fine else 1):  # a drag needs a core for itself
                job.publish(fine_maker.make(scenario, layer, sent))

    def _drop_that_of_another_room(self) -> None:
        if self.floor_map and not self._fits_the_room(self.floor_map):
            self._show(None)

    def _fits_the_room(self, floor_map: FloorMap) -> bool:
        """Return whether the map may be shown in the present room.

        While a wall is dragged, a map that lags behind is better than none.
        """
        document = self._document
        return document.in_gesture or has_the_same_walls(floor_map.scenario, document.scenario)

    def _show(self, floor_map: FloorMap | None) -> None:
        self._linger.stop()
        self.floor_map = floor_map if floor_map and self._fits_the_room(floor_map) else None
        self.changed.emit()


def _own_rates(scenario: Scenario, record: "SlotRecord", job: Job) -> None:
    from vlcgui.simulation.maps.own_rates import own_rate_map

    job.publish(own_rate_map(scenario, record))
