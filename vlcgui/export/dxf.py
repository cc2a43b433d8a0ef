"""The layout as a DXF drawing, in the coordinates and the unit of the one that it came from."""

import io
import math
from collections.abc import Iterable
from pathlib import Path

from vlcgui._files import write_atomically
from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.plans.dxf_library import load_ezdxf
from vlcgui.scenario.drawing import CadDrawing
from vlcgui.scenario.floor import footprint_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import corners_of
from vlcgui.scenario.seats import seat_outline_m

LAMPS = "VLC-LAMPS"
_WALLS = "VLC-WALLS"
_FURNITURE = "VLC-FURNITURE"
_LABELS = "VLC-LABELS"
_SEATS = "VLC-SEATS"
_ZONES = {"work": "VLC-WORK-ZONES", "no_lamps": "VLC-NO-LAMP-ZONES"}
_COLOURS = {
    _WALLS: 7,
    _FURNITURE: 8,
    _SEATS: 8,
    _ZONES["work"]: 5,
    _ZONES["no_lamps"]: 1,
    LAMPS: 30,
    _LABELS: 30,
}
_UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_LAMP_M = 0.15
_TEXT_M = 0.15


def write_dxf(path: Path, scenario: Scenario) -> None:
    source = scenario.drawing or CadDrawing()
    unit = next(
        (name for name, metres in METRES_IN.items() if math.isclose(metres, source.unit_m)), ""
    )
    document = load_ezdxf().new("R2010", units=_UNIT_CODES.get(unit, 0))
    model = document.modelspace()
    radius = _LAMP_M / source.unit_m
    for name, colour in _COLOURS.items():
        document.layers.add(name, color=colour)

    def at(point_m: Point) -> Point:
        return (point_m[0] + source.x_m) / source.unit_m, (point_m[1] + source.y_m) / source.unit_m

    def outline(corners_m: Iterable[Point], layer: str) -> None:
        model.add_lwpolyline(list(map(at, corners_m)), close=True, dxfattribs={"layer": layer})

    def label(text: str, x_m: float, y_m: float, layer: str) -> None:
        # In CAD programs, %% and ^ start codes, and so does \\U.
        plain = text.replace("%", "%%%").replace("^", "^ ").replace("\\", "\\U+005C")
        model.add_text(
            plain,
            height=_TEXT_M / source.unit_m,
            dxfattribs={"layer": layer, "insert": at((x_m, y_m))},
        )

    outline(corners_of(scenario.room), _WALLS)
    for each in scenario.obstacles:
        layer = _WALLS if each.height_m >= scenario.room.height_m else _FURNITURE
        if each.kind == "box":
            outline(footprint_of(each).exterior.coords[:-1], layer)
        else:
            model.add_circle(
                at((each.x_m, each.y_m)), each.radius_m / source.unit_m, {"layer": layer}
            )
    for seat in scenario.seats:
        outline(seat_outline_m(seat), _SEATS)
    for zone in scenario.zones:
        outline(zone.outline_m, _ZONES[zone.kind])
        label(zone.id, zone.x_m, zone.y_m, _ZONES[zone.kind])
    symbol = document.blocks.new("VLC-LAMP")
    symbol.add_circle((0, 0), radius)
    for ends in (((-radius, 0), (radius, 0)), ((0, -radius), (0, radius))):
        symbol.add_line(*ends)
    for ap in scenario.aps:
        model.add_blockref(symbol.name, at((ap.x_m, ap.y_m)), {"layer": LAMPS})
        label(ap.id, ap.x_m + _LAMP_M, ap.y_m + _LAMP_M, _LABELS)
    document.set_modelspace_vport(
        1.2 * max(scenario.room.depth_m, scenario.room.width_m) / source.unit_m,
        at((scenario.room.width_m / 2, scenario.room.depth_m / 2)),
    )
    document.write(text := io.StringIO())
    write_atomically(path, text.getvalue().encode(errors="replace"))
