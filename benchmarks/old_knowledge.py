"""The schemes in rooms that are in use: the rows of the tables in docs/schemes.md."""

import numpy as np

import vlcgui
from benchmarks import rooms

SCHEMES = ("greedy", "ufr", "fr2", "joint")
IN_USE = {
    "link.interference": "exact",
    "link.idle_aps": "silent",
    "receiver.body": "holder",
    "run.slot_ms": 2,
    "run.seed": 1001,
}
STILL = {"receiver.orientation": "sitting", "mobility.speed_m_per_s": 0}
HELD = {
    "still": STILL,
    "sitting": STILL | {"receiver.tilt_coherence_ms": 373},
    "walking": {
        "receiver.orientation": "walking",
        "receiver.tilt_coherence_ms": 134,
        "mobility": {"model": "waypoint", "speed_m_per_s": 1, "pause_s": 0},
        "seats": [],
    },
}
SOUNDED = {
    "always": {},
    "10 ms": {"link.sounding_ms": 10, "link.sounding_cost_ms": 1},
    "50 ms": {"link.sounding_ms": 50, "link.sounding_cost_ms": 1},
}
HELPED = {"link.csi": "total", "link.precoding": "rzf"}
TYPICAL_HANDOVER = {
    "link.handover_margin_db": 1,
    "link.handover_trigger_ms": 160,
    "link.handover_gap_ms": 200,
}


def _rooms():
    found = {"classroom": rooms.furnished_classroom(), "office": rooms.office(4, 3)}
    return {
        name: vlcgui.Scenario.from_dict(each).with_fields(IN_USE) for name, each in found.items()
    }


def _results(scenario, fields):
    return list(vlcgui.run(scenario.with_fields(fields), SCHEMES).schemes.values())


def _print_row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def old_knowledge():
    """Print each scheme's mean throughput, and that of `joint` over the best of the others.

    The last figure is that of `greedy` when it knows the reflections too, and is regularised.
    """
    length = {"run.snapshots": 8, "run.slots": 125}
    for room, scenario in _rooms().items():
        for held, how in HELD.items():
            for sounded in ["always"] if held == "still" else SOUNDED:
                fields = length | how | SOUNDED[sounded]
                means = [each.mean_throughput_mbps for each in _results(scenario, fields)]
                helped = vlcgui.run(scenario.with_fields(fields | HELPED), "greedy")
                figures = (
                    *means,
                    means[-1] / max(means[:-1]),
                    helped.schemes["greedy"].mean_throughput_mbps,
                )
                _print_row(room, held, sounded, *(f"{each:.1f}" for each in figures))


def satisfied_shares():
    """Print the share of the seated pupils whose frames or files come in time."""
    classroom = _rooms()["classroom"].with_fields(HELD["sitting"] | SOUNDED["10 ms"])
    for kind, rate_mbps, slots in (("stream", 4, 500), ("stream", 20, 500), ("files", 10, 5000)):
        fields = {
            "traffic": {"kind": kind, "rate_mbps": rate_mbps},
            "link.mac_efficiency": 0.85,
            "run.snapshots": 2,
            "run.slots": slots,
        }
        shares = (f"{each.satisfied_share:.0%}" for each in _results(classroom, fields))
        _print_row(f"{kind}, {rate_mbps} Mbit/s", *shares)


def handovers():
    """Print what the typical handover costs walkers: in mean throughput, and in frames on time."""
    length = {"run.snapshots": 2, "run.slots": 2500}
    office = _rooms()["office"].with_fields(length | HELD["walking"] | SOUNDED["10 ms"])
    calls = {"traffic": {"kind": "stream", "rate_mbps": 2}}
    minutes = office.run.slots * office.run.slot_ms / 60_000
    for name, handover in (("free", {}), ("typical", TYPICAL_HANDOVER)):
        results = _results(office, handover)
        _print_row(name, "Mbit/s", *(f"{each.mean_throughput_mbps:.1f}" for each in results))
        results = _results(office, handover | calls)
        _print_row(name, "on time", *(f"{np.mean(each.ue_on_time_share):.1%}" for each in results))
        counts = (f"{np.mean(each.ue_handovers) / minutes:.0f}" for each in results)
        _print_row(name, "handovers a minute", *counts)
