"""The outline of where a map is below its requirement."""

import functools
import math

import contourpy
import numpy as np
import shapely

from vlcgui.drawing.colours import CROSS_COLOUR, LIGHT, MAP_LEVELS, map_colour
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.shapes import Area, Line, Shape
from vlcgui.planning.areas import judged_areas
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.simulation.maps.floor_map import FloorMap, nearest_on
from vlcgui.simulation.maps.layers import GLARE, THROUGHPUT

_HATCHES_IN_A_ROOM = 75  # along the length of its diagonal; denser ones would hide the map
_PLACE_RADIUS_M = 0.28  # trades a colour that can be read against discs that overlap


@functools.lru_cache(maxsize=8)
def shortfall_shapes(floor_map: FloorMap) -> list[Shape]:
    """Return the marks on a map: the outline of where it is below its requirement.

    On the throughput map those dead spots are also hatched, faintly outside the judged area. A map
    with seats or listed UEs gets a disc for each of them instead.
    """
    if floor_map.places:
        return [_disc(each.at_m, each.share, each.share < 0.5) for each in floor_map.places]
    if floor_map.seat_glare:
        low, high = floor_map.limits
        return [
            _disc(each.at_m, (each.ugr - low) / (high - low), each.is_too_high)
            for each in floor_map.seat_glare
        ]
    if not (floor_map.requirement and floor_map.scenario.aps and floor_map.is_floor.any()):
        return []
    if floor_map.layer is GLARE and not (floor_map.values > floor_map.requirement).any():
        return []
    below = region_below(floor_map, floor_map.requirement)
    if floor_map.layer is not THROUGHPUT:  # a zone needs the mean, and not every point
        return [Area(rings_of(below), edge=LIGHT.paper, width=1.4, dashes=(5, 2))]
    judged = shapely.union_all(list(judged_areas(floor_map.scenario).values()))
    diagonal_m = math.hypot(floor_map.scenario.room.width_m, floor_map.scenario.room.depth_m)
    return [
        *_hatched(below & judged, diagonal_m, alpha=0.8),
        *_hatched(below - judged, diagonal_m, alpha=0.25),
        Area(rings_of(below), edge=CROSS_COLOUR, width=1.4, casing=LIGHT.paper),
    ]


def _disc(at_m: tuple[float, float], height: float, falls_short: bool) -> Area:
    """Return a disc in the colour at that height of the colour bar, from 0 to 1.

    One that falls short has a dashed rim.
    """
    rings = rings_of(shapely.Point(at_m).buffer(_PLACE_RADIUS_M, quad_segs=6))
    fill = map_colour(round(min(max(height, 0), 1) * MAP_LEVELS))
    if falls_short:
        return Area(rings, fill, edge=CROSS_COLOUR, width=2, dashes=(2, 1), casing=LIGHT.paper)
    return Area(rings, fill, edge=LIGHT.ink)


def region_below(floor_map: FloorMap, level: float) -> shapely.Geometry:
    """Return the area of the free floor in which the map is below that level.

    Cells without coverage count as 0. Those off the floor take the nearest value on it, so that the
    contour runs up to the walls.
    """
    scenario = floor_map.scenario
    rows, columns = floor_map.values.shape
    nearest = nearest_on(floor_map.is_floor)
    values = np.pad(np.nan_to_num(floor_map.values[*nearest]), 1, "edge")
    x_m = (np.arange(columns + 2) - 0.5) * scenario.room.width_m / columns
    y_m = (np.arange(rows + 2) - 0.5) * scenario.room.depth_m / rows
    contours = contourpy.contour_generator(x_m, y_m, -values, fill_type="OuterOffset")
    polygons = []
    for points_m, offsets in zip(*contours.filled(-level, math.inf), strict=True):
        outline_m, *holes_m = np.split(points_m, offsets[1:-1])
        polygons.append(shapely.Polygon(outline_m, holes_m))
    free = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    return shapely.MultiPolygon(polygons).buffer(0) & free


def _hatched(area: shapely.Geometry, diagonal_m: float, alpha: float) -> list[Line]:
    """Return the strokes at 45° that fill an area."""
    starts_m = np.linspace(-diagonal_m, diagonal_m, 2 * _HATCHES_IN_A_ROOM)
    strokes = shapely.linestrings([((x_m, 0), (x_m + diagonal_m, diagonal_m)) for x_m in starts_m])
    pieces = shapely.get_parts(shapely.intersection(strokes, area))
    return [
        Line(piece.coords[0], piece.coords[-1], colour=LIGHT.paper, width=1, alpha=alpha)
        for piece in pieces
        if piece.length
    ]
