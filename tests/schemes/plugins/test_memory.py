"""Schedulers that remember, call a built-in scheme, and steer UEs to WiFi."""

import functools
import itertools
import pickle
import threading

import networkx
import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui._checkpoint import checkpoint, watched_by
from vlcgui.schemes.plugins.loading import scheme_of_function
from vlcgui.schemes.registry import BUILT_IN
from vlcgui.simulation.playback import Playback

SMALL = vlcgui.load_scenario("paper-grid").with_fields(
    {"random_ues": 8, "run.snapshots": 3, "run.slots": 25}
)


def least_served(slot):
    """Its decisions depend on every slot before."""
    served = slot.memory.setdefault("served", np.zeros(len(slot.links)))
    if slot.previous:
        served += slot.previous.rate_mbps > 0
    slot.memory["last"] = slot
    checkpoint()
    return vlcgui.decide(slot, weights=0.1**served)


def with_a_lock(slot):
    slot.memory.setdefault("lock", threading.Lock())
    return least_served(slot)


def rates_of(scenario, scheme, snapshot=0):
    return np.array([each.rate_mbps for each in vlcgui.slots(scenario, scheme, snapshot=snapshot)])


def test_memory_starts_empty_in_each_snapshot_and_for_each_scheme():
    seen = []

    def counting(slot):
        before = slot.previous and slot.previous.slot
        seen.append((slot.slot, slot.memory.get("calls", 0), before))
        slot.memory["calls"] = slot.memory.get("calls", 0) + 1
        return [], []

    vlcgui.run(SMALL, {"one": counting, "other": counting})
    assert len(seen) == 2 * 3 * 25
    assert set(seen) == {(n, n, n - 1 if n else None) for n in range(25)}


@pytest.mark.parametrize("scheduler", [least_served, with_a_lock])
def test_going_back_and_being_stopped_change_no_number(scheduler):
    straight = np.concatenate([rates_of(SMALL, scheduler, n) for n in range(3)])
    assert not np.allclose(straight[:25], rates_of(SMALL, "greedy"))
    scheme = scheme_of_function(scheduler)
    playback = Playback(SMALL, [scheme], scheme)
    for index, stop_after in zip((60, 13, 44, 12, 74, 3, 38), itertools.count(2, 3), strict=False):
        checks = itertools.count()

        def stop(checks=checks, stop_after=stop_after):
            if next(checks) == stop_after:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt), watched_by(stop):
            while True:
                playback.frame(74 - next(checks) % 70)
        frame = playback.frame(index, narrate=True)
        assert frame.record.received.rate_mbps.tolist() == straight[index].tolist()
        assert f"{scheduler.__name__} switches on" in frame.record.story[1].caption


@pytest.mark.slow
def test_workers_give_the_same_numbers(tmp_path):
    def remembering(slot):
        slot.memory.setdefault("turns", (n % 8 for n in itertools.count()))  # it cannot travel
        weights = np.ones(8)
        weights[next(slot.memory["turns"])] = 0
        return vlcgui.decide(slot, weights=weights)

    one, two = (vlcgui.run(SMALL, remembering, workers=count) for count in (1, 2))
    kept = pickle.loads(pickle.dumps(two))
    assert one.to_dict()["schemes"] == kept.to_dict()["schemes"]


@pytest.mark.parametrize("link", ["paper", "practical"])
@pytest.mark.parametrize("name", [scheme.name for scheme in BUILT_IN])
def test_a_decision_that_is_handed_on_gives_the_schemes_own_rates(name, link):
    scenario = SMALL.with_fields({"random_ues": 5, "run.slots": 4, "link.model": link})
    handed_on = functools.partial(vlcgui.decide, scheme=name)
    assert rates_of(scenario, handed_on) == pytest.approx(rates_of(scenario, name), rel=1e-9)


def test_a_decision_can_be_unpacked_and_changed():
    def without_the_first(slot):
        aps, ues = vlcgui.decide(slot, "mwm")
        return aps, ues[1:]

    fewer, whole = (rates_of(SMALL, each)[0] > 0 for each in (without_the_first, "mwm"))
    assert np.flatnonzero(fewer).tolist() == np.flatnonzero(whole)[1:].tolist()


