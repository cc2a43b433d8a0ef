"""What one DXF entity draws, as plain points: lines, a symbol, a door's swing or a text."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import shapely

FARTHEST = 1e12  # in the drawing's unit; a larger coordinate is damage
_SAG = 1 / 400  # how far a chord may stray from a curve, as a share of the curve's size
_SWING_DEG = (25, 110)  # doors are drawn open by about a right angle, and some by 30° or 45°
_COPLANAR = 0.9999  # the cosine of 0.8°; an edge between two such faces is not seen
# These explain a drawing, and are no part of the building.
_ANNOTATIONS = {
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "TOLERANCE", "ACAD_TABLE"),
    *("LEADER", "MLEADER", "MULTILEADER", "ATTDEF", "VIEWPORT"),
}
_CURVES = {"ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "HELIX"}
_SOLIDS = {"3DSOLID", "REGION", "BODY"}

Point = Sequence[float]  # x, y and z


class Form(Enum):
    """A kind of shape. The comments say which points each of its items has."""

    SEGMENT = auto()  # its ends
    SYMBOL = auto()  # of a block or a closed shape: a corner of its box, and the two next to that
    SWING = auto()  # the centre of an arc that may be a door's, and the arc's ends
    TEXT = auto()  # where it stands, and the point that is a letter's height above that
    DROPPED = auto()  # none that matter: it is an entity that we cannot draw


class Shape(NamedTuple):
    """Some items of one form."""

    form: Form
    items: Sequence[Sequence[Point]]
    words: str = ""  # a text, or the type of a dropped entity


def shapes_of(entity: Any) -> Iterator[Shape]:
    """Yield what an entity draws. It must not be a block's reference."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield Shape(Form.SEGMENT, [(entity.dxf.start.xyz, entity.dxf.end.xyz)])
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        yield from _polyline(entity)
    elif kind in _CURVES:
        yield from _curve(entity)
    elif kind in ("HATCH", "MPOLYGON"):
        yield from _borders(entity)
    elif kind in ("TEXT", "MTEXT", "ATTRIB"):
        yield from _text(entity)
    elif kind == "POINT":
        yield Shape(Form.SYMBOL, [[entity.dxf.location.xyz] * 3])
    elif kind == "3DFACE":
        yield _visible_edges(entity)
    elif kind == "MESH":
        yield _edges_of([entity.vertices[n] for n in face] for face in entity.faces)
    elif kind in _SOLIDS:
        yield from _solid(entity)
    elif kind not in _ANNOTATIONS:
        yield from _stand_ins(entity)


def box_of(points: Iterable[Point]) -> list[Point]:
    """Return the symbol around some points: a corner of their box, and the two next to it."""
    xs, ys, zs = zip(*points, strict=True)
    return [(min(xs), min(ys), zs[0]), (max(xs), min(ys), zs[0]), (min(xs), max(ys), zs[0])]


def _chain(points: Sequence[Point]) -> Shape:
    return Shape(Form.SEGMENT, list(itertools.pairwise(points)))


def _dropped(entity: Any) -> Shape:
    return Shape(Form.DROPPED, [[(0, 0, 0)]], entity.dxftype())


def _flattened(whole: Any) -> Iterator[list[Point]]:
    """Yield the polylines of one of ezdxf's paths, with its curves made into chords."""
    for path in whole.sub_paths() if whole.has_sub_paths else [whole]:
        controls = [each.xyz for each in path.control_vertices()]
        size = max((max(axis) - min(axis) for axis in zip(*controls, strict=True)), default=0)
        if 0 < size < FARTHEST:
            yield [each.xyz for each in path.flattening(_SAG * size, 2)]


def _outline(points: Sequence[Point]) -> Iterator[Shape]:
    """Yield a polyline, which is a symbol too if it is closed."""
    yield _chain(points)
    if len(points) > 3 and math.dist(points[0], points[-1]) <= 1e-6 * math.dist(*points[:2]):
        yield Shape(Form.SYMBOL, [box_of(points)])


def _curve(entity: Any) -> Iterator[Shape]:
    from ezdxf.path import make_path

    if entity.dxftype() in ("ARC", "CIRCLE"):
        yield from _arc(entity)
        return
    for points in _flattened(make_path(entity)):
        yield from _outline(points)


def _arc(entity: Any) -> Iterator[Shape]:
    """Yield an arc or a circle. Drawings have thousands, and ezdxf's paths are slow to flatten."""
    is_circle = entity.dxftype() == "CIRCLE"
    start_deg = 0 if is_circle else entity.dxf.start_angle
    span_deg = 360 if is_circle else (entity.dxf.end_angle - start_deg) % 360 or 360
    chords = 4 * math.ceil(span_deg / 45)  # 32 in a circle, which keeps to _SAG
    x, y, z = entity.dxf.center.xyz
    radius = abs(entity.dxf.radius)
    angles = (math.radians(start_deg + span_deg * n / chords) for n in range(chords + 1))
    points = [(x, y, z), *((x + radius * math.cos(a), y + radius * math.sin(a), z) for a in angles)]
    if entity.dxf.hasattr("extrusion"):
        points = [each.xyz for each in entity.ocs().points_to_wcs(points)]
    yield from _outline(points[1:])
    if _SWING_DEG[0] <= span_deg <= _SWING_DEG[1]:
        yield Shape(Form.SWING, [(points[0], points[1], points[-1])])


