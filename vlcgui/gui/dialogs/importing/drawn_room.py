"""The work behind the drawing dialog, which is done off the window's thread."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import shapely

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.rooms.furnishing import traced_room
from vlcgui.readers.plans.rooms.plan import plan_of
from vlcgui.readers.plans.rooms.search import Choice, Search, Wishes, room_at
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.readers.plans.units import UnitOpinion, unit_opinion
from vlcgui.readers.plans.wall_layers import likely_walls
from vlcgui.scenario.editing.importing.drawing import (
    Taken,
    with_a_lamp_like,
    with_drawing,
    with_the_task_of_its_name,
)
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.editing.importing.products import all_fitted_with
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario

_NO_ROOM = (
    "The ticked layers close no room there. Tick other layers, check the unit, or trace the room."
)
_OPEN = "The room is open to the outside. Click a dashed line to close its gap, or trace the room."
_CROSSED = "The sides cross each other. Go on, or take a corner back with Backspace."


class Drawing(NamedTuple):
    """A drawing that was read, with the first guesses about it."""

    sketch: Sketch
    opinion: UnitOpinion
    wall_layers: list[str]


class Outcome(NamedTuple):
    """A room as a scenario, or else why there is none."""

    found: Imported | None = None
    problem: str = ""
    search: Search = Search(None)


class Wanted(NamedTuple):
    """All that the user has chosen in the dialog."""

    unit_m: float
    wall_layers: Sequence[str]
    lamp_layers: Sequence[str]
    points_m: Floats  # one in the room, or its corners
    choices: Sequence[Choice]
    base: Scenario
    picked: Sequence[Luminaire | None]  # holds at most one, if the user has picked it


def read_drawing(path: Path) -> Drawing:
    sketch = read_dxf(path)
    opinion = unit_opinion(sketch)
    return Drawing(sketch, opinion, likely_walls(sketch, METRES_IN[opinion.proposed or "m"]))


def outcome_of(sketch: Sketch, wanted: Wanted) -> Outcome:
    """Return the room that was picked or traced."""
    plan = plan_of(sketch, wanted.wall_layers, wanted.unit_m)
    if len(wanted.points_m) == 1:
        search = room_at(plan, wanted.points_m[0], Wishes(wanted.choices))
    elif (outline := shapely.Polygon(wanted.points_m)).is_valid:
        search = Search(traced_room(outline, plan.walls_m))
    else:
        return Outcome(problem=_CROSSED)
    if search.room is None:
        return Outcome(None, _OPEN if search.left_open else _NO_ROOM, search)
    taken = Taken(
        unit_m=wanted.unit_m,
        wall_layers=wanted.wall_layers,
        room=search.room,
        lamp_layers=wanted.lamp_layers,
        closed_gaps=search.closed,
        open_gaps=search.left_open,
    )
    try:
        found = with_the_task_of_its_name(with_drawing(wanted.base, sketch, taken))
        if wanted.picked:
            return Outcome(all_fitted_with(wanted.picked[0], found), "", search)
        return Outcome(with_a_lamp_like(wanted.base, found), "", search)
    except ScenarioError as error:
        return Outcome(None, str(error)[:1].upper() + str(error)[1:], search)
