import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.support.rooms import room
from vlcgui import ScenarioError
from vlcgui.scenario.editing.generators import CircleAndCorners, Hexagonal, HotSpot, Uniform


def spots(devices):
    return np.array([(device.x_m, device.y_m) for device in devices])


def test_an_inner_lamp_of_a_hexagonal_layout_has_six_equal_neighbours():
    points = spots(Hexagonal(pitch_m=3).apply(room([(1, 1)]), replace=True)[0].aps)
    central = points[np.linalg.norm(points - 7.5, axis=1).argmin()]
    assert pdist(points).min() == pytest.approx(3, abs=1e-3)
    assert np.isclose(np.linalg.norm(points - central, axis=1), 3, atol=1e-3).sum() == 6


def test_a_hot_spot_has_its_centre_and_spread():
    points = spots(HotSpot(count=2000, x_m=6, y_m=9, spread_m=1).apply(room(), True)[0].ues)
    assert [*points.mean(axis=0), *points.std(axis=0)] == pytest.approx([6, 9, 1, 1], abs=0.08)


@pytest.mark.parametrize(("replace", "count"), [(True, 5), (False, 9)])
def test_replacing_takes_the_random_ues_too(replace, count):
    scenario, _ = Uniform(count=5).apply(room([], [(1, 1)], random_ues=3), replace)
    assert len(scenario.ue_ids) == count


def test_a_circle_that_is_too_large_is_refused():
    with pytest.raises(ScenarioError, match="does not fit"):
        CircleAndCorners(radius_m=8).apply(room(), True)