def _polyline(entity: Any) -> Iterator[Shape]:
    from ezdxf.path import make_path
    from ezdxf.render import MeshBuilder

    is_light = entity.dxftype() == "LWPOLYLINE"
    if not is_light and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
        yield _edges_of(MeshBuilder.from_polyface(entity).faces_as_vertices())
        return
    if is_light and not entity.has_arc:
        points = [each.xyz for each in entity.vertices_in_wcs()]
        centre_lines = [points + points[:1] if entity.closed else points]
    else:
        centre_lines = list(_flattened(make_path(entity)))
    for points in centre_lines:
        for outline in _sides_of_a_band(entity, points) if entity.has_width else [points]:
            yield from _outline(outline)
    if entity.has_arc:
        arcs = (each for each in entity.virtual_entities() if each.dxftype() == "ARC")
        yield from (shape for arc in arcs for shape in _arc(arc) if shape.form is Form.SWING)


def _sides_of_a_band(polyline: Any, centre_line: Sequence[Point]) -> list[Sequence[Point]]:
    """Return the borders of a polyline that has a width, which are a wall's faces."""
    from ezdxf.render import TraceBuilder

    if polyline.dxftype() == "LWPOLYLINE":
        pairs = polyline.get_points("se")
        usual = (polyline.dxf.const_width,) * 2
    else:
        pairs = [(each.dxf.start_width, each.dxf.end_width) for each in polyline.vertices]
        usual = (polyline.dxf.default_start_width, polyline.dxf.default_end_width)
    drawn = pairs if polyline.is_closed else pairs[:-1]  # the last point starts no stroke
    widths = {width for pair in drawn for width in (pair if any(pair) else usual)}
    if len(widths) != 1:
        ocs = polyline.ocs()
        faces = TraceBuilder.from_polyline(polyline).faces()
        flat = ([each.xyz for each in ocs.points_to_wcs(face)] for face in faces)
        band = shapely.union_all([shapely.MultiPoint(each).convex_hull for each in flat])
    else:
        centre = shapely.LineString(centre_line)
        band = centre.buffer(abs(widths.pop()) / 2, cap_style="flat", join_style="mitre")
    rings = shapely.get_rings(shapely.get_parts(band))
    sides: list[Sequence[Point]] = [[(x, y, 0) for x, y, *_ in each.coords] for each in rings]
    return sides if len(sides) and 0 not in widths else [*sides, centre_line]


def _borders(entity: Any) -> Iterator[Shape]:
    from ezdxf.path import from_hatch

    for path in from_hatch(entity):
        yield from map(_chain, _flattened(path))


def _text(entity: Any) -> Iterator[Shape]:
    if entity.dxftype() == "MTEXT":
        at = entity.dxf.insert
        height = entity.dxf.char_height
    else:
        _, first, second = entity.get_placement()
        at = entity.ocs().to_wcs(first.lerp(second) if second else first)
        height = entity.dxf.height
    if words := entity.plain_text().strip():
        yield Shape(Form.TEXT, [(at.xyz, (at.x, at.y + height, at.z))], words)


def _visible_edges(face: Any) -> Shape:
    edges = itertools.pairwise(each.xyz for each in face.wcs_vertices(close=True))
    shown = face.get_edges_visibility()
    if len(face.wcs_vertices()) == 3:  # a triangle's third edge has no length
        del shown[2]
    return Shape(Form.SEGMENT, list(itertools.compress(edges, shown)))


def _edges_of(faces: Iterable[Iterable[Iterable[float]]]) -> Shape:
    """Return a mesh's edges, but for those that only cut a flat side into pieces."""
    normals = defaultdict(list)
    for face in faces:
        corners = [tuple(each) for each in face]
        ring = np.subtract(corners, corners[0])
        normal = np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0)
        for edge in itertools.pairwise([*corners, corners[0]]):
            normals[min(edge), max(edge)].append(normal / (np.linalg.norm(normal) or 1))
    seen = (edge for edge, n in normals.items() if len(n) != 2 or abs(n[0] @ n[1]) < _COPLANAR)
    return Shape(Form.SEGMENT, list(seen))


def _solid(entity: Any) -> Iterator[Shape]:
    """Yield the edges of a solid's flat faces. If it has other faces, it is named as dropped."""
    from ezdxf.acis import api

    try:
        bodies = api.load_dxf(entity)
        meshes = [mesh for body in bodies for mesh in api.mesh_from_body(body)]
        shells = [shell for body in bodies for lump in body.lumps() for shell in lump.shells()]
        face_count = sum(len(shell.faces()) for shell in shells)
    except Exception:  # ezdxf reads only a part of that format
        meshes = []
        face_count = 0
    faces = [face for mesh in meshes for face in mesh.faces_as_vertices()]
    yield _edges_of(faces)
    if not 0 < face_count <= len(faces):
        yield _dropped(entity)


def _stand_ins(entity: Any) -> Iterator[Shape]:
    """Yield the simple entities that stand for a multiline or for another program's object."""
    parts = list(getattr(entity, "__virtual_entities__", tuple)())
    for part in parts:
        yield from shapes_of(part)
    if not parts:
        yield _dropped(entity)
