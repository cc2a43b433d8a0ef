import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui._arrays import NONE
from vlcgui.optics.poses import holders_m
from vlcgui.simulation.mobility.walk import Walk

SEATS = [{"x_m": 2 + n, "y_m": 3, "azimuth_deg": 90 * n} for n in range(4)]
ZONE = {"outline_m": [(8, 8), (10, 8), (10, 10), (8, 10)]}
DESK = {"x_m": 2, "y_m": 3, "height_m": 0.75}


def test_each_snapshot_deals_different_seats_evenly():
    walk = Walk(room(random_ues=2, seats=SEATS), np.arange(3000))
    pairs, counts = np.unique(walk.seat_of_ue, axis=0, return_counts=True)
    assert pairs.tolist() == [[a, b] for a in range(4) for b in range(4) if a != b]
    assert counts == pytest.approx(250, abs=55)
    np.testing.assert_array_equal(walk.start_m[..., 0], 2 + walk.seat_of_ue)
    alone = Walk(room(random_ues=2, seats=SEATS), 7)
    np.testing.assert_array_equal(alone.seat_of_ue, walk.seat_of_ue[7])


@pytest.mark.parametrize("obstacles", [[], [DESK]])
def test_the_seated_stay_and_the_others_walk_as_without_seats(obstacles):
    bare = room(random_ues=6, zones=[ZONE], obstacles=obstacles)
    bare = bare.with_fields({"ues": [{"x_m": 1, "y_m": 1}], "mobility.speed_m_per_s": 1})
    walk = Walk(bare.with_fields({"seats": SEATS}), np.arange(2))
    slots = np.array([0, 900, 9000])
    paths_m = walk.positions_m(slots)
    assert not walk.is_still
    assert (paths_m[:, :, 1:5] == walk.start_m[:, 1:5]).all()
    on_foot = [0, 5, 6]
    assert (walk.seat_of_ue[:, on_foot] == NONE).all()
    unseated_m = Walk(bare, np.arange(2)).positions_m(slots)
    np.testing.assert_array_equal(paths_m[:, :, on_foot], unseated_m[:, :, on_foot])


def test_the_holder_sits_behind_the_device_which_leans_back():
    held = {"receiver.orientation": "sitting", "mobility.speed_m_per_s": 1}
    walk = Walk(room(random_ues=1, seats=SEATS[1:2]).with_fields(held), 0)
    poses = walk.poses(walk.start_m)
    assert walk.is_still
    assert holders_m(poses)[0] == pytest.approx([3, 2.64])
    assert poses["axis"][0, 0] == pytest.approx(0)
    assert poses["axis"][0, 1] < -0.2


def test_deleting_a_ue_gives_its_seat_to_one_who_stood():
    before = Walk(room(random_ues=5, seats=SEATS), 2).seat_of_ue
    after = Walk(room(random_ues=4, skipped_random_ues=[2], seats=SEATS), 2).seat_of_ue
    assert after.tolist() == before[[0, 2, 3, 1]].tolist()


@pytest.mark.parametrize("count", [0, 2, 4, 5])
def test_a_probe_takes_no_seat_and_displaces_nobody(count):
    own = Walk(room(random_ues=count, seats=SEATS), np.arange(5))
    probed = Walk(room(random_ues=count + 1, seats=SEATS), np.arange(5), has_probe=True)
    np.testing.assert_array_equal(probed.start_m[:, :-1], own.start_m)
    assert (probed.seat_of_ue[:, -1] == NONE).all()


def test_seats_are_saved_only_when_there_are_some(tmp_path):
    scenario = room(seats=SEATS, obstacles=[DESK])
    vlcgui.save_scenario(scenario, tmp_path / "a.json")
    assert vlcgui.load_scenario(tmp_path / "a.json") == scenario
    assert scenario.to_dict()["seats"][0] == {"id": "S1", **SEATS[0]}
    assert "seats" not in room().to_dict()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"seats.0.x_m": 16}, r"seats\[0\].x_m \(S1\): must be inside the room"),
        ({"room.outline_m": [(3, 0), (15, 0), (15, 15), (3, 15)]}, r"\(S1\): must be inside"),
        ({"obstacles": [DESK | {"height_m": 0.85}]}, r"\(S1\): is in O1, which reaches"),
        ({"seats.1.id": "S1"}, "must be unique"),
    ],
)
def test_a_broken_seat_is_named(fields, message):
    with pytest.raises(vlcgui.ScenarioError, match=message):
        room(seats=SEATS).with_fields(fields)
