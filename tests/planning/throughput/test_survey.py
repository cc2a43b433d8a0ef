"""The map against direct runs, in which a UE is listed at the point."""

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import furnished_room, room
from vlcgui.planning.throughput import budget

LAMPS = [(1, 1), {"x_m": 3, "y_m": 1, "power_w": 5}, (5, 1.5), (2, 3.5)]
DESKS = {"outline_m": [(0.5, 0.5), (3, 0.5), (3, 2.5), (0.5, 2.5)]}
SEATS = [{"x_m": x_m, "y_m": y_m} for x_m in (0.8, 1.4) for y_m in (0.8, 1.4)]
OFFICE = {
    "room": {"width_m": 6, "depth_m": 4.5, "wall_reflectance": 0.7},
    "obstacles": [{"x_m": 4, "y_m": 3, "width_m": 2.5, "depth_m": 0.3, "height_m": 2.4}],
    "receiver__half_fov_deg": 50,
    "run__slots": 20,
}


def with_a_ue_at(scenario, x_m, y_m):
    ues = [*scenario.to_dict()["ues"], {"id": "Probe", "x_m": x_m, "y_m": y_m}]
    return scenario.with_fields({"ues": ues, "mobility.speed_m_per_s": 0, "run.seed": 99})


def some_cells(verdict, is_wanted, count):
    for row, column in np.random.default_rng(0).permutation(np.argwhere(is_wanted))[:count]:
        yield (row, column), verdict.x_m[column], verdict.y_m[row]


@pytest.mark.parametrize("scheme", ["greedy", "fr2"])
@pytest.mark.slow
def test_among_listed_ues_every_cell_is_a_direct_run(scheme):
    scenario = room(LAMPS, [(1.3, 1.2), (2.5, 2), (4.4, 0.6)], mobility__speed_m_per_s=1, **OFFICE)
    verdict = vlcgui.check(scenario, scheme)
    for cell, x_m, y_m in some_cells(verdict, verdict.throughput_mbps > 0, 10):
        slots = list(vlcgui.slots(with_a_ue_at(scenario, x_m, y_m), scheme))
        served_db = [10 * np.log10(each.sinr[-1]) for each in slots if each.sinr[-1]]
        assert verdict.throughput_mbps[cell] == pytest.approx(
            np.mean([each.rate_mbps[-1] for each in slots])
        )
        assert verdict.served_sinr_db[cell] == pytest.approx(np.mean(served_db))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "snapshots"),
    [
        ({"random_ues": 5}, 300),
        ({"random_ues": 3, "ues": [(1.3, 1.2)], "zones": [DESKS]}, 300),
        ({"random_ues": 5, "receiver__orientation": "sitting", "receiver__body": "holder"}, 1000),
        ({"random_ues": 3, "seats": SEATS}, 300),
        ({"random_ues": 9, "seats": SEATS}, 300),
    ],
    ids=["random", "in a zone", "held", "seated", "too few seats"],
)
def test_among_random_ues_the_map_is_close_to_many_snapshots(fields, snapshots):
    scenario = room(LAMPS, **OFFICE | fields)
    verdict, mapped, direct = vlcgui.check(scenario), [], []
    for cell, x_m, y_m in some_cells(verdict, verdict.throughput_mbps > 0, 10):
        run = vlcgui.run(
            with_a_ue_at(scenario, x_m, y_m).with_fields({"run.snapshots": snapshots}), "greedy"
        )
        direct.append(run.schemes["greedy"].ue_throughput_mbps[len(scenario.ues)])
        mapped.append(verdict.throughput_mbps[cell])
    error = abs(np.subtract(mapped, direct))
    assert np.median(error / direct) <= 0.07
    assert (error <= np.maximum(0.15 * np.array(direct), 3)).mean() >= 0.9


@pytest.mark.slow
def test_the_map_is_zero_exactly_where_there_is_no_link():
    scenario = furnished_room(
        1, size_m=(4, 6), random_ues=2, run__slots=4, receiver__half_fov_deg=40
    )
    verdict = vlcgui.check(scenario, "ufr")
    rows, columns = np.nonzero(~np.isnan(verdict.throughput_mbps))
    links = vlcgui.channel(
        scenario, np.column_stack([verdict.x_m[columns], verdict.y_m[rows]])
    ).los.any(axis=1)
    assert 0.1 < links.mean() < 0.9
    assert not verdict.throughput_mbps[rows, columns][~links].any()
    assert (verdict.throughput_mbps[rows, columns][links] > 0).mean() > 0.9


def test_a_map_that_ran_out_of_effort_says_so(monkeypatch):
    monkeypatch.setattr(budget, "_MOST_EFFORT", 0)
    verdict = vlcgui.check(room(LAMPS, **OFFICE | {"run__slots": 1}))
    assert "rough: 400 trials" in " ".join(verdict.notes)
