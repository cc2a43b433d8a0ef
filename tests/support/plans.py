"""Architects' drawings for the tests."""

import ezdxf
import shapely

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


def saved(document, folder, **options):
    document.saveas(folder / "plan.dxf", **options)
    return folder / "plan.dxf"
