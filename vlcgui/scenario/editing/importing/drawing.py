"""The import of a room from a CAD drawing, with its pillars, walls and lamps.

A function that takes `notes` appends to them what the user should know.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui._wording import counted, listed
from vlcgui.readers.plans.lamps import lamps_in, sides_m
from vlcgui.readers.plans.rooms.furnishing import FoundRoom
from vlcgui.readers.plans.rooms.gaps import Gap
from vlcgui.readers.plans.rooms.names import name_of
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.scenario.drawing import MOST_SEGMENTS, CadDrawing, segments_m, text_of
from vlcgui.scenario.editing.edits import keys_of, like_the_last
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.editing.importing.products import (
    is_allowed,
    place_for_a_lamp,
    without_repeated_watts,
)
from vlcgui.scenario.editing.shapes.interior_walls import wall_between
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.lighting import Lighting
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS, MAX_CORNERS, MAX_ROOM_M, Ap
from vlcgui.scenario.radios import Radio

_THIN_WALL_M = 0.05  # the thickness that a wall gets if it is drawn as a single line
_FAR_M = 2000  # twice the largest room; lines further from the room's middle are never kept
_MANY_CORNERS = 40  # an outline with more may have leaked into other rooms
_ENDS_COMPARED = 8  # enough to tell two drawings apart, and quick
_SAME_POINT_M = 0.002  # a room keeps its drawing in whole millimetres
_ROUND = 0.95  # a pillar that fills more of its circle is a cylinder
_SQUARE = 0.9  # a pillar that fills more of its rectangle is a box
_TASKS_BY_NAME = {
    "classroom": r"\b(class|klasse|aula|unterricht|seminar)|教室",
    "meeting room": r"meeting|conference|besprechung|konferenz|r[ée]uni[oó]n|会议|会議",
    "corridor": r"corridor|hallway|flur|couloir|pasillo|走廊|廊下",
}


class Taken(NamedTuple):
    """What is taken from a drawing."""

    unit_m: float
    wall_layers: Sequence[str]
    room: FoundRoom  # in metres, from the drawing's origin
    lamp_layers: Sequence[str] = ()
    closed_gaps: Sequence[Gap] = ()
    open_gaps: Sequence[Gap] = ()


def with_drawing(base: Scenario, sketch: Sketch, taken: Taken) -> Imported:
    """Return a scenario with the drawing's room.

    `base` gives the height, the surfaces, the settings and any name. What stood in its room goes,
    but for the WiFi radios, which no drawing tells of.
    """
    outline = taken.room.outline
    _check_the_size(outline)
    notes = list(sketch.notes)
    if taken.closed_gaps:
        notes.append(f"Its outline closes {_in_words(taken.closed_gaps)}.")
    if taken.open_gaps:
        notes.append(f"It goes on through {_in_words(taken.open_gaps)}: is it one room?")
    origin_m = np.round(outline.bounds[:2], 3)
    corners_m = _corners_m(outline, origin_m, notes)
    floor = shapely.Polygon(corners_m)
    solid = {"height_m": base.room.height_m, "reflectance": base.room.wall_reflectance}
    obstacles = [each | solid for each in _obstacles(taken.room, floor, origin_m)]
    lamps_m = _lamps_m(sketch, taken, floor, origin_m, notes)
    fields = {
        "name": base.name
        or name_of(outline - shapely.union_all(taken.room.pillars), sketch, taken.unit_m),
        "room": dict(base.room) | _shape_fields(corners_m),
        "obstacles": obstacles,
        "aps": _lamps_at(lamps_m, base, sketch, taken.unit_m, origin_m, notes),
        "ues": (),
        "seats": (),
        "zones": (),
        "radios": _radios_on(floor, base.radios, notes),
        "floor_plan": None,
        "drawing": _underlay(sketch, taken, origin_m, notes),
    }
    scenario = Scenario.from_dict(dict(base) | fields)
    return Imported(without_repeated_watts(scenario, set(keys_of(scenario))), notes)


def with_a_lamp_like(last: Scenario, imported: Imported) -> Imported:
    """Give a room without lamps one of the last room's make, for new lamps and Suggest to copy."""
    scenario = imported.scenario
    if scenario.aps or not last.aps:
        return imported
    at_m = place_for_a_lamp(scenario, last.aps[-1].z_m)
    lamp = {"aps": [like_the_last(last, "aps", at_m)], "luminaires": last.luminaires}
    note = "It starts with one lamp of the last room's make, which new lamps and Suggest copy."
    return Imported(Scenario.from_dict(dict(scenario) | lamp), [*imported.notes, note])


