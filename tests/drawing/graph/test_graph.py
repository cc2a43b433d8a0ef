import itertools
import math

import numpy as np
import pytest
import shapely

import vlcgui
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.graph.ordering import crossings, untangled
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.shapes import Area, Line, Marker
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.playback import Playback


@pytest.mark.parametrize("seed", range(5))
def test_a_shuffled_chain_is_drawn_without_a_crossing(seed):
    rng = np.random.default_rng(seed)
    chain = np.eye(11, 12, dtype=bool) | np.eye(11, 12, 1, dtype=bool)
    links = chain[rng.permutation(11)][:, rng.permutation(12)]
    assert crossings(links, np.arange(12), np.arange(11)) > 0
    assert crossings(links, *map(np.array, untangled(links))) == 0


@pytest.mark.parametrize("preset", ["paper-grid", "paper-circle", "dense-office"])
def test_no_nodes_touch_and_the_unscheduled_are_hollow(preset):
    scenario = vlcgui.load_scenario(preset)
    frame = Playback(scenario, BUILT_IN[:1], BUILT_IN[0]).frame(0)
    drawing = graph_drawing(scene_of(scenario, frame), LIGHT, 440, 280)
    nodes = {shape.key: shape for shape in drawing.shapes if isinstance(shape, Marker)}
    for one, other in itertools.combinations(nodes.values(), 2):
        assert math.dist(one.at, other.at) > one.radius + other.radius
    assert (drawing.width, drawing.height) == (440, 280)
    assert all(
        0 < x < drawing.width and 0 < y < drawing.height for x, y in (n.at for n in nodes.values())
    )
    hollow = [nodes["ues", name].fill == LIGHT.paper for name in scenario.ue_ids]
    assert hollow == (frame.record.received.rate_mbps == 0).tolist()


def test_no_weight_is_written_on_another_edge():
    scenario = vlcgui.load_scenario("paper-example")
    frame = Playback(scenario, BUILT_IN[:1], BUILT_IN[0]).frame(0)
    shapes = graph_drawing(scene_of(scenario, frame), LIGHT, 560, 280).shapes
    edges = [shapely.LineString(each[:2]) for each in shapes if isinstance(each, Line)]
    plates = [shapely.Polygon(each.rings[0]) for each in shapes if isinstance(each, Area)]
    crossed = [shapely.intersects(plate, edges).sum() for plate in plates if plate.area < 600]
    assert crossed == [1] * len(crossed)
    assert len(crossed) > len(edges) / 2
    assert all(each.note for each in shapes if isinstance(each, Line))
