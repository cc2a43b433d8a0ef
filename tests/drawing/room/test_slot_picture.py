import numpy as np
import pytest
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_rgb

import vlcgui
from vlcgui.drawing.colours import LIGHT, MAP_COLOURS
from vlcgui.drawing.room.clusters import CLUSTER, fixed_cells
from vlcgui.drawing.room.service import rate_discs
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.shapes import Area, Line
from vlcgui.export.run_folder import first_frame
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.maps.layers import SINR
from vlcgui.simulation.maps.maker import MapMaker


def slot_of(preset, scheme):
    frame = first_frame(scenario := vlcgui.load_scenario(preset), find_scheme(scheme))
    return scene_of(scenario, frame), MapMaker(is_fine=False).make(
        scenario, SINR, frame.record.sent
    )


def test_a_served_ues_disc_can_be_read_off_the_colour_bar():
    scene, floor = slot_of("paper-grid", "greedy")
    sinr = dict(zip(scene.ue_keys, scene.frame.record.received.sinr, strict=True))
    discs = {each.key: each.disc for each in rate_discs(scene, LIGHT, 8, floor)}
    assert discs.keys() == {key for key in sinr if sinr[key]}
    for key, disc in discs.items():
        share = np.interp(10 * np.log10(sinr[key]), floor.limits, (0, 1))
        assert to_rgb(disc.fill) == pytest.approx(colormaps[MAP_COLOURS](share)[:3], abs=0.04)
    radii = [discs[key].radius for key in sorted(discs, key=sinr.get)]
    assert radii == sorted(radii) != sorted(radii, reverse=True)


def test_a_cluster_is_one_region_that_tints_no_map_and_links_follow_their_weights():
    scene, floor = slot_of("dense-office", "greedy")
    shapes = room_drawing(scene, LIGHT, 30, floor_map=floor).shapes
    for region in (s for s in shapes if isinstance(s, Area) and s.key and s.key[0] == CLUSTER):
        members = [
            scene.points_m[key] for key, tag in scene.tags.items() if str(tag) == region.key[1]
        ]
        assert (len(region.rings), region.fill) == (1, None)
        assert shapely.contains_xy(shapely.Polygon(region.rings[0]), members).all()
    precoder = abs(scene.frame.record.sent.precoder)
    links = [s for s in shapes if isinstance(s, Line) and s.ends and s.alpha]
    weights = [
        precoder[scene.ap_keys.index(s.ends[0]), scene.ue_keys.index(s.ends[1])] for s in links
    ]
    assert np.corrcoef(weights, [s.width * s.alpha for s in links])[0, 1] > 0.9


def test_the_fixed_cells_of_the_papers_grid_are_its_quarters():
    borders = list(fixed_cells(slot_of("paper-grid", "nc_vt")[0], LIGHT))
    assert all(7.5 in each.start and 7.5 in each.end for each in borders)
    assert sum(np.hypot(*np.subtract(each.start, each.end)) for each in borders) == pytest.approx(
        30, abs=0.01
    )
    assert not list(fixed_cells(slot_of("paper-grid", "greedy")[0], LIGHT))
