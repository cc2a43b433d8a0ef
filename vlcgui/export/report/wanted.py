"""The rooms that a report is asked for. They are checked before the engine is even loaded."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from vlcgui._errors import ScenarioError, SchemeError
from vlcgui.planning.areas import judged_areas
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme


class WantedRoom(NamedTuple):
    """A room that is to be judged."""

    scenario: Scenario
    scheme: Scheme
    source: str  # its file, as the user named it; it names a room that has no name


@contextlib.contextmanager
def naming_the_room(source: str) -> Iterator[None]:
    """Put a room's source before an error of the block that is about its scenario or scheme."""
    try:
        yield
    except (ScenarioError, SchemeError) as error:
        error.args = (f"{source}: {error}",)
        raise


def check_room(room: WantedRoom) -> None:
    """Raise a ScenarioError that names the room if it has nothing to judge."""
    with naming_the_room(room.source):
        judged_areas(room.scenario)
