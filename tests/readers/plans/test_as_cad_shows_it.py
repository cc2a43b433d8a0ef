"""What CAD hides does not count, and what it shows counts or is named."""

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.render import forms
from ezdxf.xclip import XClip

from tests.support.plans import hall, ring, saved
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.lamps import lamps_in
from vlcgui.readers.plans.layer_names import Holds, held_by
from vlcgui.readers.plans.rooms.names import name_of
from vlcgui.readers.plans.rooms.plan import plan_of
from vlcgui.readers.plans.rooms.search import room_at
from vlcgui.readers.plans.units import unit_opinion
from vlcgui.readers.plans.wall_layers import likely_walls

WHOLE, PARTED = 60, 35  # the room's area without and with a wall at x = 7 m
WALL = {"layer": "A-WALL"}
FLOOR = shapely.box(0, 0, 12, 5)
SIX = [(x, y) for x in (1.5, 3.9, 6.3) for y in (1.3, 3.7)]


def area_and_notes(document, folder):
    sketch = read_dxf(saved(document, folder))
    plan = plan_of(sketch, likely_walls(sketch, 0.001), 0.001)
    return round(room_at(plan, np.array([3, 2])).room.outline.area, 2), " ".join(sketch.notes)


@pytest.mark.parametrize(
    ("state", "layers", "area"),
    [
        ("freeze", ["HIDDEN", "0", "A-WALL"], WHOLE),
        ("freeze", ["0", "hidden", "A-WALL"], WHOLE),
        ("freeze", ["A-WALL", "A-WALL", "HIDDEN"], WHOLE),
        ("freeze", ["A-WALL", "0", "0"], PARTED),
        ("off", ["HIDDEN", "0", "A-WALL"], PARTED),
        ("off", ["HIDDEN", "0", "0"], WHOLE),
        ("off", ["HIDDEN", "A-WALL", "0"], PARTED),
    ],
)
def test_a_frozen_layer_hides_a_block_and_one_that_is_off_its_heirs(tmp_path, state, layers, area):
    document, model = hall()
    getattr(document.layers.add("Hidden"), state)()
    ring(document.blocks.new("Inner"), 7000, 0, 7100, 5000, layers[2])
    document.blocks.new("Outer").add_blockref("Inner", (0, 0), {"layer": layers[1]})
    model.add_blockref("Outer", (0, 0), {"layer": layers[0]})
    assert area_and_notes(document, tmp_path) == (area, "")


@pytest.mark.parametrize(
    ("boundary", "change", "area"),
    [
        ([(-9, 3000), (999, 5000)], None, WHOLE),
        ([(-9, -9), (999, 2600)], None, PARTED),
        ([(-9, -9), (999, 2600)], "invert", WHOLE),
        ([(-9, 3000), (999, 5000)], "disable", PARTED),
    ],
)
def test_a_nested_block_is_clipped(tmp_path, boundary, change, area):
    document, model = hall()
    ring(document.blocks.new("Wing"), 0, 0, 50, 2500)
    scales = {"xscale": 2, "yscale": 2}
    clip = XClip(document.blocks.new("Outer").add_blockref("Wing", (6000, 0), scales))
    clip.set_block_clipping_path(boundary)
    if change == "invert":
        clip.invert_clipping_path([(-9000, -9000), (9000, 9000)], ignore_acad_compatibility=True)
    if change == "disable":
        clip.disable_clipping()
    model.add_blockref("Outer", (1000, 0))
    assert area_and_notes(document, tmp_path) == (area, "")


def wall_body():
    return forms.cube(center=False).scale(100, 5000, 3000).translate(7000, 0, 0)


def add_solid(model):
    acis.export_dxf(model.add_3dsolid(WALL), [acis.body_from_mesh(wall_body())])


def add_mpolygon(model):
    corners = shapely.box(7000, 0, 7100, 5000).exterior.coords
    model.add_mpolygon(dxfattribs=WALL).paths.add_polyline_path(corners)


def add_old_polyline(model):
    widths = {"default_start_width": 200, "default_end_width": 200}
    model.add_polyline2d([(7100, 0), (7100, 5000)], dxfattribs=WALL | widths)


