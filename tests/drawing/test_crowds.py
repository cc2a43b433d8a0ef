"""A crowd's picture says once what is the same for all."""

import re

import numpy as np

import vlcgui
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.shapes import Label
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.maps.own_rates import own_rate_map
from vlcgui.simulation.playback import Playback

GREEDY = find_scheme("greedy")


def first_frame(name):
    return Playback(vlcgui.load_scenario(name), [GREEDY], GREEDY).frame(0, True)


def texts_in(drawing):
    return [each.text for each in drawing.shapes if isinstance(each, Label)]


def test_a_large_cluster_has_one_label_and_those_who_differ_their_own():
    frame = first_frame("dense-office")
    first, *others = texts_in(room_drawing(scene_of(frame.scenario, frame), LIGHT, 30))
    count, usual_mbps = map(int, re.fullmatch(r"(\d+) UEs: (\d+) each", first).groups())
    rates_mbps = frame.record.received.rate_mbps
    is_alike = np.isclose(rates_mbps, usual_mbps, rtol=0.045)
    assert count == is_alike.sum() > 20
    assert sorted(others) == sorted(f"{each:.0f}" for each in rates_mbps[~is_alike] if each)


def test_the_papers_grid_names_its_devices_as_its_graph_does():
    frame = first_frame("paper-grid")
    words = " ".join(texts_in(room_drawing(scene_of(frame.scenario, frame), LIGHT, 32)))
    assert len(set(re.findall(r"[AR]\d+", words))) >= 36  # of 41; some find no free side


def test_the_map_of_own_rates_has_each_ues_rate_where_it_stands():
    frame = first_frame("paper-example")
    floor_map = own_rate_map(frame.scenario, frame.record)
    under_them = [floor_map.value_near(at_m) for at_m in frame.record.channel.ue_position_m]
    assert np.nan_to_num(under_them).tolist() == frame.record.received.rate_mbps.tolist()


def test_every_weight_that_decides_a_step_is_written_however_small_the_graph():
    frame = first_frame("paper-example")
    step = frame.record.story[2]
    texts = texts_in(graph_drawing(scene_of(frame.scenario, frame, step), LIGHT, 370, 190))
    assert {f"{frame.record.priority[ue, ap]:.2g}" for ap, ue in step.new_pairs} <= set(texts)
