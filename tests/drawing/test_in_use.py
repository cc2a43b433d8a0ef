"""The steps, the panels and the timeline tell the same of a room in use."""

import numpy as np
import pytest

from tests.support.rooms import room_in_use
from vlcgui.drawing.colours import CROSS_COLOUR, LIGHT, RADIO_COLOUR
from vlcgui.drawing.details import details_html
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.rate_bars import rates_drawing
from vlcgui.drawing.scene import scene_of
from vlcgui.drawing.shapes import Area, Label
from vlcgui.drawing.summary import device_report, narrative
from vlcgui.drawing.timeline.chart import blocks_of, slot_near, timeline_drawing
from vlcgui.drawing.timeline.strip import Strip
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.playback import Playback

SCENARIO = room_in_use()
SCHEMES = [find_scheme("ufr"), find_scheme("greedy")]
WALKER = ("ues", "U1")


@pytest.fixture(scope="module")
def playback():
    return Playback(SCENARIO, SCHEMES, *SCHEMES, keeps_history=True)


def captions(frame):
    return {step.title: step.caption for step in frame.record.story}


def texts(drawing):
    return {shape.text for shape in drawing.shapes if isinstance(shape, Label)}


def test_a_ue_in_a_gap_is_left_out_under_one_scheme_and_linked_under_the_other(playback):
    # Half way between the first two lamps, at 0.3 s, and after the trigger of 10 ms.
    frames = (playback.frame(index, narrate=True) for index in range(160, 175))
    frame = next(each for each in frames if each.beside.record.received.rate_mbps[0])
    told = captions(frame)
    assert "U1 is in the gap of a handover between cells" in told["Who takes part"]
    assert "No AP is in view" not in told["Links and components"]
    assert "gap of a handover" in details_html(scene_of(SCENARIO, frame), [WALKER])
    for each, is_linked in ((frame, False), (frame.beside, True)):
        assert any(0 in ues for _, ues in each.components) == is_linked
        graph = graph_drawing(scene_of(SCENARIO, each), LIGHT, 500, 300)
        assert ("Handover:" in texts(graph)) != is_linked


def test_a_ue_on_wifi_alone_is_served_in_every_panel(playback):
    frames = (playback.frame(index, narrate=True) for index in range(1150, 1170))
    frame = next(each for each in frames if each.record.received.rate_mbps[0])
    rate = f"{frame.record.received.rate_mbps[0]:.1f} Mbit/s"
    scene = scene_of(SCENARIO, frame)
    assert f"W1 sends U1 {rate}" in captions(frame)["WiFi"]
    assert "Served: 2 of 2" in captions(frame)["Rates and PF update"]
    assert "2 of 2 UEs served, 1 by light in 1 cluster and 1 by WiFi" in narrative(scene)[1]
    assert "Served by WiFi alone" in details_html(scene, [WALKER])
    assert f"{rate} by WiFi" in device_report(scene, WALKER)
    assert not scene.marker(WALKER, (0, 0), 8, LIGHT).is_dashed
    bars = rates_drawing(scene, LIGHT, 400, 200).shapes
    assert sum(isinstance(each, Area) and each.fill == RADIO_COLOUR for each in bars) == 1


def test_the_steps_tell_the_overheads_and_the_age_of_a_sounding():
    told = captions(Playback(SCENARIO, SCHEMES, SCHEMES[1]).frame(3, narrate=True))
    assert "the protocol and the soundings, 72%" in told["Overheads and queues"]
    assert "3 slots ago" in told["Links and components"]
    assert "U1 is idle, with nothing waiting" in told["Who takes part"]


def test_every_late_frame_is_drawn_and_a_click_finds_its_slot(playback):
    tracks = playback.frame(1200).history.tracks(0)
    drawing = timeline_drawing(tracks, 0, LIGHT, 1300, 240)
    assert (drawing.width, drawing.height) == pytest.approx((1300, 240))
    assert {"A1", "A3", "W1", "Queue", "Shadow", "U1 · Greedy"} <= texts(drawing)
    red = [s for s in drawing.shapes if isinstance(s, Area) and s.fill == CROSS_COLOUR]
    spans = [(ring[0][0], ring[1][0]) for ring in red[0].rings]
    block = blocks_of(tracks, 1300, 240)[0]
    late = np.flatnonzero(tracks[0].bins["late_frames"])
    for x in map(block.x_of, tracks[0].edges[late]):
        assert any(left <= x < right for left, right in spans)
    handover = slot_near(tracks[0], block, block.x_of(153))
    counts = [playback.frame(n).results["ufr"].ue_handovers[0] for n in (handover - 1, handover)]
    assert counts == [0, 1]


def test_one_slot_in_a_day_is_wider_than_a_pixel():
    strip = Strip(left=0, top=0, width=500, height=10, slot_count=43_200_000)
    (ring,) = strip.runs(np.array([0, 7, 8, 9]), np.array([False, True, False]))
    assert ring[1][0] - ring[0][0] > 1
