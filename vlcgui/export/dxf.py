"""The layout as a DXF drawing, in the coordinates and the unit of the one that it came from."""

import io
import math
from collections.abc import Iterable
from pathlib import Path

from vlcgui._files import write_atomically
from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.plans.dxf.lamp_tags import INPUT_TAG, LAMP_BLOCK, PRICE_TAG, SIZE_TAGS
from vlcgui.readers.plans.dxf.library import load_ezdxf
from vlcgui.scenario.drawing import CadDrawing
from vlcgui.scenario.floor import footprint_of
from vlcgui.scenario.lamps.output import input_w_of
from vlcgui.scenario.lamps.shapes import lamp_corners_m, lamp_footprint
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, corners_of
from vlcgui.scenario.radios import FAN_CORNERS
from vlcgui.scenario.seats import seat_outline_m

LAMPS = "VLC-LAMPS"
_OUTLINES = "VLC-LAMP-OUTLINES"
_WALLS = "VLC-WALLS"
_FURNITURE = "VLC-FURNITURE"
_LABELS = "VLC-LABELS"
_SEATS = "VLC-SEATS"
_RADIOS = "VLC-WIFI"
_ZONES = {"work": "VLC-WORK-ZONES", "no_lamps": "VLC-NO-LAMP-ZONES"}
# Each layer's colour, as an AutoCAD Color Index.
_COLOURS = {
    _WALLS: 7,
    _FURNITURE: 8,
    _SEATS: 8,
    _ZONES["work"]: 5,
    _ZONES["no_lamps"]: 1,
    _RADIOS: 4,
    LAMPS: 30,
    _OUTLINES: 30,
    _LABELS: 30,
}
# DXF's $INSUNITS; 0 is no unit.
_UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
_TAGS = (*SIZE_TAGS, INPUT_TAG, PRICE_TAG)
_INVISIBLE = 1  # DXF's flag of an attribute that is not drawn
_LAMP_M = 0.15  # the radius of a lamp's symbol: 3 mm on a plan at 1:50
_TEXT_M = 0.15  # the height of a name: 3 mm on a plan at 1:50


def write_dxf(path: Path, scenario: Scenario) -> None:
    """Write the walls, the obstacles, the seats, the zones, the radios and the lamps, by layer."""
    plan = _DxfPlan(scenario.drawing or CadDrawing())
    plan.add_outline(corners_of(scenario.room), _WALLS)
    for each in scenario.obstacles:
        layer = _WALLS if each.height_m >= scenario.room.height_m else _FURNITURE
        if each.kind == "box":
            plan.add_outline(footprint_of(each).exterior.coords[:-1], layer)
        else:
            plan.add_circle((each.x_m, each.y_m), each.radius_m, layer)
    for seat in scenario.seats:
        plan.add_outline(seat_outline_m(seat), _SEATS)
    for zone in scenario.zones:
        plan.add_outline(zone.outline_m, _ZONES[zone.kind])
        plan.add_text(zone.id, (zone.x_m, zone.y_m), _ZONES[zone.kind])
    for radio in scenario.radios:
        fan_m = ((radio.x_m + x * _LAMP_M, radio.y_m - y * _LAMP_M) for x, y in FAN_CORNERS)
        plan.add_outline(fan_m, _RADIOS)
        plan.add_text(radio.id, (radio.x_m + _LAMP_M, radio.y_m + _LAMP_M), _RADIOS)
    plan.add_lamps(scenario)
    plan.open_on(scenario.room)
    write_atomically(path, plan.to_bytes())


class _DxfPlan:
    """A new DXF document. It takes the room's metres, and writes the source drawing's units."""

    def __init__(self, source: CadDrawing) -> None:
        self._source = source
        units = (name for name, metres in METRES_IN.items() if math.isclose(metres, source.unit_m))
        self._document = load_ezdxf().new("R2010", units=_UNIT_CODES.get(next(units, ""), 0))
        self._model = self._document.modelspace()
        for name, colour in _COLOURS.items():
            self._document.layers.add(name, color=colour)

    def add_outline(self, corners_m: Iterable[Point], layer: str) -> None:
        corners = [self._at(corner_m) for corner_m in corners_m]
        self._model.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    def add_circle(self, centre_m: Point, radius_m: float, layer: str) -> None:
        self._model.add_circle(self._at(centre_m), self._length(radius_m), {"layer": layer})

    def add_text(self, text: str, at_m: Point, layer: str) -> None:
        # In CAD programs, %% and ^ start codes, and so does \\U.
        plain = text.replace("%", "%%%").replace("^", "^ ").replace("\\", "\\U+005C")
        attributes = {"layer": layer, "insert": self._at(at_m)}
        self._model.add_text(plain, height=self._length(_TEXT_M), dxfattribs=attributes)

    def add_lamps(self, scenario: Scenario) -> None:
        """Add each lamp as a reference to one block, a circle with a cross, and add its name.

        The reference is turned as the lamp is, and has hidden attributes for a CAD program's
        schedule. A lamp with a size also gets its outline.
        """
        radius = self._length(_LAMP_M)
        symbol = self._document.blocks.new(LAMP_BLOCK)
        symbol.add_circle((0, 0), radius)
        symbol.add_line((-radius, 0), (radius, 0))
        symbol.add_line((0, -radius), (0, radius))
        hidden = {"flags": _INVISIBLE, "height": self._length(_TEXT_M), "layer": LAMPS}
        for tag in _TAGS:
            symbol.add_attdef(tag, dxfattribs=hidden)
        for ap in scenario.aps:
            at = self._at((ap.x_m, ap.y_m))
            placed = {"layer": LAMPS, "rotation": ap.azimuth_deg}
            reference = self._model.add_blockref(symbol.name, at, placed)
            values = (*(ap.size_m or (None, None)), input_w_of(scenario, ap), ap.price)
            for tag, value in zip(_TAGS, values, strict=True):
                reference.add_attrib(tag, "" if value is None else f"{value:.12g}", at, hidden)
            if lamp_corners_m(scenario, ap):
                self.add_outline(lamp_footprint(scenario, ap).exterior.coords[:-1], _OUTLINES)
            self.add_text(ap.id, (ap.x_m + _LAMP_M, ap.y_m + _LAMP_M), _LABELS)

    def open_on(self, room: Room) -> None:
        """Make a CAD program show the whole room when it opens the file."""
        height = self._length(1.2 * max(room.depth_m, room.width_m))
        self._document.set_modelspace_vport(height, self._at((room.width_m / 2, room.depth_m / 2)))

    def to_bytes(self) -> bytes:
        text = io.StringIO()
        self._document.write(text)
        return text.getvalue().encode(errors="replace")

    def _at(self, point_m: Point) -> Point:
        x_m, y_m = point_m
        return self._length(x_m + self._source.x_m), self._length(y_m + self._source.y_m)

    def _length(self, length_m: float) -> float:
        return length_m / self._source.unit_m