def with_the_task_of_its_name(imported: Imported) -> Imported:
    """Give a room that would be an office the targets of the task that its name tells of."""
    scenario = imported.scenario
    task = next((k for k, v in _TASKS_BY_NAME.items() if re.search(v, scenario.name, re.I)), None)
    if task is None or scenario.lighting != Lighting(
        task="office", maintenance_factor=scenario.lighting.maintenance_factor
    ):
        return imported
    note = f"By its name, it has the light of a {task}."
    return Imported(scenario.with_fields({"lighting.task": task}), [*imported.notes, note])


def came_from(drawing: CadDrawing, sketch: Sketch) -> bool:
    """Return whether a room's drawing is this one, by where some of its walls end."""
    ends_m = segments_m(drawing.walls_mm)[:_ENDS_COMPARED, 0] + (drawing.x_m, drawing.y_m)
    drawn_m = sketch.segments_of(sketch.layers).reshape(-1, 2) * drawing.unit_m
    return len(ends_m) > 0 and all(
        abs(drawn_m - end_m).max(axis=1).min() < _SAME_POINT_M for end_m in ends_m
    )


def _in_words(gaps: Sequence[Gap]) -> str:
    """Return words such as "2 windows and 1 wide door, up to 3.0 m wide"."""
    counts = Counter(gap.filling.value for gap in gaps)
    kinds = listed(counted(count, kind) for kind, count in counts.most_common())
    widest_m = max(gap.width_m for gap in gaps)
    return f"{kinds}, {'up to ' if len(gaps) > 1 else ''}{widest_m:.1f} m wide"


def _radios_on(floor: shapely.Polygon, radios: Sequence[Radio], notes: list[str]) -> list[Radio]:
    """Return the radios, with those that are off the floor moved to the nearest place on it."""
    inner = floor.buffer(-_THIN_WALL_M / 2)  # so that rounding cannot put one outside
    kept = []
    for radio in radios:
        place = shapely.Point(radio.x_m, radio.y_m)
        if floor.covers(place):
            kept.append(radio)
            continue
        x_m, y_m = shapely.shortest_line(floor if inner.is_empty else inner, place).coords[0]
        kept.append(radio.model_copy(update={"x_m": round(x_m, 3), "y_m": round(y_m, 3)}))
        notes.append(f"The WiFi radio {radio.id} was outside this room, and was moved into it.")
    return kept


def _check_the_size(outline: shapely.Polygon) -> None:
    size_m = np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0)
    if size_m.max() > MAX_ROOM_M or size_m.min() < 0.1:
        raise ScenarioError(
            "the room would be {:,.3g} × {:,.3g} m; is the unit right?".format(*size_m)
        )


def _shape_fields(corners_m: Floats) -> dict[str, Any]:
    """Return the fields of a room with those corners. A plain box needs no outline."""
    width_m, depth_m = corners_m.max(axis=0).tolist()
    is_box = len(corners_m) == 4 and shapely.Polygon(corners_m).area > 0.9999 * width_m * depth_m
    return {
        "width_m": width_m,
        "depth_m": depth_m,
        "outline_m": None if is_box else corners_m.tolist(),
        "wall_reflectances": None,
    }


def _corners_m(outline: shapely.Polygon, origin_m: Floats, notes: list[str]) -> Floats:
    """Return the corners [corner, 2] from the room's origin, simplified if there are too many."""
    tolerance_m = 0.005
    simple = outline
    while len(simple.exterior.coords) > MAX_CORNERS:
        tolerance_m *= 1.5
        simple = outline.simplify(tolerance_m)
    if simple is not outline:
        notes.append(
            f"The outline was simplified to {MAX_CORNERS} corners, by up to {tolerance_m:.2g} m."
        )
    ring_m = shapely.get_coordinates(shapely.orient_polygons(simple).exterior)[:-1]
    if len(ring_m) > _MANY_CORNERS:
        notes.append(f"It has {len(ring_m)} corners. If it is more than one room, trace yours.")
    return (ring_m - origin_m).round(3).clip(0)


def _obstacles(room: FoundRoom, floor: shapely.Polygon, origin_m: Floats) -> list[dict[str, Any]]:
    """Return the fields, all but height and reflectance, of the pillars and walls on the floor."""
    found = []
    for pillar in room.pillars:
        found += _obstacles_of_pillar(shapely.transform(pillar, lambda at: at - origin_m))
    for start_m, end_m in (room.walls_m - origin_m).tolist():
        found.append(wall_between(tuple(start_m), tuple(end_m), _THIN_WALL_M, ()))
    return [each for each in found if shapely.contains_xy(floor, each["x_m"], each["y_m"])]


