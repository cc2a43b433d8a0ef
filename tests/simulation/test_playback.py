import numpy as np
import pytest

from tests.support.rooms import random_room
from vlcgui._checkpoint import watched_by
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.playback import Playback, inherit_tags

SCENARIO = random_room(3, random_ues=9, mobility__speed_m_per_s=9, run__snapshots=20, run__slots=77)
SCHEMES = [find_scheme("greedy"), find_scheme("ufr")]


def content(frame):
    return frame.index, frame.cluster_tags, [result.to_dict() for result in frame.results.values()]


@pytest.mark.slow
def test_any_order_of_visits_gives_the_same_frames():
    jumping, forward = (Playback(SCENARIO, SCHEMES, SCHEMES[0]) for _ in range(2))
    visits = np.random.default_rng(0).integers(20 * 77, size=50).tolist()
    seen = {index: content(jumping.frame(index)) for index in visits}
    assert seen == {index: content(forward.frame(index)) for index in sorted(visits)}


def test_an_interrupted_seek_leaves_no_trace():
    calls = iter(range(30))
    interrupted, fresh = (Playback(SCENARIO, SCHEMES, SCHEMES[0]) for _ in range(2))
    with pytest.raises(ZeroDivisionError), watched_by(lambda: 1 / (next(calls) - 25)):
        interrupted.frame(100)
    assert content(interrupted.frame(100)) == content(fresh.frame(100))


def test_a_cluster_that_splits_leaves_its_tag_to_the_larger_part():
    assert inherit_tags([(0,), (1, 2), (3,)], {0: 5, 1: 5, 2: 5, 3: 0}) == (1, 5, 0)
