"""The furnished classroom in use: 24 people on video calls, who sit or walk."""

import time

import numpy as np

import vlcgui
from benchmarks.measure import report
from benchmarks.rooms import furnished_classroom
from vlcgui.network.channel import build_channel
from vlcgui.network.site import Site
from vlcgui.simulation.environment import environment_of
from vlcgui.simulation.mobility.walk import Walk

MINUTE_SLOTS = 30_000
ON_CALLS = {
    "run": {"slot_ms": 2, "slots": MINUTE_SLOTS, "snapshots": 1},
    "traffic": {"kind": "stream", "rate_mbps": 2},
    "link.mac_efficiency": 0.85,
    "link.sounding_ms": 10,
    "link.sounding_cost_ms": 1,
    "receiver.body": "holder",
}
SITTING = {"receiver.orientation": "sitting", "receiver.tilt_coherence_ms": 373}
WALKING = {
    "receiver.orientation": "walking",
    "receiver.tilt_coherence_ms": 134,
    "mobility.model": "waypoint",
    "seats": [],
}
USES = {"sitting": SITTING, "walking": WALKING}
OTHER_USES = {
    "never resting": WALKING | {"mobility.pause_s": 0},
    "walking, still hands": WALKING | {"receiver.tilt_coherence_ms": None},
    "sitting, one bounce": SITTING | {"room.bounces": 1},
    "walking, one bounce": WALKING | {"room.bounces": 1},
}


def classroom_in_use(fields):
    return vlcgui.Scenario.from_dict(furnished_classroom()).with_fields(ON_CALLS | fields)


def core_seconds(scenario, scheme):
    started_s = time.process_time()
    vlcgui.run(scenario, scheme, workers=1)
    return time.process_time() - started_s


def errors(scenario, slots):
    """Returns how far each link's reflected gain and response are from the exact ones."""
    site = Site(scenario)
    walk = Walk(scenario, 0)
    poses = walk.poses(walk.positions_m(slots), slots)
    exact = build_channel(scenario, site.optics, poses, site.are_held)
    channel_at = environment_of(site, [0]).channel_at
    found = [channel_at(slot)[0] for slot in slots.tolist()]
    gain = np.array([each.reflected_gain for each in found])
    amplitudes_a = np.array([each.subbands.reflected_a for each in found])
    in_subbands = abs(amplitudes_a - exact.subbands.reflected_a).max(axis=-1) / exact.reflected_a
    return abs(gain / exact.reflected_gain - 1), in_subbands


def in_use():
    for use, fields in USES.items():
        scenario = classroom_in_use(fields)
        for scheme in ("greedy", "joint"):
            core_seconds(scenario.with_fields({"run.slots": 2}), scheme)  # the room's light is kept
            report(f"{use}, {scheme}", f"a minute takes {core_seconds(scenario, scheme):.0f} s")
        like_a_verdict = scenario.with_fields({"run.snapshots": 24, "run.slots": 200})
        report(f"{use}, 24 times 0.4 s", f"{core_seconds(like_a_verdict, 'greedy'):.1f} s")
        both = errors(scenario, np.arange(20, MINUTE_SLOTS, 997))
        for what, off in zip(("gains", "subbands"), both, strict=True):
            half, most, worst = np.percentile(off, [50, 99, 100])
            report(
                f"{use}, {what}",
                f"half within {half:.1%}, 99% within {most:.1%}, all within {worst:.1%}",
            )
    for use, fields in OTHER_USES.items():
        scenario = classroom_in_use(fields)
        core_seconds(scenario.with_fields({"run.slots": 2}), "greedy")
        seconds = core_seconds(scenario.with_fields({"run.slots": 1000}), "greedy")
        report(f"{use}, greedy", f"2 s take {seconds:.1f} s")
