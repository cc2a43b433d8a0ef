import pytest

import vlcgui
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.details import details_html
from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.room.top_view import room_drawing
from vlcgui.drawing.scene import scene_of
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.playback import Playback


@pytest.mark.parametrize("model", ["paper", "practical"])
@pytest.mark.parametrize("name", ["greedy", "mwm", "nc_vt", "joint"])
def test_every_step_shows_the_links_that_the_aps_go_by(name, model):
    late = {
        "link.csi_age_slots": 4,
        "run.slot_ms": 400,
        "mobility.speed_m_per_s": 1,
        "run.slots": 6,
    }
    scenario, scheme = (
        vlcgui.load_scenario("paper-example").with_fields(late | {"link.model": model}),
        find_scheme(name),
    )
    frame = Playback(scenario, [scheme], scheme).frame(5, narrate=True)
    assert (frame.record.csi.links != frame.record.channel.links).any()
    assert "4 slots ago" in frame.record.story[0].caption
    for step in (*frame.record.story, None):
        scene = scene_of(scenario, frame, step)
        assert all(frame.record.csi.links[ue, ap] for ap, ue in scene.links)
        assert (
            graph_drawing(scene, LIGHT, 600, 300).shapes
            and room_drawing(scene, LIGHT, 40, True, None).shapes
        )
    assert all(key[1] in details_html(scene, [key]) for key in scene.ue_keys)
