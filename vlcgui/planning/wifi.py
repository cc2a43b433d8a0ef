"""WiFi that a plan does not have yet: a typical radio, and the room without its LiFi."""

import shapely

from vlcgui._arrays import Floats
from vlcgui.planning.areas import judged_areas
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.link import Link
from vlcgui.scenario.model import Scenario, free_ids
from vlcgui.scenario.parts import ID_PREFIX, Ap, Receiver
from vlcgui.scenario.radios import Radio

_OFF_THE_WALLS_M = 0.1  # so that a place that is rounded to centimetres stays on its side of one


def radio_near(scenario: Scenario, point_m: Floats | None = None) -> Radio:
    """Return a new radio on the ceiling, as near as can be to a point or to where people are.

    It is like the room's first, or else typical.
    """
    room = scenario.room
    middle = shapely.union_all(list(judged_areas(scenario).values())).centroid
    wanted = middle if point_m is None else shapely.Point(point_m)
    ceiling = free_floor(room, scenario.obstacles, room.height_m - _OFF_THE_WALLS_M)
    inner = ceiling.buffer(-_OFF_THE_WALLS_M)
    x_m, y_m = shapely.shortest_line(inner if inner.area else ceiling, wanted).coords[0]
    name = next(free_ids(ID_PREFIX["radios"], (each.id for each in scenario.radios)))
    like = dict(scenario.radios[0]) if scenario.radios else {"z_m": room.height_m}
    return Radio(**like | {"id": name, "x_m": round(x_m, 2), "y_m": round(y_m, 2)})


def with_wifi_alone(scenario: Scenario) -> Scenario:
    """Return the room with only its radios, or with one typical radio if it has none.

    All that concerns only the light is made as plain as can be, since that is far quicker.
    """
    own = scenario.link
    return scenario.model_copy(
        update={
            "radios": scenario.radios or (radio_near(scenario),),
            "link": Link(steering="radio_only", margin_db=own.margin_db),
            "aps": (Ap(id="A1", x_m=0, y_m=0, z_m=scenario.room.height_m),),
            "luminaires": (),
            "receiver": Receiver(height_m=scenario.receiver.height_m),
            "room": scenario.room.model_copy(update={"bounces": 0}),
        }
    )
