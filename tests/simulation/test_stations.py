"""The channel of people who rest, walk, turn and tremble, against the exact one of each slot."""

import gc
import tracemalloc

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui._files import resource_path
from vlcgui.network.channel import build_channel
from vlcgui.network.site import Site
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.stations import tables
from vlcgui.optics.stations.all_tilts import GainsByTilt
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.mobility.walk import Walk

MEETING_ROOM = vlcgui.load_scenario(resource_path("examples") / "meeting-room.json")
(PENDANT,) = MEETING_ROOM.to_dict()["luminaires"]
STUDY = room(
    [{"x_m": x_m, "y_m": 1.5, "z_m": 2.7, "photometry": PENDANT["name"]} for x_m in (1, 3)],
    [
        {"x_m": 2.2, "y_m": 1.1},
        {"x_m": 0.2, "y_m": 2.8, "path": [[0.1, 0.3, 2.8], [0.2, 0.3, 2.7], [0.5, 0.6, 2.5]]},
        {"x_m": 3, "y_m": 0.5, "tilt_deg": 120, "path": [[0.4, 3.3, 0.5]]},
    ],
    luminaires=[PENDANT],
    room={
        "width_m": 4,
        "depth_m": 3,
        "wall_reflectance": 0.6,
        "floor_reflectance": 0.2,
        "ceiling_reflectance": 0.7,
        "bounces": 2,
    },
    obstacles=[
        {"x_m": 2, "y_m": 1, "width_m": 1.2, "depth_m": 0.6, "height_m": 0.75, "reflectance": 0.5},
        {"x_m": 3.6, "y_m": 2.7, "width_m": 0.6, "depth_m": 0.4, "reflectance": 0.3},
    ],
    receiver={"orientation": "walking", "tilt_coherence_ms": 134, "body": "holder"},
    link__model="practical",
    run={"slot_ms": 2, "slots": 300},
)
ROAMING = {
    "ues": [],
    "random_ues": 2,
    "mobility": {"model": "waypoint", "speed_m_per_s": 1, "pause_s": 1},
}


def found_and_exact(scenario, slots):
    site = Site(scenario)
    walk = Walk(scenario, 0)
    poses = walk.poses(walk.positions_m(slots), slots)
    channel_at = environment_of(site, [0]).channel_at
    found = [channel_at(slot)[0] for slot in slots.tolist()]
    return found, build_channel(scenario, site.optics, poses, site.are_held)


@pytest.fixture
def computed(monkeypatch):
    """Collects the stations whose tables are computed."""
    stations = []
    compute = tables.Stations._computed_tables

    def collecting(self, some):
        stations.extend(some)
        return compute(self, some)

    monkeypatch.setattr(tables.Stations, "_computed_tables", collecting)
    return stations


@pytest.mark.parametrize(("coherence_ms", "share"), [(134, 0.03), (None, 0.01)])
def test_the_light_follows_walks_turns_and_trembles(coherence_ms, share, computed):
    scenario = STUDY.with_fields({"receiver.tilt_coherence_ms": coherence_ms})
    found, exact = found_and_exact(scenario, np.arange(0, 300, 2))
    gain = np.array([each.reflected_gain for each in found])
    assert gain == pytest.approx(exact.reflected_gain, rel=share)
    assert np.ptp(gain[:, 1, 0]) > 0.3 * gain[:, 1, 0].max()
    amplitudes_a = np.array([each.subbands.reflected_a for each in found])
    assert (abs(amplitudes_a - exact.subbands.reflected_a).max(-1) < 0.05 * exact.reflected_a).all()
    assert np.array_equal([each.los_gain for each in found], exact.los_gain)
    assert len(computed) < 0.1 * 3 * 300


@pytest.mark.parametrize("half_fov_deg", [45, 90])
@pytest.mark.parametrize("height_m", [0.85, 1.8])
def test_one_look_round_gives_the_gains_of_all_tilts(half_fov_deg, height_m):
    optics = Site(STUDY.with_fields({"receiver.half_fov_deg": half_fov_deg})).optics
    for x_m, y_m, azimuth in [(2.2, 1.1, 1), (0.1, 1.5, 4), (3.2, 2.6, 5)]:
        tilts = np.linspace(0, np.pi / 2, 64)
        poses = poses_at(np.tile([x_m, y_m], (64, 1)), height_m, tilts, azimuth)
        exact = reflected_gain(optics, poses, True)
        found = GainsByTilt(optics, True).at(poses[0])
        assert found == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize("coherence_ms", [134, None])
