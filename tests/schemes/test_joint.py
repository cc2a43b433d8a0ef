import itertools

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import dense_room, room
from vlcgui.cli import main
from vlcgui.network import neighbourhoods
from vlcgui.schemes.search.ue_selection import prune_ues, select_ues


def utility(rows, weight, on):
    inverse = np.linalg.inv(np.eye(on.sum()) + rows[on] @ rows[on].T)
    return -weight[on] @ np.log(inverse.diagonal())


def test_the_choice_is_close_to_enumeration_and_its_gains_add_up():
    shares = []
    for seed in range(30):
        chance = np.random.default_rng(seed)
        rows, weight = 300 * chance.random((8, 5)) ** 4, chance.uniform(0.5, 2, 8)
        problem = (rows[None], weight[None], np.ones((1, 8), bool))
        found = select_ues(*problem)
        every = (np.array(on) for on in itertools.product([False, True], repeat=8) if sum(on) <= 5)
        shares.append(
            utility(rows, weight, found.on[0]) / max(utility(rows, weight, on) for on in every)
        )
        assert found.gains.sum() == pytest.approx(utility(rows, weight, found.on[0]), rel=1e-5)
        fewer = prune_ues(*problem)
        gained = utility(rows, weight, fewer.on[0]) - utility(rows, weight, np.ones(8, bool))
        assert fewer.gains.sum() == pytest.approx(gained, rel=1e-5)
    assert min(shares) > 0.93 and np.mean(shares) > 0.99


def test_it_is_one_cluster_that_clears_the_reflections_too():
    slot = next(vlcgui.slots("paper-grid", "joint"))
    ((aps, ues),) = slot.clusters
    heard = ((slot.los + slot.reflected) @ slot.precoder)[np.ix_(ues, ues)] ** 2
    assert len(aps) == 16
    assert (heard.sum(axis=1) < 1.001 * heard.diagonal()).all()


def test_a_ue_with_reflected_light_alone_is_served():
    scenario = room([(3, 2), (12, 12)], [(7, 0.5)], room__wall_reflectance=0.8)
    ours, papers = (next(vlcgui.slots(scenario, name)) for name in ("joint", "greedy"))
    assert not ours.los.any() and not papers.rate_mbps.any()
    amplitude_a = 0.53 * np.sqrt(np.pi) * 20 * np.linalg.norm(ours.reflected)
    assert ours.rate_mbps[0] == pytest.approx(5 * np.log2(1 + amplitude_a**2 / 2e-15), rel=0.02)


@pytest.mark.parametrize("error_db", [None, -30, -20])
@pytest.mark.parametrize("preset", ["paper-grid", "dense-office"])
@pytest.mark.slow
def test_it_stays_above_greedy(preset, error_db):
    fields = {"link.interference": "exact", "link.csi_error_db": error_db, "run.snapshots": 4}
    papers, ours = vlcgui.run(
        vlcgui.load_scenario(preset).with_fields(fields), ["greedy", "joint"]
    ).schemes.values()
    assert ours.mean_throughput_mbps > papers.mean_throughput_mbps
    assert ours.p5_throughput_mbps > papers.p5_throughput_mbps


def test_neighbourhoods_lose_little(monkeypatch):
    def utility_of_a_slot():
        return next(vlcgui.slots(dense_room(8, 90), "joint")).utility

    in_parts = utility_of_a_slot()
    monkeypatch.setattr(neighbourhoods, "MOST_APS", 64)
    assert 0.95 < in_parts / utility_of_a_slot() != 1


def test_a_table_that_mixes_the_measures_says_so(capsys):
    for fields, is_mixed in (([], True), (["--set", "link.interference=exact"], False)):
        assert (
            main(["run", "paper-example", "--scheme", "greedy", "--scheme", "joint", *fields]) == 0
        )
        assert ("joint: judged by exact" in capsys.readouterr().out) == is_mixed
    assert (
        vlcgui.run("paper-example", "joint").to_dict()["schemes"]["joint"]["interference"]
        == "exact"
    )
