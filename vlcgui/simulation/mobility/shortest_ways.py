"""The shortest ways between points of a furnished floor, by a visibility graph.

A shortest way is straight, except where it bends round a corner that juts into the floor. So the
graph's nodes are those corners, and its edges join the corners that see each other.
"""

import functools
import threading

import networkx as nx
import numpy as np
import shapely

from vlcgui._arrays import Bools, Floats
from vlcgui._checkpoint import checkpoint
from vlcgui.scenario.floor import footprint_of, outline_of
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.parts import Room

CLEARANCE_M = 0.1  # from walls and furniture; more would close the aisles between desks
_STEPPED_ON_M = 0.25  # a lower obstacle, such as a podium, is walked over
_ROUGHNESS_M = 0.02  # by which round things may be simplified, which saves most of their corners
_GRAZING_M = 1e-6  # a way may run along an edge of the floor, and touch its corners
_START = "start"  # a node that the graph has only during a search
_GOAL = "goal"  # likewise


@functools.lru_cache(maxsize=4)
def ways_in(room: Room, obstacles: tuple[Obstacle, ...]) -> list["ShortestWays"]:
    """Return the ways in each connected piece of the floor that can be walked on."""
    furniture = [footprint_of(each) for each in obstacles if each.height_m > _STEPPED_ON_M]
    free = outline_of(room) - shapely.union_all(furniture)
    walkable = free.simplify(_ROUGHNESS_M).buffer(-CLEARANCE_M, join_style="mitre")
    return [ShortestWays(piece) for piece in shapely.get_parts(walkable) if piece.area]


class ShortestWays:
    """One connected piece of floor, with its visibility graph. Threads may share it."""

    def __init__(self, floor: shapely.Polygon) -> None:
        self._floor = shapely.orient_polygons(floor)
        self._open = self._floor.buffer(_GRAZING_M, join_style="mitre")
        shapely.prepare(self._open)
        self._lock = threading.RLock()  # a search changes the graph, and GEOS its own indices
        self._corners_m, self._before_m, self._after_m = _jutting_corners_m(self._floor)

    def contains(self, points_m: Floats) -> Bools:
        """Return whether each point [point, 2] is on this piece of floor."""
        with self._lock:
            return shapely.contains_xy(self._open, *points_m.T)

    def nearest_m(self, point_m: Floats) -> Floats:
        """Return the point of this piece of floor that is nearest to a point."""
        with self._lock:
            line = shapely.shortest_line(self._floor, shapely.Point(point_m))
        return shapely.get_coordinates(line)[0]

    def way_m(self, start_m: Floats, goal_m: Floats) -> Floats:
        """Return the points [point, 2] of the shortest way between two points of this floor."""
        with self._lock:
            if self._open.covers(shapely.LineString([start_m, goal_m])):
                return np.array([start_m, goal_m])
            graph = self._graph
            to_go_m = dict(enumerate(np.hypot(*(self._corners_m - goal_m).T).tolist()))
            try:
                for node, point_m in ((_START, start_m), (_GOAL, goal_m)):
                    graph.add_weighted_edges_from(self._edges_from(node, point_m))
                nodes = nx.astar_path(graph, _START, _GOAL, lambda node, _: to_go_m.get(node, 0.0))
            finally:
                graph.remove_nodes_from((_START, _GOAL))
        return np.vstack([start_m, self._corners_m[nodes[1:-1]], goal_m])

    @functools.cached_property
    def _graph(self) -> nx.Graph:
        graph = nx.Graph()
        for corner, point_m in enumerate(self._corners_m):
            checkpoint()
            is_later = np.arange(len(self._corners_m)) > corner
            is_wanted = is_later & self._bends_round(corner, self._corners_m)
            graph.add_weighted_edges_from(self._edges_from(corner, point_m, is_wanted))
        return graph

    def _edges_from(
        self, node: int | str, point_m: Floats, is_wanted: Bools | bool = True
    ) -> list[tuple[int | str, int, float]]:
        """Return the edges, with their lengths, from a point to the corners that it can pass."""
        corners = np.flatnonzero(is_wanted & self._bends_round(slice(None), point_m))
        ends_m = self._corners_m[corners]
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(point_m, ends_m), axis=1))
        is_seen = shapely.covers(self._open, lines)
        lengths_m = np.hypot(*(ends_m - point_m).T)
        seen = zip(corners[is_seen].tolist(), lengths_m[is_seen].tolist(), strict=True)
        return [(node, corner, length_m) for corner, length_m in seen]

    def _bends_round(self, corners: int | slice, points_m: Floats) -> Bools:
        """Return whether the lines from points to corners are tangents there.

        A shortest way meets a corner only so, with both of the corner's edges on one side.
        """
        at_m = self._corners_m[corners]
        before = _cross(points_m - at_m, self._before_m[corners] - at_m)
        after = _cross(points_m - at_m, self._after_m[corners] - at_m)
        return before * after >= -_GRAZING_M


def _jutting_corners_m(floor: shapely.Polygon) -> tuple[Floats, Floats, Floats]:
    """Return the floor's reflex corners [corner, 2], and the corners before and after each."""
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(floor)]
    at_m = np.vstack(rings)
    before_m = np.vstack([np.roll(ring, 1, axis=0) for ring in rings])
    after_m = np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
    turns_right = _cross(at_m - before_m, after_m - at_m) < 0  # the floor is on the left
    return at_m[turns_right], before_m[turns_right], after_m[turns_right]


def _cross(one: Floats, other: Floats) -> Floats:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
