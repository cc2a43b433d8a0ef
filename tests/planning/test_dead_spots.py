import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.planning.assessment import Assessor
from vlcgui.planning.dead_spots import why_dead
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.in_process import Executor

SIZE = {"room__width_m": 6, "room__depth_m": 3, "run__slots": 16}
SHELF = {"id": "Shelf", "x_m": 2.2, "y_m": 1.5, "width_m": 0.2, "depth_m": 1, "height_m": 2.3}
STOOL = {"id": "Stool", "x_m": 2.6, "y_m": 1.5, "width_m": 0.2, "depth_m": 1, "height_m": 0.9}
CROWD = [(1.2 + 0.1 * n, 1.2) for n in range(7)]
NICHE = [(0, 0), (6, 0), (6, 3), (2.6, 3), (2.6, 1), (2.4, 1), (2.4, 3), (0, 3)]


@pytest.mark.parametrize(
    ("scenario", "scheme", "point_m", "cause", "words"),
    [
        (room([(1.5, 1.5)], **SIZE), "greedy", (5.5, 1.5), "no_lamp", "No lamp"),
        (
            room([(1.5, 1.5)], obstacles=[STOOL, SHELF], **SIZE),
            "greedy",
            (3, 1.5),
            "shadow",
            "of Shelf",
        ),
        (room([(1.5, 2)], room__outline_m=NICHE, **SIZE), "greedy", (3, 2), "shadow", "of a wall"),
        (room([(2, 1.5), (4, 1.5)], **SIZE), "ufr", (3, 1.5), "interference", "Interference"),
        (
            room([(1.5, 1.5)], CROWD, **SIZE),
            "greedy",
            (1.5, 1.8),
            "crowding",
            "1 lamp: this one gets 12%",
        ),
        (
            room([{"x_m": 1.5, "y_m": 1.5, "power_w": 0.004}], **SIZE),
            "greedy",
            (1.5, 1.5),
            "weak_signal",
            "weak",
        ),
        (room([(1.5, 1.5)], **SIZE), "greedy", (1.5, 1.5), None, ""),
    ],
    ids=["no lamp", "shelf", "wall", "interference", "crowding", "weak", "alive"],
)
def test_a_dead_spot_says_why(scenario, scheme, point_m, cause, words):
    assessed = Assessor().final(scenario, find_scheme(scheme), Executor())
    verdict = assessed.verdict
    row, column = abs(verdict.y_m - point_m[1]).argmin(), abs(verdict.x_m - point_m[0]).argmin()
    assert verdict.cause[row][column] == cause
    assert words in (said := why_dead(assessed.floor_map, point_m))
    assert bool(said) == bool(cause)


def test_the_causes_add_up_to_what_is_not_covered():
    verdict = vlcgui.check(room([(1.5, 1.5)], obstacles=[SHELF], **SIZE))
    assert set(verdict.dead_shares) == {"no_lamp", "shadow"}
    assert sum(verdict.dead_shares.values()) == pytest.approx(1 - verdict.covered_share)
    assert (np.not_equal(verdict.cause, None) == (verdict.throughput_mbps < 20)).all()
