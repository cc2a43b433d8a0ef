"""Traffic, sounding, handover and radios, against closed forms."""

import json
import math

import numpy as np
import pytest

import vlcgui
from tests.support.rooms import records_of, room
from vlcgui import ScenarioError
from vlcgui.network.radios.coverage import RadioCoverage
from vlcgui.network.site import Site
from vlcgui.schemes.registry import BUILT_IN, find_scheme
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.episode import run_slots, with_story
from vlcgui.simulation.metrics.tally import Tally, Totals
from vlcgui.simulation.state import State

ALONE = room([(5, 5)], [(5, 5.5)])
L_SHAPE_M = [[0, 0], [15, 0], [15, 5], [5, 5], [5, 15], [0, 15]]
BUSY = room(
    [(2, 2), (5, 2), (3.5, 5)],
    [
        {"x_m": 2, "y_m": 2, "path": [[0.1, 5, 2], [0.2, 12, 9]]},
        {"x_m": 3, "y_m": 4, "traffic": {}},
    ],
    random_ues=4,
    traffic={"kind": "stream", "rate_mbps": 25, "frames_per_s": 200, "deadline_ms": 12},
    radios=[{"x_m": 1, "y_m": 1, "width_mhz": 20, "streams": 1}],
    link={
        "steering": "fallback",
        "sounding_ms": 6,
        "handover_trigger_ms": 4,
        "handover_gap_ms": 6,
        "radio_gap_ms": 8,
        "csi_error_db": -30,
    },
    mobility__speed_m_per_s=5,
    run={"snapshots": 3, "slots": 120, "slot_ms": 2},
)


def result_of(scenario, scheme="greedy", **fields):
    given = {name.replace("__", "."): value for name, value in fields.items()}
    return vlcgui.run(scenario.with_fields(given), scheme).schemes[scheme]


def test_a_frame_on_a_steady_link_waits_for_a_slot_and_then_for_its_bits():
    link_mbps = result_of(ALONE).mean_throughput_mbps
    slots_a_frame = 3.5
    stream = {"kind": "stream", "frames_per_s": 100, "size_spread": 0}
    stream["rate_mbps"] = link_mbps * slots_a_frame / 10
    found = result_of(ALONE, traffic=stream, run__slots=500)
    delay_ms = 7 - 6.18034 + math.ceil(slots_a_frame)
    assert found.ue_delay_p99_ms == pytest.approx([delay_ms], rel=1e-3)
    assert found.ue_delay_mean_ms == pytest.approx([delay_ms], rel=1e-3)
    assert (found.ue_on_time_share, found.satisfied_share) == ([1], 1)
    late = result_of(ALONE, traffic=stream | {"deadline_ms": delay_ms - 0.1}, run__slots=500)
    assert (late.ue_on_time_share, late.satisfied_share) == ([0], 0)


@pytest.mark.slow
def test_poisson_files_wait_as_in_an_m_d_1_queue():
    link_mbps = result_of(ALONE).mean_throughput_mbps
    load = 0.6
    service_ms = 20
    files = {
        "kind": "files",
        "rate_mbps": load * link_mbps,
        "file_mb": link_mbps * service_ms / 8e3,
    }
    found = result_of(ALONE, traffic=files, run={"snapshots": 120, "slots": 8000})
    waiting_ms = load * service_ms / (2 * (1 - load))  # by Pollaczek and Khinchine
    half_a_slot_ms = 0.5
    assert found.ue_delay_mean_ms[0] == pytest.approx(
        waiting_ms + service_ms + half_a_slot_ms, 0.04
    )
    assert found.mean_throughput_mbps == pytest.approx(load * link_mbps, rel=0.02)


def test_frames_have_the_sizes_of_a_truncated_gaussian():
    stream = {"kind": "stream", "rate_mbps": 1, "frames_per_s": 1000, "size_spread": 0.3}
    scenario = ALONE.with_fields({"traffic": stream, "run.slots": 30})
    slots = run_slots(environment_of(Site(scenario), range(200)), [BUILT_IN[0].scheduler()])
    sizes = np.array([record.received.rate_mbps for (record,) in slots])[1:].ravel()
    edge = 0.5 / 0.3
    density = math.exp(-(edge**2) / 2) / math.sqrt(2 * math.pi)
    variance = 0.3**2 * (1 - 2 * edge * density / math.erf(edge / math.sqrt(2)))
    assert 0.5 < sizes.min() < sizes.max() < 1.5
    assert (sizes.mean(), sizes.var()) == pytest.approx((1, variance), rel=0.04)


@pytest.mark.parametrize("scheme", [s for s in BUILT_IN if s.cost <= 3], ids=lambda each: each.name)
def test_bits_are_conserved_and_a_slot_that_is_told_again_is_the_same(scheme):
    scenario = BUSY.with_fields({"traffic.size_spread": 0})
    site = Site(scenario)
    records = [each for (each,) in records_of(site, [scheme])]
    queues = records[-1].next_state.queues
    carried_bits = sum(each.received.rate_mbps for each in records) * 2e3
    accounted_bits = carried_bits + queues["dropped_bits"] + queues["waiting_bits"]
    has_frames = np.isfinite(queues["waiting_bits"])
    assert accounted_bits[has_frames] == pytest.approx(queues["tail"][has_frames] * 25e6 / 200)
    assert queues["late"].any()
    assert queues["on_time"].any()
    assert records[-1].next_state.handovers.any()
    for record in records[::17]:
        told = with_story(site, scheme.scheduler(), record)
        assert told.story
        assert told.next_state.to_plain() == record.next_state.to_plain()