@pytest.mark.parametrize(
    "add_wall",
    [
        lambda model: wall_body().render_mesh(model, dxfattribs=WALL),
        lambda model: wall_body().mesh_tessellation(3).render_polyface(model, dxfattribs=WALL),
        lambda model: wall_body().render_3dfaces(model, dxfattribs=WALL),
        lambda model: model.add_mline(
            [(7000, 0), (7000, 5000)], dxfattribs=WALL | {"scale_factor": 100}
        ),
        lambda model: model.add_lwpolyline(
            [(7100, 0, 200, 200), (7100, 900, 200, 200.001), (7100, 5000)], "xyse", dxfattribs=WALL
        ),
        add_solid,
        add_mpolygon,
        add_old_polyline,
    ],
)
def test_a_wall_counts_whatever_it_is_drawn_with(tmp_path, add_wall):
    document, model = hall()
    add_wall(model)
    assert area_and_notes(document, tmp_path) == (pytest.approx(PARTED, abs=0.02), "")


def test_what_cannot_be_read_is_named_unless_it_is_hidden(tmp_path):
    document, model = hall()
    document.layers.add("Old").freeze()
    add_solid(model)
    add_solid(model)
    model[-1].dxf.layer = "Old"
    model.add_wipeout([(0, 0), (900, 900)])
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace("\n3DSOLID\n", "\nAEC_WALL\n"))
    (note,) = read_dxf(path).notes
    assert "left out: 1 AEC_WALL on A-WALL and 1 WIPEOUT on 0." in note


@pytest.mark.parametrize(("written", "words"), [("7000,5", ""), ("7000.5mm", "damaged numbers")])
def test_a_decimal_comma_is_read_and_another_flaw_is_told(tmp_path, written, words):
    document, model = hall()
    model.add_line((7000.5, 0), (7000.25, 5000), WALL)
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace("7000.5", written))
    sketch = read_dxf(path)
    assert 7000.5 in sketch.layers["A-WALL"].segments
    assert words in " ".join(sketch.notes)
    assert bool(words) == bool(sketch.notes)


@pytest.mark.parametrize(
    ("holds", "names"),
    [
        (
            Holds.WALLS,
            "MUR_ETAGE1 A-WALL-DEMOUNTABLE Montagewand A-WALL-PATT ExtWalls Стены_1 外壁",
        ),
        (Holds.WALLS, "xref$0$A-WALL Ściany İç_Duvarlar Τοίχοι 벽체 Väggar Light_Wall Glaswand"),
        (Holds.MARKS, "S-COLS-GRID A-WALL-DEMO Wandachsen Wand_Bemaßung 轴线 A-WALL-IDEN"),
        (Holds.LAMPS, "E-LITE Wandleuchten Wall-Lights"),
        (Holds.UNKNOWN, "walls$0$Layer1 Mural Wallpaper Wanderweg Postal 0"),
    ],
)
def test_a_layers_name_is_read_in_whole_words(holds, names):
    assert {name: held_by(name) for name in names.split()} == dict.fromkeys(names.split(), holds)


@pytest.mark.parametrize("outer", ["A-WALL", "L1"])
def test_nameless_layers_are_told_by_their_looks(tmp_path, outer):
    document, model = hall(outer)
    ring(model, 7000, 0, 7100, 5000, "L2")
    model.add_line((4000, -1000), (4000, 6000), {"layer": "L3"})
    for x in (500, 2500, 4500):
        ring(model, x, 1000, x + 1600, 1800, "L4")
        ring(model, x, 4700, x + 1900, 5000, "L5")  # shelves along a wall
    for x in range(600, 12000, 600):
        model.add_line((x, 0), (x, 5000), {"layer": "L6"})  # tiles
    assert likely_walls(read_dxf(saved(document, tmp_path)), 0.001) == [outer, "L2"]


def test_a_sheets_double_border_is_no_wall(tmp_path):
    document, model = hall("L1")
    for margin in (3000, 3100):
        ring(model, -margin, -margin, 12000 + margin, 5000 + margin, "L2")
    assert likely_walls(read_dxf(saved(document, tmp_path)), 0.001) == ["L1"]


def test_single_lines_that_join_up_are_walls_and_axes_are_not(tmp_path):
    document = ezdxf.new()
    ring(document.modelspace(), 0, 0, 6, 4, "L1")
    document.modelspace().add_line((3, -1), (3, 5), {"layer": "L2"})
    document.modelspace().add_line((-1, 2), (7, 2), {"layer": "L2"})
    assert likely_walls(read_dxf(saved(document, tmp_path)), 1) == ["L1"]


