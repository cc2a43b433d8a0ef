"""Architects' drawings for the tests."""

import cmath
import itertools
import math

import ezdxf
import shapely

import vlcgui
from vlcgui.cli import main

CODES = {"": 0, "in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
ORIGIN_M = (120, -45)
# In metres from that origin: a room of 8 × 6 with a pillar, and one of 4 × 6 beside it.
LAMPS_M = [(2, 1.5), (6, 1.5), (2, 4.5), (6, 4.5)]


def office(unit_m=0.001, says="mm", angle_deg=0, window_m=1.8):
    """Double walls, with a door, a double door and a window; and what else a drawing holds."""
    document = ezdxf.new(units=CODES[says])
    block = document.blocks.new("Floor")
    openings = [(7.9, 1, 8.3, 1.9), (3, -0.4, 4.45, 0.1), (1, 5.9, 1 + window_m, 6.4)]
    rooms = [(0, 0, 8, 6), (8.15, 0, 12.15, 6)]
    walls = shapely.box(-0.3, -0.3, 12.45, 6.3) - shapely.union_all(
        [shapely.box(*each) for each in rooms + openings]
    )
    for ring in shapely.get_rings(shapely.get_parts(walls)):
        block.add_lwpolyline(ring.coords[:-1], close=True, dxfattribs={"layer": "A-WALL"})
    block.add_circle((4, 3), 0.25, {"layer": "A-COLS"})
    block.add_line((1, 6.15), (1 + window_m, 6.15), {"layer": "A-GLAZ"})
    for centre, radius, start in (((8, 1), 0.9, 90), ((3, 0), 0.72, 0), ((4.45, 0), 0.72, 90)):
        block.add_arc(centre, radius, start, start + 90, dxfattribs={"layer": "A-DOOR"})
    block.add_spline([(9, 1), (10, 3), (11, 2), (11, 5)], dxfattribs={"layer": "A-FURN"})
    block.add_line((-1, 2), (13, 2), {"layer": "A-WALL-DIMS"})
    lamp = document.blocks.new("Downlight")
    for radius in (0.1, 0.05):
        lamp.add_circle((0, 0), radius)
    for at in (*LAMPS_M, (10, 3)):
        block.add_blockref("Downlight", at, {"layer": "E-LITE"})
    scales = dict.fromkeys(("xscale", "yscale", "zscale"), 1 / unit_m)
    at = [each / unit_m for each in ORIGIN_M]
    document.modelspace().add_blockref("Floor", at, scales | {"rotation": angle_deg})
    document.modelspace().add_line((2000 / unit_m, 0), (2001 / unit_m, 0))
    return document


def ring(layout, x0, y0, x1, y1, layer="A-WALL"):
    corners = shapely.box(x0, y0, x1, y1).exterior.coords[:-1]
    return layout.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def hall(layer="A-WALL"):
    """A room of 12 × 5 m in millimetres, and its model space."""
    document = ezdxf.new(units=CODES["mm"])
    ring(document.modelspace(), 0, 0, 12000, 5000, layer)
    ring(document.modelspace(), -200, -200, 12200, 5200, layer)
    return document, document.modelspace()


def with_a_double_door(origin_m):
    """That room, with a wall at x = 7 m that has a double door from y = 1.5 to 3.1 m."""
    document, model = hall()
    ring(model, 7000, 0, 7100, 1500)
    ring(model, 7000, 3100, 7100, 5000)
    for y, start_deg in ((1500, 90), (3100, 180)):
        model.add_arc((7000, y), 800, start_deg, start_deg + 90, dxfattribs={"layer": "A-DOOR"})
    model.add_text("Seminar", height=200, dxfattribs={"insert": (2000, 2000)})
    for entity in model:
        entity.translate(1000 * origin_m[0], 1000 * origin_m[1], 0)
    return document


def saved(document, folder, **options):
    document.saveas(folder / "plan.dxf", **options)
    return folder / "plan.dxf"


def classroom(style, rows=6, columns=8, angle_deg=0, chairs=0, pitch_m=(1.8, 1.7)):
    """Desks of 1.2 × 0.6 m, drawn as a "block", a "polyline" or "lines". People look along +y.

    Returns the document, in millimetres, and the desks' middles in metres. Every other block is
    mirrored. A cupboard and a line of the building's grid are drawn too.
    """
    document = ezdxf.new(units=CODES["mm"])
    floor = document.blocks.new("Floor")
    width_m, depth_m = columns * pitch_m[0] + 2, rows * pitch_m[1] + 2
    walls = shapely.box(0, 0, width_m, depth_m).exterior.coords
    floor.add_lwpolyline(walls, dxfattribs={"layer": "A-WALL"})
    floor.add_lwpolyline(shapely.box(0.1, 0.1, 1.1, 0.6).exterior.coords)
    floor.add_line((2, -1), (2, depth_m + 1))

    def draw_desk(layout, x_m, y_m):
        corners = list(shapely.box(x_m - 0.6, y_m - 0.3, x_m + 0.6, y_m + 0.3).exterior.coords)
        if style == "lines":
            for start, end in itertools.pairwise(corners):
                layout.add_line(start, end)
        else:
            layout.add_lwpolyline(corners[:-1], close=True)
        screen = shapely.box(x_m + 0.1, y_m + 0.1, x_m + 0.5, y_m + 0.2)
        layout.add_lwpolyline(screen.exterior.coords)
        for n in range(chairs):  # pushed in a little, with a back
            left_m = x_m - 0.6 + 1.2 * (n + 0.5) / chairs - 0.2
            for low_m, high_m in ((-0.65, -0.25), (-0.72, -0.67)):
                part = shapely.box(left_m, y_m + low_m, left_m + 0.4, y_m + high_m)
                layout.add_lwpolyline(part.exterior.coords)

    draw_desk(document.blocks.new("Desk"), 0, 0)
    middles_m = [
        complex(1 + (column + 0.5) * pitch_m[0], 1 + (row + 0.5) * pitch_m[1])
        for row in range(rows)
        for column in range(columns)
    ]
    for n, at_m in enumerate(middles_m):
        if style == "block":
            floor.add_blockref("Desk", (at_m.real, at_m.imag), {"xscale": (-1) ** n})
        else:
            draw_desk(floor, at_m.real, at_m.imag)
    scales = dict.fromkeys(("xscale", "yscale", "zscale"), 1000)
    document.modelspace().add_blockref("Floor", (0, 0), scales | {"rotation": angle_deg})
    return document, [at_m * cmath.rect(1, math.radians(angle_deg)) for at_m in middles_m]


def imported(document, folder):
    arguments = [str(saved(document, folder)), "--units", "mm", "--layer", "A-WALL"]
    assert main(["import", *arguments, "--out", str(folder / "plan.json")]) == 0
    return vlcgui.load_scenario(folder / "plan.json")