def test_a_run_resumes_from_plain_data_and_does_not_depend_on_its_batches():
    site = Site(BUSY)
    schedulers = [find_scheme("ufr").scheduler()]
    totals = Totals(BUSY)
    for snapshot in range(3):
        tally = Tally.empty(BUSY.link.bandwidth_mhz)
        states = []
        for _ in range(3):
            slots = run_slots(environment_of(site, [snapshot]), schedulers, states)
            for _, (record,) in zip(range(40), slots, strict=False):
                tally.add(record)
            plain = json.loads(json.dumps([record.next_state.to_plain(), tally.to_plain()]))
            states = [State.from_plain(plain[0])]
            tally = Tally.from_plain(plain[1])
        totals.merge(tally)
    assert totals.result().to_dict() == result_of(BUSY, "ufr").to_dict()


def test_overheads_cut_the_rate_but_plain_cells_pay_for_no_sounding():
    overheads = {"link__mac_efficiency": 0.8, "link__sounding_ms": 10, "link__sounding_cost_ms": 1}
    for scheme, share in [("greedy", 0.8 * 0.9), ("nc_ct", 0.8 * 0.9), ("ufr", 0.8), ("fr2", 0.8)]:
        ideal_mbps = result_of(ALONE, scheme).mean_throughput_mbps
        found = result_of(ALONE, scheme, **overheads)
        assert found.mean_throughput_mbps == pytest.approx(share * ideal_mbps)


def test_the_error_is_drawn_once_a_sounding():
    scenario = ALONE.with_fields({"link.sounding_ms": 3, "link.csi_error_db": -20, "run.slots": 7})
    known = [each.csi.los_gain.item() for (each,) in records_of(Site(scenario), BUILT_IN[:1])]
    assert np.flatnonzero(np.diff(known)).tolist() == [2, 5]


def test_too_short_a_snapshot_says_nothing_on_who_is_satisfied():
    stream = {"kind": "stream", "rate_mbps": 1}
    assert result_of(ALONE, traffic=stream, run__slots=383).satisfied_share is None
    assert result_of(ALONE, traffic=stream, run__slots=384).satisfied_share == 1


@pytest.mark.parametrize(
    ("point_m", "walls"),
    [((3, 1.5), 0), ((14, 2), 1), ((1, 14), 1), ((4, 14), 3)],
)
def test_a_radios_rate_follows_the_distance_and_each_wall_on_the_way(point_m, walls):
    radio = {"x_m": 9, "y_m": 1, "power_dbm": 10}
    if walls == 1 and point_m[0] == 1:
        radio |= {"x_m": 1}
    partitions = [
        {"x_m": 11, "y_m": 2, "width_m": 0.2, "depth_m": 3, "height_m": 3},
        {"x_m": 2.5, "y_m": 13, "width_m": 5, "depth_m": 0.2, "height_m": 3},
        {"x_m": 6, "y_m": 1.5, "height_m": 2.9},  # it does not reach the ceiling
    ]
    scenario = room(room__outline_m=L_SHAPE_M, radios=[radio], obstacles=partitions)
    distance_m = math.dist((radio["x_m"], 1, 2.5), (*point_m, 0.85))
    loss_db = 40.05 + 20 * math.log10(5 / 2.4) + 20 * math.log10(min(distance_m, 10))
    loss_db += 35 * math.log10(max(distance_m / 10, 1)) + 7 * walls
    snr_db = 10 - loss_db + 94 - 10 * math.log10(2 * 40 / 20) - 3
    table = {-0.5: 0.5, 2.5: 1, 5: 1.5, 8: 2, 11: 3, 15.25: 4, 16.5: 4.5, 18: 5, 21.75: 6}
    table |= {23.5: 20 / 3, 27: 7.5, 29: 25 / 3}
    bits = max((bits for least_db, bits in table.items() if snr_db >= least_db), default=0)
    found = RadioCoverage(scenario).rates_mbps(np.array([(*point_m, 0.85)]))
    assert found.item() == pytest.approx(0.6 * 2 * bits * 468 / 13.6)


def test_a_radio_alone_shares_its_rate_out_evenly():
    scenario = room([(5, 5)], [(5, 5), (6, 5), (5, 6)], radios=[{"x_m": 5, "y_m": 5}])
    found = result_of(scenario, "ufr", link__steering="radio_only", run__slots=30)
    assert found.ue_throughput_mbps == pytest.approx([0.6 * 2 * 25 / 3 * 468 / 13.6 / 3] * 3)
    assert (found.ue_radio_mbps == found.ue_throughput_mbps).all()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"ues.0.path": [[2, 1, 1], [1, 2, 2]]}, r"path\[1\] \(U1\): its time must be after 2 s"),
        ({"ues.0.path": [[1, 16, 5]]}, r"path\[0\] \(U1\): .* through a wall"),
        (
            {"ues.0.path": [[1, 9, 5.5]], "obstacles": [{"id": "Shelf", "x_m": 7, "y_m": 5.5}]},
            "goes through Shelf",
        ),
        ({"traffic": {"kind": "stream", "rate_mbps": 1, "deadline_ms": 0.5}}, "at least a slot"),
        ({"ues.0.traffic": {"kind": "files"}}, "rate_mbps must be given"),
        ({"link.sounding_ms": 5, "link.sounding_cost_ms": 5}, "no time is left for data"),
        ({"link.steering": "radio_only"}, "needs a WiFi radio"),
        ({"radios": [{"x_m": 1, "y_m": 1, "width_mhz": 30}]}, "20, 40, 80 or 160"),
    ],
)
def test_bad_use_is_refused_with_its_cause(fields, message):
    with pytest.raises(ScenarioError, match=message):
        ALONE.with_fields(fields)


def test_a_room_in_use_is_saved_whole(tmp_path):
    vlcgui.save_scenario(BUSY, tmp_path / "busy.json")
    assert vlcgui.load_scenario(tmp_path / "busy.json") == BUSY
