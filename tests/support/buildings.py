"""Random floors of a building, drawn in the many ways in which architects draw them."""

import itertools
import random
from typing import NamedTuple

import ezdxf
import shapely
from shapely import affinity

from tests.support.plans import CODES
from vlcgui.readers.lengths import METRES_IN

WALL_STYLES = ["outline", "pieces", "faces", "wide", "hatch"]
FRONTS = ["solid", "bare", "glazed", "unnamed", "glass", "posts", "columns", "sill"]
DOORS = ["single", "double", "bare double", "corner double", "on the walls"]
# The layers of walls, axes, doors, glass and furniture. No reader knows the last names.
NAMES = [
    ("A-WALL", "S-GRID", "A-DOOR", "A-GLAZ", "A-FURN"),
    ("Außenwände", "Achsen", "Türen", "Fenster", "Möbel"),
    ("Seinad", "Teljed", "Uksed", "Aknad", "Sisustus"),
]
OUTER_M, INNER_M, DEPTH_M, CORRIDOR_M = 0.3, 0.12, 6, 2.2


class Floor(NamedTuple):
    document: object
    unit: str
    rooms: list  # each is its outline in metres, and words on how it is drawn


class _Drafter:
    def __init__(self, chance):
        self.document = ezdxf.new()
        self.block = self.document.blocks.new("Floor")
        self.walls, self.axes, self.doors, self.glass, self.furniture = chance.choice(NAMES)
        self.style = chance.choice(WALL_STYLES)
        self.chance = chance

    def shape(self, shape, layer):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            self.block.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs={"layer": layer})

    def line(self, start, end, layer):
        self.block.add_line(start, end, {"layer": layer})

    def front(self, kind, left, right):
        """Draw what is in a room's outer wall, along y = 0, and return the openings."""
        width = right - left
        if kind == "solid":
            return []
        if kind in ("glass", "posts"):
            panes = round(width / 1.5) + 1
            for n in range(1, panes) if kind == "posts" else ():
                x = left + n * width / panes
                self.shape(shapely.box(x - 0.03, -0.15, x + 0.03, 0), self.walls)
            for y in (-0.02, -0.05) if kind == "glass" else ():
                self.line((left, y), (right, y), "A-GLAZ-CURT")
            return [shapely.box(left, -1, right, 0.01)]
        if kind == "columns":
            for x in (left + 0.2, right - 0.2):
                self.shape(shapely.box(x - 0.2, -0.3, x + 0.2, 0.1), "A-COLS")
            self.line((left + 0.4, 0.02), (right - 0.4, 0.02), "0")
            return []
        gap = self.chance.uniform(1.6, min(4.2, width - 1))
        start = left + self.chance.uniform(0.5, width - gap - 0.5)
        layer = {"glazed": self.glass, "unnamed": "0", "sill": self.walls}.get(kind)
        for y in (0, -0.1, -0.15) if layer else ():
            self.line((start, y), (start + gap, y), layer)
        return [shapely.box(start, -1, start + gap, 0.01)]

    def door(self, kind, left):
        """Draw a room's door to the corridor, and return the opening."""
        leaf = 0.85
        start = left + (0 if kind == "corner double" else 0.6)
        hinges = [(start, 270), (start + 2 * leaf, 180)][: 2 if "double" in kind else 1]
        layer = self.walls if kind == "on the walls" else self.doors
        for x, angle in () if kind == "bare double" else hinges:
            self.block.add_arc((x, DEPTH_M), leaf, angle, angle + 90, dxfattribs={"layer": layer})
            self.line((x, DEPTH_M), (x, DEPTH_M - leaf), layer)
        return shapely.box(start, DEPTH_M - 0.01, start + leaf * len(hinges), DEPTH_M + 1)

    def wall_pieces(self, pieces):
        attributes = {"layer": self.walls}
        whole = shapely.union_all(pieces)
        for piece in pieces if self.style in ("pieces", "wide") else ():
            x0, y0, x1, y1 = piece.bounds
            if self.style == "pieces":
                self.shape(piece, self.walls)
            else:
                ends = [(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2)]
                self.block.add_lwpolyline(ends, dxfattribs=attributes | {"const_width": y1 - y0})
        if self.style == "outline":
            self.shape(whole.simplify(0), self.walls)
        for ring in shapely.get_rings(shapely.get_parts(whole.simplify(0))):
            if self.style == "hatch":
                self.block.add_hatch(dxfattribs=attributes).paths.add_polyline_path(ring.coords)
            for start, end in itertools.pairwise(ring.coords) if self.style == "faces" else ():
                self.line(start, end, self.walls)


def random_floor(seed, room_count=4):
    """Rooms in a row along a corridor, with a front, a door and desks each."""
    chance = random.Random(seed)
    drafter = _Drafter(chance)
    rooms, openings, partitions = [], [], []
    left = 0
    for _ in range(room_count):
        right = left + round(chance.uniform(3.2, 8), 1)
        front, door = chance.choice(FRONTS), chance.choice(DOORS)
        openings += [*drafter.front(front, left, right), drafter.door(door, left)]
        for x, y in itertools.product((left + 1, right - 2), (1.5, 3)):
            drafter.shape(shapely.box(x, y, x + 1.4, y + 0.7), drafter.furniture)
        drafter.line((left + 2.2, -2), (left + 2.2, 11), drafter.axes)
        words = f"{drafter.walls}, {drafter.style}, {front}, {door}"
        rooms.append((shapely.box(left, 0, right, DEPTH_M), words))
        partitions.append(shapely.box(right, -OUTER_M, right + INNER_M, DEPTH_M))
        left = right + INNER_M
    top = DEPTH_M + INNER_M + CORRIDOR_M
    along = [(-OUTER_M, 0), (DEPTH_M, DEPTH_M + INNER_M), (top, top + OUTER_M)]
    walls = [shapely.box(0, low, right, high) - shapely.union_all(openings) for low, high in along]
    ends = [shapely.box(x, -OUTER_M, x + OUTER_M, top + OUTER_M) for x in (-OUTER_M, right)]
    drafter.wall_pieces([*shapely.get_parts(walls), *partitions[:-1], *ends])

    unit, angle_deg = chance.choice(list(METRES_IN)), chance.choice([0, 0, 90, 27, 203.5])
    drafter.document.units = CODES[unit]
    scales = dict.fromkeys(("xscale", "yscale", "zscale"), 1 / METRES_IN[unit])
    drafter.document.modelspace().add_blockref("Floor", (0, 0), scales | {"rotation": angle_deg})
    turned = [(affinity.rotate(room, angle_deg, (0, 0)), words) for room, words in rooms]
    return Floor(drafter.document, unit, turned)