def test_the_edge_of_a_shadow_in_reflected_light_stays_sharp(coherence_ms):
    """The UE brushes past the end of a black screen, and the lit wall comes into view at once."""
    screen = {"x_m": 1, "y_m": 1.5, "width_m": 2, "depth_m": 0.002, "height_m": 3}
    scenario = STUDY.with_fields(
        {
            "aps": [{"x_m": 2, "y_m": 2.4}],
            "obstacles": [screen],
            "ues": [{"x_m": 1.93, "y_m": 1.495, "azimuth_deg": 90, "path": [[0.14, 2.07, 1.495]]}],
            "receiver.tilt_coherence_ms": coherence_ms,
            "receiver.body": "none",
            "link.model": "paper",
        }
    )
    found, exact = found_and_exact(scenario, np.arange(70))
    exact_gain = exact.reflected_gain.ravel()
    assert exact_gain[40] > 3 * exact_gain[30]
    assert np.ravel([each.reflected_gain for each in found]) == pytest.approx(exact_gain, rel=0.03)


@pytest.mark.parametrize(
    "cause", [{"receiver.half_fov_deg": 15}, {"room.bounces": 1}, {}], ids=["view", "once", "check"]
)
def test_where_patches_are_too_coarse_only_exact_gains_are_used(cause, computed, monkeypatch):
    gather = GainsByTilt.at
    error = 1.02 if cause else 1.05  # the check would notice only the greater
    monkeypatch.setattr(GainsByTilt, "at", lambda *given: error * gather(*given))
    walker = {"x_m": 1, "y_m": 2, "path": [[1, 2, 2]]}
    ues = [{"x_m": 2.2, "y_m": 1.1}, walker]
    scenario = STUDY.with_fields({"run.slots": 256, "ues": ues, "link.model": "paper"} | cause)
    found, exact = found_and_exact(scenario, np.arange(256))
    gain = np.array([each.reflected_gain for each in found])
    assert np.array_equal(gain[:, 1], exact.reflected_gain[:, 1])
    floor = 1e-5 * vlcgui.channel(scenario, [(1, 1.5)]).los.max()  # the model's
    assert gain[:, 0] == pytest.approx(exact.reflected_gain[:, 0], rel=0.01, abs=floor)
    assert sum(each["position_m"][0] == 2.2 for each in computed) < 128


@pytest.mark.parametrize("more", [{}, {"receiver.tilt_coherence_ms": None}, {"room.bounces": 1}])
def test_neither_the_batch_nor_the_order_of_slots_changes_a_bit(more):
    site = Site(STUDY.with_fields(ROAMING | more))
    together = environment_of(site, [0, 1, 2]).channel_at
    in_order = [together(slot) for slot in range(300)]
    assert (in_order[0].ue_position_m[1:] != in_order[-1].ue_position_m[1:]).any()
    for snapshot in (2, 1):
        alone = environment_of(site, [snapshot]).channel_at
        for slot in (299, 64, 200, 63, 128, 0):
            expected_a = in_order[slot].subbands.total_a[snapshot]
            assert np.array_equal(alone(slot).subbands.total_a[0], expected_a)


def test_someone_who_sits_needs_one_station(computed):
    scenario = STUDY.with_fields({"ues": [], "random_ues": 1, "seats": [{"x_m": 2.2, "y_m": 1.1}]})
    channel_at = environment_of(Site(scenario), range(5)).channel_at
    assert len({channel_at(slot).reflected_gain.tobytes() for slot in range(300)}) == 300
    assert len(computed) == 1


def test_memory_does_not_grow_along_a_walk(monkeypatch):
    monkeypatch.setattr(tables, "_MOST_SPARE_STATIONS", 10)
    scenario = STUDY.with_fields(ROAMING | {"mobility.pause_s": 0, "run.slots": 10**6})
    channel_at = environment_of(Site(scenario), [0]).channel_at
    channel_at(0)
    used = []
    tracemalloc.start()
    for first in (0, 1280):
        for slot in range(first, first + 1280, 64):
            channel_at(slot)
        gc.collect()
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[1] - used[0] < 150_000  # the tables of that stretch take over 450,000 bytes
