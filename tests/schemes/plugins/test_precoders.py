import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room

TWO = room([(3, 3), (4, 3), (12, 12)], [(3, 3), (4, 3)])


@pytest.mark.parametrize("model", ["paper", "practical"])
def test_a_matrix_is_sent_as_it_is_and_its_leaks_count(model):
    scenario = TWO.with_fields({"link.model": model})
    own, cells = (next(vlcgui.slots(scenario, each)) for each in (lambda slot: np.eye(3, 2), "ufr"))
    assert own.rate_mbps == pytest.approx(cells.rate_mbps)
    assert [(aps, ues) for aps, ues in own.clusters] == [((0,), (0,)), ((1,), (1,))]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.full((3, 2), 0.8), "those of A1 make 1.28"),
        (np.full((3, 2), 1e200), "at most 1"),
        (np.eye(2, 3), r"\[AP, UE\], \(3, 2\), not \(2, 3\)"),
        (np.full((3, 2), np.nan), "finite numbers"),
        (np.full((3, 2), "a"), "finite numbers"),
        (np.eye(3, 2) * 1j, "must be real"),
    ],
)
def test_a_broken_rule_is_named(matrix, message):
    with pytest.raises(vlcgui.SchemeError, match=message):
        vlcgui.run(TWO, lambda slot: matrix)


def full_power(slot):
    return np.ones((1, 1))


def in_view_only(slot):
    return [0], np.flatnonzero(slot.links[:, 0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        (full_power, ["know all the light", "its own precoder", "really sent"]),
        (in_view_only, ["know the direct light", "every other lamp"]),
    ],
)
def test_the_map_and_the_report_follow_what_a_plug_in_does(scheme, words, tmp_path):
    size = {"width_m": 6, "depth_m": 2, "wall_reflectance": 0.8}
    corridor = room([(1, 1)], room=size)
    verdict = vlcgui.check(corridor, scheme, out=tmp_path)
    row = abs(verdict.y_m - 0.94).argmin()
    column = abs(verdict.x_m - 4.31).argmin()
    there = corridor.with_fields({"ues": [{"x_m": verdict.x_m[column], "y_m": verdict.y_m[row]}]})
    assert not vlcgui.channel(there).los.any()
    (run,) = vlcgui.run(there, scheme).schemes.values()
    assert (run.mean_throughput_mbps > 50) == (scheme is full_power)
    assert verdict.throughput_mbps[row, column] == pytest.approx(run.mean_throughput_mbps, rel=0.07)
    assert verdict.cause[row][column] == (None if scheme is full_power else "no_lamp")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert [each for each in words if each not in page] == []
