"""The reflected light of area sources, from a few point lamps that stand in for each face.

A large face is cut into tiles. For the later bounces, each tile is one point. The first reflection
follows the face more closely, and gets two Gauss nodes each way.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats, Ints, Record, Records
from vlcgui.optics.reflected import first_reflection, is_reflecting, later_reflections
from vlcgui.optics.setting import Optics
from vlcgui.scenario.floor import free_floor

# Each of these two, as a share of the room's height, leaves about 1% of the illuminance as error.
_LONGEST_TILE = 0.6
_LONGEST_POINT = 0.12  # the first reflection takes a side up to this as having no length
_MOST_TILES = 16  # along a side; the longest lamp has fewer in any room that one can stand in
_GAUSS_STRETCH = 2 / math.sqrt(3)  # from the middles of an interval's halves to its Gauss nodes
_OFF_THE_WALL_M = 1e-3  # by which an upright face moves forwards, in case it is set into a wall
_LEAST_DEPTH = 1e-5  # of its length: how deep an upright face is, seen from above


class _StandIns(NamedTuple):
    """Point lamps in place of the faces. Each lamp has one or more, in a row."""

    optics: Optics
    shares: Floats  # [point], of its lamp's flux
    first: Ints  # [lamp]: its first point


class _Division(NamedTuple):
    """One side of a face, cut into equal cells. Places are from its middle, in metres."""

    edges_m: Floats
    nodes_m: Floats  # one in each cell


def first_reflection_of_faces(meter: Optics, receivers: Records) -> Floats:
    """Return what `first_reflection` does, but with the whole face of each lamp that has one."""
    return _of_faces(first_reflection, meter, receivers, is_fine=True)


def later_reflections_of_faces(meter: Optics, receivers: Records) -> Floats:
    """Return what `later_reflections` does, but with the whole face of each lamp that has one."""
    return _of_faces(later_reflections, meter, receivers, is_fine=False)


def _of_faces(
    of_points: Callable[[Optics, Records], Floats], meter: Optics, receivers: Records, is_fine: bool
) -> Floats:
    if not (meter.has_faces and is_reflecting(meter)):
        return of_points(meter, receivers)
    points, shares, first = _stand_ins_of(meter, is_fine)
    return np.add.reduceat(of_points(points, receivers) * shares, first, axis=1)


@functools.lru_cache(maxsize=4)
def _stand_ins_of(meter: Optics, is_fine: bool) -> _StandIns:
    """Return the point lamps for the first reflection, which `is_fine`, or for the later ones."""
    assert meter.face_sizes_m is not None
    faces = zip(meter.lamps.each, meter.face_sizes_m, strict=True)
    by_lamp = [_points_of(meter, lamp, size_m, is_fine) for lamp, size_m in faces]
    counts = np.array([len(shares) for _, shares in by_lamp])
    points = np.repeat(meter.lamps.each, counts)
    points["position_m"] = np.vstack([positions_m for positions_m, _ in by_lamp])
    points["position_m"][:, 2] = points["position_m"][:, 2].clip(0, meter.room.height_m)
    # Radiosity keeps the light of these points beside that of the centres, which data needs.
    in_the_room = max(meter.lamps_in_the_room, meter.lamp_count)
    optics = replace(
        meter,
        lamps=meter.lamps._replace(each=points),
        lamps_in_the_room=in_the_room * (1 + math.ceil(counts.mean())),
        face_sizes_m=None,
    )
    shares = np.concatenate([shares for _, shares in by_lamp])
    return _StandIns(optics=optics, shares=shares, first=counts.cumsum() - counts)


def _points_of(meter: Optics, lamp: Record, size_m: Floats, is_fine: bool) -> tuple[Floats, Floats]:
    """Return the positions [point, 3] that stand in for one lamp, and their shares of its flux."""
    centre_m = lamp["position_m"]
    if not size_m.any():
        return centre_m[None], np.ones(1)
    axes = np.array([lamp["ahead"], lamp["side"]])
    along, across = (_divided(side_m, meter.room.height_m, is_fine) for side_m in size_m)
    below_the_ceiling_m = min(float(centre_m[2]), math.nextafter(meter.room.height_m, 0))
    free = free_floor(meter.room, meter.obstacles, below_the_ceiling_m)
    from_above = _from_above(lamp)
    face = shapely.box(*-size_m / 2, *size_m / 2)
    if free.covers(shapely.transform(face, lambda at_m: centre_m[:2] + at_m @ from_above)):
        nodes_m = np.dstack(np.meshgrid(along.nodes_m, across.nodes_m)).reshape(-1, 2)
        return centre_m + nodes_m @ axes, np.full(len(nodes_m), 1 / len(nodes_m))
    centre_m = centre_m + _OFF_THE_WALL_M * lamp["axis"] * (1, 1, 0)
    footprint = shapely.transform(face, lambda at_m: centre_m[:2] + at_m @ from_above)
    onto_face = np.linalg.inv(from_above)
    shown = shapely.transform(free & footprint, lambda at_m: (at_m - centre_m[:2]) @ onto_face)
    middles_m, areas_m2 = _pieces_of(shown, along, across)
    if not len(areas_m2):
        return lamp["position_m"][None], np.zeros(1)
    return centre_m + middles_m @ axes, areas_m2 / face.area


def _divided(side_m: float, height_m: float, is_fine: bool) -> _Division:
    """Return a side's tiles, each of them halved if the division `is_fine`."""
    tiles = min(math.ceil(side_m / (_LONGEST_TILE * height_m)), _MOST_TILES)
    tile_m = side_m / tiles
    nodes_m = tile_m * (np.arange(tiles) - (tiles - 1) / 2)
    if is_fine and side_m > _LONGEST_POINT * height_m:
        nodes_m = np.add.outer(nodes_m, _GAUSS_STRETCH * tile_m * np.array([-0.25, 0.25])).ravel()
    return _Division(np.linspace(-side_m / 2, side_m / 2, len(nodes_m) + 1), nodes_m)


def _from_above(lamp: Record) -> Floats:
    """Return the steps on the plan [along C0 or C90, x or y] for a metre on the lamp's face."""
    side = lamp["side"][:2]
    forwards = np.array([side[1], -side[0]])
    depth = lamp["ahead"][:2] @ forwards
    return np.array([math.copysign(max(abs(depth), _LEAST_DEPTH), depth) * forwards, side])


def _pieces_of(
    shown: shapely.Geometry, along: _Division, across: _Division
) -> tuple[Floats, Floats]:
    """Return the middles [piece, 2] and the areas of the pieces of a face's `shown` part."""
    u_m, v_m = np.meshgrid(along.edges_m, across.edges_m)
    cells = shapely.box(u_m[:-1, :-1], v_m[:-1, :-1], u_m[1:, 1:], v_m[1:, 1:]).ravel()
    pieces = shapely.get_parts(shapely.intersection(cells, shapely.make_valid(shown)))
    pieces = pieces[shapely.area(pieces) > 1e-9 * cells[0].area]  # less is rounding
    middles = shapely.centroid(pieces)
    middles = np.where(shapely.contains(pieces, middles), middles, shapely.point_on_surface(pieces))
    return shapely.get_coordinates(middles), shapely.area(pieces)
