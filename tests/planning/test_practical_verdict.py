import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.cli import main
from vlcgui.scenario.editing.starting_points import DAYLIGHT, LINKS

pytestmark = pytest.mark.slow

SMALL = {"width_m": 4, "depth_m": 3, "wall_reflectance": 0.5}
INFRARED = LINKS[3].apply(
    room(
        [(1, 1.5), (3, 1.5)],
        [(2, 1.5)],
        room=SMALL,
        run__slots=10,
        requirements={"throughput_mbps": 30},
    )
)


def test_dead_spots_that_sunlight_makes_are_blamed_on_noise():
    dim = INFRARED.with_fields({"aps.0.power_w": 0.4, "aps.1.power_w": 0.4})
    dark, sunny = (vlcgui.check(each.apply(dim)) for each in DAYLIGHT[::2])
    assert dark.covered_share > 0.95 > sunny.covered_share
    assert "weak_signal" not in dark.dead_shares
    assert next(iter(sunny.dead_shares)) == "weak_signal"


def test_infrared_aps_are_placed_for_data_alone():
    found = vlcgui.plan(INFRARED.with_fields({"lighting.target_lx": 9000}))
    assert (found.verdict.data_passed, found.verdict.light_passed) == (True, False)
    assert len(found.scenario.aps) <= 4
    assert any("data alone" in note for note in found.notes)


def test_a_sweep_of_a_field_that_the_link_ignores_says_so(tmp_path, capsys):
    main(
        [
            "sweep",
            "paper-example",
            "--vary",
            "link.modulation_depth=0.2,0.4",
            "--out",
            str(tmp_path),
        ]
    )
    assert "changes nothing under the paper's link" in capsys.readouterr().out


def test_a_reach_that_rests_on_reflections_says_so():
    corridor = room([(1, 1)], room={"width_m": 6, "depth_m": 2, "wall_reflectance": 0.8})
    direct = vlcgui.check(corridor, "greedy")
    joint = vlcgui.check(corridor, "joint")
    (note,) = (each for each in joint.notes if "reflected light alone" in each)
    assert note.startswith(f"On {joint.reached_share - direct.reached_share:.0%} of the area")
    assert not any("reflected light alone" in each for each in direct.notes)
