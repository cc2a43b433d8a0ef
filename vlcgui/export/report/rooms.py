"""The rooms of a report, with all that has been computed of them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import NamedTuple

from vlcgui._arrays import Floats
from vlcgui._checkpoint import stage
from vlcgui.export.report.wanted import WantedRoom, naming_the_room
from vlcgui.planning.advice import Advice
from vlcgui.planning.assessment import Assessment, Assessor
from vlcgui.planning.judgement import Judgement
from vlcgui.planning.light.meter import LightMeter
from vlcgui.planning.remedies.search import advice_for
from vlcgui.planning.verdict import Verdict
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import GLARE, ILLUMINANCE
from vlcgui.simulation.maps.maker import MapMaker
from vlcgui.studies.executors.in_process import Executor


class JudgedRoom(NamedTuple):
    """A room with its final assessment, and its remedies if they were searched for."""

    assessed: Assessment
    advice: Advice | None
    source: str

    @property
    def verdict(self) -> Verdict:
        """The public result, with the remedies."""
        verdict = self.assessed.verdict
        if self.advice is None:
            return verdict
        return replace(verdict, remedies=self.advice.remedies, serves=self.advice.serves or None)


@dataclass(frozen=True, eq=False)
class ReportedRoom:
    """A judged room, with the further light that its pages show."""

    name: str
    assessed: Assessment
    advice: Advice | None
    lux: dict[str, Floats]  # at the verdict's measuring points, by judged area
    light_map: FloorMap
    glare_map: FloorMap | None  # where glare is rated

    @property
    def scenario(self) -> Scenario:
        return self.assessed.scenario

    @property
    def judgement(self) -> Judgement:
        return self.assessed.judgement


def judged_rooms(
    rooms: Sequence[WantedRoom],
    executor_of: Callable[[WantedRoom], AbstractContextManager[Executor]],
    wants_remedies: bool,
    known: Mapping[int, JudgedRoom] | None = None,
    wants_capacity: bool = False,
) -> list[JudgedRoom]:
    """Judge the rooms in turn. `known` holds, by index, those that need no new verdict."""
    judged = []
    for index, room in enumerate(rooms):
        counter = f"Room {index + 1} of {len(rooms)}" if len(rooms) > 1 else ""
        at_hand = known.get(index) if known else None
        with stage(counter), naming_the_room(room.source), executor_of(room) as executor:
            judged.append(judged_room(room, executor, wants_remedies, at_hand, wants_capacity))
    return judged


def judged_room(
    room: WantedRoom,
    executor: Executor,
    wants_remedies: bool,
    at_hand: JudgedRoom | None = None,
    wants_capacity: bool = False,
) -> JudgedRoom:
    """Return a room's final assessment, with its remedies and its capacity if they are wanted."""
    assessor = Assessor()
    assessed = at_hand.assessed if at_hand else assessor.final(room.scenario, room.scheme, executor)
    advice = at_hand.advice if at_hand else None
    if wants_remedies and advice is None:
        advice = advice_for(assessed.judgement, assessor, executor)
    if wants_capacity:
        assessed = assessed.with_judgement(assessor.with_capacities(assessed.judgement, executor))
    return JudgedRoom(assessed=assessed, advice=advice, source=room.source)


def reported_room(room: JudgedRoom, name: str) -> ReportedRoom:
    """Return the room with its measuring points' illuminance, and its maps of light and glare."""
    scenario = room.assessed.scenario
    maker = MapMaker(is_fine=True)
    is_glare_rated = room.assessed.judgement.ugr is not None
    return ReportedRoom(
        name=name,
        assessed=room.assessed,
        advice=room.advice,
        lux=LightMeter().lux_of(scenario),
        light_map=maker.make(scenario, ILLUMINANCE),
        glare_map=maker.make(scenario, GLARE) if is_glare_rated else None,
    )
