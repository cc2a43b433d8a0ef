import pytest
import shapely

from tests.support.rooms import dense_room
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.room.clusters import CLUSTER
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.shapes import Area, Label, Line
from vlcgui.export.panel_exhibits import exhibits_of
from vlcgui.export.run_folder import first_frame
from vlcgui.schemes.registry import find_scheme

DENSE = dense_room(15, 312, room__wall_reflectance=0)


@pytest.mark.parametrize("scheme", ["greedy", "uc_ct", "nc_vt"])
@pytest.mark.slow
def test_every_step_draws_a_bounded_number_of_links_and_says_so(scheme):
    frame = first_frame(DENSE, find_scheme(scheme))
    count = frame.record.channel.links.sum()
    assert count > 6000
    for step in (None, *frame.record.story):
        scene = scene_of(DENSE, frame, step)
        for drawing in (room_drawing(scene, LIGHT, 40), graph_drawing(scene, LIGHT, 400, 300)):
            drawn = sum(isinstance(shape, Line) and bool(shape.ends) for shape in drawing.shapes)
            assert 312 <= drawn < 4000
            notes = [shape.text for shape in drawing.shapes if isinstance(shape, Label)]
            assert f"The strongest {drawn:,} of {count:,} links are drawn" in notes


def test_a_crowds_outline_holds_its_devices_and_its_table_has_every_link():
    frame = first_frame(DENSE, find_scheme("greedy"))
    scene, record = scene_of(DENSE, frame), frame.record
    shapes = room_drawing(scene, LIGHT, 40).shapes
    (outline,) = (s for s in shapes if isinstance(s, Area) and s.key and s.key[0] == CLUSTER)
    region = shapely.Polygon(outline.rings[0])
    assert all(shapely.contains_xy(region, *scene.points_m[key]) for key in scene.tags)
    graph = next(each for each in exhibits_of(scene, frame, None) if each.file_stem == "graph")
    chosen = [row[-1] for row in graph.table().rows]
    assert len(chosen) == record.channel.links.sum()
    assert sum(chosen) == record.channel.links[record.sent.cluster_of_ue >= 0].sum()