def _obstacles_of_pillar(pillar: shapely.Polygon) -> list[dict[str, Any]]:
    """Return a cylinder or a box, or thin walls around a large pillar of an odd shape."""
    if pillar.area > _ROUND * shapely.minimum_bounding_circle(pillar).area:
        x_m, y_m = pillar.centroid.coords[0]
        radius_m = shapely.minimum_bounding_radius(pillar)
        place = {"x_m": round(x_m, 3), "y_m": round(y_m, 3)}
        return [{"kind": "cylinder", **place, "radius_m": round(radius_m, 3)}]
    box = pillar.minimum_rotated_rectangle
    if pillar.area > _SQUARE * box.area or box.area < 1:
        a, b, c, d = shapely.get_coordinates(box)[:4]
        thickness_m = max(0.001, round(math.dist(a, d), 3))
        return [wall_between(tuple((a + d) / 2), tuple((b + c) / 2), thickness_m, ())]
    sides = itertools.pairwise(pillar.simplify(0.02).exterior.coords)
    return [wall_between(start_m, end_m, _THIN_WALL_M, ()) for start_m, end_m in sides]


def _lamps_m(
    sketch: Sketch, taken: Taken, floor: shapely.Polygon, origin_m: Floats, notes: list[str]
) -> list[Point]:
    """Return the places of the lamp layers' symbols in the room, row by row."""
    if not taken.lamp_layers:
        return []
    boxes = lamps_in(sketch, taken.lamp_layers, taken.unit_m, taken.room.outline)
    points_m = (shapely.get_coordinates(shapely.centroid(boxes)) - origin_m).round(3)
    is_kept = shapely.contains_xy(floor, *points_m.T)
    lamps_m = [(x_m, y_m) for x_m, y_m in points_m[is_kept][: MAX_APS + 1].tolist()]
    layers = listed(taken.lamp_layers)
    sizes = Counter("{:.2g} × {:.2g} m".format(*each) for each in sides_m(boxes[is_kept]).round(2))
    of_sizes = listed(f"{count} of {size}" for size, count in sizes.most_common())
    mixed = f", in several sizes ({of_sizes}): are all of them lamps?" if len(sizes) > 1 else "."
    if lamps_m:
        notes.append(f"{counted(len(lamps_m), 'lamp')} came from {layers}{mixed}")
    else:
        notes.append(f"In this room, nothing on {layers} has the shape and size of a lamp.")
    return sorted(lamps_m, key=lambda at_m: at_m[::-1])


def _lamps_at(
    points_m: list[Point],
    base: Scenario,
    sketch: Sketch,
    unit_m: float,
    origin_m: Floats,
    notes: list[str],
) -> list[dict[str, Any]]:
    """Return the fields of lamps like the base's last, with what their blocks' attributes say."""
    make = like_the_last(base, "aps", (0, 0))
    lamps = [make | {"x_m": x_m, "y_m": y_m} for x_m, y_m in points_m]
    if lamps:
        model = Ap(id="A", **make)
        notes.append(
            f"A drawing tells no height or optical power, so they have {model.z_m:g} m and "
            f"{model.power_w:g} W."
        )
    tagged_m = np.reshape([each.at for each in sketch.tagged_lamps], (-1, 2)) * unit_m - origin_m
    bad_count = 0
    for lamp, at_m in zip(lamps, points_m, strict=True):
        for number in np.flatnonzero(np.hypot(*(tagged_m - at_m).T) < _SAME_POINT_M)[:1]:
            fields = sketch.tagged_lamps[number].fields
            good = {name: value for name, value in fields.items() if is_allowed(name, value)}
            lamp.update(good)
            bad_count += len(fields) - len(good)
    if bad_count:
        notes.append(f"{counted(bad_count, 'impossible attribute')} of lamps had to be left out.")
    return lamps


def _underlay(sketch: Sketch, taken: Taken, origin_m: Floats, notes: list[str]) -> dict[str, Any]:
    """Return the fields of the `CadDrawing`, with as many of the nearest lines as it may keep."""
    walls_m = sketch.segments_of(taken.wall_layers) * taken.unit_m
    others = (name for name in sketch.shown if name not in taken.wall_layers)
    lines_m = sketch.segments_of(others) * taken.unit_m
    middle_m = shapely.get_coordinates(taken.room.outline.centroid)[0]
    walls_away_m = abs(walls_m - middle_m).max(axis=(1, 2), initial=0)
    lines_away_m = abs(lines_m - middle_m).max(axis=(1, 2), initial=0)
    away_m = np.sort(np.concatenate([walls_away_m, lines_away_m, [_FAR_M]]))
    reach_m = away_m[: MOST_SEGMENTS + 1][-1].clip(max=_FAR_M)
    if reach_m < _FAR_M:
        notes.append(
            f"The drawing is large, so only what lies within {reach_m:.0f} "
            "m of the room's middle is kept."
        )
    return {
        "x_m": origin_m[0],
        "y_m": origin_m[1],
        "unit_m": taken.unit_m,
        "walls_mm": text_of(walls_m[walls_away_m < reach_m] - origin_m),
        "lines_mm": text_of(lines_m[lines_away_m < reach_m] - origin_m),
    }
