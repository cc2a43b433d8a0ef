"""The region that each cluster takes up in the room, and the fixed cells."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from vlcgui.drawing.colours import Theme, cluster_style
from vlcgui.drawing.room.furniture import rings_of
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Line, Shape
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.floor import outline_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.link import traits_of
from vlcgui.scenario.model import Scenario

CLUSTER = "cluster"  # in place of a kind of device, in the key of an outline
_MOST_PIECES = 80  # the time that their union takes grows far faster
_MOST_DEVICES_IN_A_HURRY = 150  # with more, playback draws hulls, which are quicker than unions
_HULL_TIGHTNESS = 0.25  # shapely's ratio for a concave hull, from 0 (tightest) to 1 (convex)

Piece = tuple[Point, ...]  # a device, with the APs that serve it


def cluster_regions(
    scene: Scene, theme: Theme, radius_px: float, px_per_m: float, is_over_a_map: bool
) -> Iterator[Shape]:
    """Yield a region around each cluster's devices.

    Over a map a region is only outlined, or the colour bar would lie.
    """
    margin_m = round(2.8 * radius_px / px_per_m, 3)
    is_plain = scene.is_hurried and len(scene.points_m) > _MOST_DEVICES_IN_A_HURRY
    for tag, pieces in _pieces_by_cluster(scene).items():
        colour, dashes = cluster_style(tag)
        if scene.frame and scene.frame.record.sent.has_own_precoder:
            # Its members need not see each other, so they make one piece.
            pieces = [tuple(point for piece in pieces for point in piece)]
        rings = _region(tuple(pieces), margin_m, is_plain)
        fill = None if is_over_a_map else colour
        casing = None if scene.is_hurried else theme.paper
        yield Area(
            rings,
            fill=fill,
            fill_alpha=0.16,
            edge=colour,
            width=2,
            dashes=dashes,
            casing=casing if is_over_a_map else None,
            key=(CLUSTER, str(tag)),
        )


def fixed_cells(scene: Scene, theme: Theme) -> Iterator[Shape]:
    """Yield the borders between the cells of a scheme that merges lamps into fixed cells."""
    if scene.frame and scene.frame.scheme.merges_cells:
        for start_m, end_m in _borders_of(scene.frame.scenario):
            yield Line(
                start_m, end_m, colour=theme.ink, width=1.6, dashes=(6, 3), casing=theme.paper
            )


def _pieces_by_cluster(scene: Scene) -> dict[int, list[Piece]]:
    """Return each cluster's pieces by its tag: a UE with its APs, or an AP alone."""
    tags = scene.tags or {}
    around: dict[Key, list[Point]] = {key: [scene.points_m[key]] for key in tags}
    linked = set()
    for ap, ue in sorted(scene.pairs):
        start = scene.ap_keys[ap]
        end = scene.ue_keys[ue]
        if tags.get(start, -1) == tags.get(end, -2):
            around[end].append(scene.points_m[start])
            linked.add(start)
    pieces: dict[int, list[Piece]] = defaultdict(list)
    for key, points_m in around.items():
        if key not in linked:
            pieces[tags[key]].append(tuple(points_m))
    return pieces


@functools.lru_cache(maxsize=256)
def _region(
    pieces: tuple[Piece, ...], margin_m: float, is_plain: bool
) -> tuple[tuple[Point, ...], ...]:
    """Return the rings of a smooth region that holds the pieces with a margin.

    It is the union of their convex hulls, grown too far and then shrunk (a morphological closing),
    so that it has no notches. Nor has it holes. Many pieces get one concave hull instead.
    """
    points_m = np.array([point for piece in pieces for point in piece])
    if len(pieces) > _MOST_PIECES or (is_plain and len(pieces) > 1):
        core = shapely.concave_hull(
            shapely.multipoints(np.unique(points_m, axis=0)), _HULL_TIGHTNESS
        )
        return rings_of(core.buffer(margin_m, quad_segs=4))
    owners = np.repeat(np.arange(len(pieces)), [len(piece) for piece in pieces])
    hulls = shapely.convex_hull(shapely.multipoints(points_m, indices=owners))
    if len(pieces) == 1:
        return rings_of(hulls[0].buffer(margin_m, quad_segs=4))
    grown = shapely.union_all(hulls).buffer(2.5 * margin_m, quad_segs=5)
    solid = shapely.multipolygons(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(grown)))
    )
    return rings_of(solid.buffer(-1.5 * margin_m, quad_segs=4).simplify(margin_m / 40))


@functools.lru_cache(maxsize=2)
def _borders_of(scenario: Scenario) -> list[tuple[Point, Point]]:
    """Return the borders between cells, as segments in metres.

    A cell is drawn as the floor that is nearest to its lamps: the union of their Voronoi tiles.
    """
    from vlcgui.network.site import Site

    floor = outline_of(scenario.room)
    lamps_m = [(ap.x_m, ap.y_m) for ap in scenario.aps]
    cell_at = dict(zip(lamps_m, Site(scenario).cell_of_ap.tolist(), strict=True))
    if traits_of(scenario.link).skips_dark_lamps:
        cell_at = {
            at: cell_at[at] for at, ap in zip(lamps_m, scenario.aps, strict=True) if ap.power_w
        }
    if len(set(cell_at.values())) < 2:
        return []
    tiles = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(list(cell_at)), extend_to=floor.buffer(1))
    )
    lamps, owned = shapely.STRtree(tiles).query(shapely.points(list(cell_at)), "within")
    cells = np.array(list(cell_at.values()))[lamps]
    # Rounded, or slivers would be left between the tiles of one cell.
    merged = (shapely.union_all(tiles[owned[cells == n]], grid_size=1e-6) for n in np.unique(cells))
    borders = shapely.line_merge(
        shapely.union_all([each.boundary for each in merged], grid_size=1e-6)
    ).simplify(1e-4)
    lines = shapely.get_parts(borders & floor.buffer(-1e-3))
    return [ends for line in lines for ends in itertools.pairwise(line.coords)]