def panels(document, style):
    """Draw the six lamps in that style."""
    model = document.modelspace()
    document.layers.add("Leaders").off()
    lit = {"layer": "E-LITE"}
    panel = document.blocks.new("Panel")
    ring(panel, -300, -300, 300, 300, "E-LITE" if style == "on 0" else "0")
    for x in (-150, 150):
        panel.add_circle((x, 0), 60, lit if style == "on 0" else {})
    panel.add_line((300, 300), (1500, 1000), {"layer": "Leaders"})
    if style == "grid":
        model.add_blockref("Panel", (1500, 1300), lit).grid((2, 3), (2400, 2400))
    pair = document.blocks.new("Pair")
    for y in (1300, 3700):
        if style == "circles":
            pair.add_circle((0, y), 100)
        else:
            pair.add_blockref("Panel", (0, y), {"layer": "Other"} if style == "pairs" else {})
    for x, y in np.multiply(SIX, 1000):
        if style in ("pairs", "circles") and y < 2000:
            model.add_blockref("Pair", (x, 0), lit)
        elif style == "on 0":
            model.add_blockref("Panel", (x, y), {"rotation": 30})
        elif style == "outlines":
            ring(model, x - 600, y - 100, x + 600, y + 100, "e-lite" if y < 2000 else "E-LITE")
        elif style == "exploded":
            ring(model, x - 300, y - 300, x + 300, y + 300, "E-LITE").explode()
    ring(model, 500, 500, 7500, 4500, "E-LITE")  # the group's frame


@pytest.mark.parametrize("style", ["grid", "pairs", "circles", "on 0", "outlines", "exploded"])
def test_each_lamp_is_one_lamp_at_its_middle(tmp_path, style):
    document, _ = hall()
    document.layers.add("E-LITE")
    panels(document, style)
    boxes = lamps_in(read_dxf(saved(document, tmp_path)), ["E-LITE"], 0.001, FLOOR)
    found_m = shapely.get_coordinates(shapely.centroid(boxes))
    assert sorted(map(tuple, found_m.round(3).tolist())) == SIX


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        ([("{\\fArial;Büro} 2.04\\P24,5 m²", 200, "0"), ("h = 2,80", 300, "0")], "Büro 2.04"),
        ([("Carpet", 300, "0"), ("Library", 200, "A-AREA-IDEN")], "Library"),
        ([("4200", 300, "0"), ("Desk", 300, "A-FURN"), ("1.04", 100, "Rooms")], "1.04"),
        ([("Type B", 300, "0")] * 3 + [("会议室", 100, "0")], "会议室"),
        ([("12'-6\" x 10'", 300, "0"), ("Storage", 300, "Frozen")], ""),
    ],
)
def test_a_room_is_named_by_its_likeliest_text(tmp_path, texts, name):
    document, model = hall()
    document.layers.add("Frozen").freeze()
    model.add_text("Street", height=900, dxfattribs={"insert": (5000, 7000)})
    for text, height, layer in texts:
        model.add_mtext(text, {"insert": (5000, 2000), "char_height": height, "layer": layer})
    assert name_of(FLOOR, read_dxf(saved(document, tmp_path)), 0.001) == name


def test_a_room_stamps_attribute_names_the_room(tmp_path):
    document, model = hall()
    document.blocks.new("Stamp")
    model.add_blockref("Stamp", (5000, 2000)).add_attrib("NAME", "Lab", (5000, 2000))
    assert name_of(FLOOR, read_dxf(saved(document, tmp_path)), 0.001) == "Lab"


@pytest.mark.parametrize(
    ("size", "says", "desks", "doubt", "proposed"),
    [
        ((600, 400), 1, 1, "desks 4.1 m long", "cm"),
        ((600, 400), 5, 1, "", "cm"),
        ((600, 400), 6, 0, "rooms 600 m across", "in"),
        ((6000, 4000), 5, 4, "", "cm"),
        ((60, 40), 6, 0, "", "m"),
    ],
)
def test_desks_and_the_rooms_size_speak_on_the_unit(tmp_path, size, says, desks, doubt, proposed):
    document = ezdxf.new(units=says)
    ring(document.modelspace(), 0, 0, *size)
    for n in range(desks):
        ring(document.modelspace(), 100 + 200 * n, 100, 260 + 200 * n, 180, "A-FURN")
    opinion = unit_opinion(read_dxf(saved(document, tmp_path)))
    assert doubt in opinion.doubt
    assert (bool(opinion.doubt), opinion.proposed) == (bool(doubt), proposed)