def test_weights_multiply_the_priorities():
    rivals = room([(5, 5)], [(5, 5), (6, 5)], mobility__speed_m_per_s=0)
    slot = vlcgui.Episode(rivals).observe()
    ratio = slot.priority[0, 0] / slot.priority[1, 0]
    for weights, served in (([1, 0.99 * ratio], 0), ([1, 1.01 * ratio], 1), ([[0], [1e-30]], 1)):
        assert vlcgui.decide(slot, weights=weights)[1].tolist() == [served]
    assert vlcgui.decide(slot, "ufr", weights=[0, 1])[1].tolist() == [1]
    for scheme, weights in (("greedy", [1]), ("greedy", [1, -1]), ("ufr", [[1], [1]])):
        with pytest.raises(vlcgui.SchemeError, match="weights: "):
            vlcgui.decide(slot, scheme, weights=weights)


def second_to_wifi(slot):
    return vlcgui.decide(slot, weights=[1, 0]), [1]


def test_steering_counts_at_once_under_both_and_costs_a_handover_under_fallback():
    both = room([(4, 5), (11, 5)], [(4, 5), (11, 5)], radios=[{"x_m": 5, "y_m": 5}], run__slots=9)
    for each in vlcgui.slots(both, second_to_wifi):
        assert each.by_radio_mbps.tolist() == [0, each.rate_mbps[1]]
        assert each.rate_mbps.all()
    fallback = both.with_fields({"link.steering": "fallback", "link.radio_gap_ms": 3})
    is_served = rates_of(fallback, second_to_wifi)[:, 1] > 0
    assert is_served.tolist() == [False] * 4 + [True] * 5  # it is wished for, and then in the gap
    result = vlcgui.run(fallback, second_to_wifi).schemes["second_to_wifi"]
    assert result.ue_handovers.tolist() == [0, 1]
    with pytest.raises(vlcgui.SchemeError, match="the room has no radios"):
        vlcgui.run(both.with_fields({"radios": []}), second_to_wifi)


TURN = 0


def with_a_global(slot):
    global TURN
    TURN += 1
    return [], []


def with_shared_dice(slot):
    np.random.random()  # noqa: NPY002
    return [], []


class WithAnAttribute:
    def __init__(self):
        self.served = np.zeros(8)

    def __call__(self, slot):
        self.served += slot.average_mbps
        return [], []


def with_a_default(slot, seen={}):  # noqa: B006
    seen[slot.slot] = True
    return [], []


@pytest.mark.parametrize(
    ("scheduler", "what"),
    [
        (with_a_global, "TURN"),
        (functools.partial(with_a_global), "TURN"),
        (with_shared_dice, "the state of numpy.random"),
        (WithAnAttribute(), "self.served"),
        (with_a_default, "a default"),
    ],
)
def test_state_of_its_own_is_noticed_once(scheduler, what):
    with pytest.warns(UserWarning, match=f"It changes {what}.*slot.memory") as caught:
        vlcgui.run(SMALL, scheduler)
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_a_log_a_cache_and_the_memory_are_no_state():
    log = []
    cache = {}

    def tidy(slot):
        log.append(slot.slot)
        cache.setdefault("ones", np.ones(8))
        return least_served(slot)

    vlcgui.run(SMALL, tidy)
    assert len(log) == 75


def test_the_graph_has_the_links_and_its_active_part_has_the_clusters():
    slot = vlcgui.Episode("paper-example").observe()
    graph = slot.graph()
    aps, ues = slot.scenario.ap_ids, slot.scenario.ue_ids
    assert [side for _, side in graph.nodes(data="bipartite")] == [0] * len(aps) + [1] * len(ues)
    for name, matrix in (("gain", slot.los), ("priority", slot.priority)):
        weights = networkx.bipartite.biadjacency_matrix(graph, ues, aps, weight=name)
        assert (weights.toarray() == matrix).all()
    result = next(vlcgui.slots("paper-example"))
    graph = result.graph()
    active = graph.subgraph(n for n, cluster in graph.nodes(data="cluster") if cluster >= 0)
    assert {frozenset(each) for each in networkx.connected_components(active)} == {
        frozenset([aps[n] for n in each.aps] + [ues[n] for n in each.ues])
        for each in result.clusters
    }


def test_an_ap_and_a_ue_with_one_id_stay_two_nodes():
    twins = room([{"id": "1", "x_m": 5, "y_m": 5}], [{"id": "1", "x_m": 5, "y_m": 5}])
    assert list(next(vlcgui.slots(twins)).graph().edges) == [("1", "1′")]
