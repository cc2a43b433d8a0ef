"""python3 packaging/bootstrap.py bench [NAME ...]. Run it on an otherwise idle machine."""

import functools
import sys
import tempfile

from benchmarks import (
    design,
    engine,
    in_use,
    joint,
    lighting,
    old_knowledge,
    practical,
    radiance,
    real_room,
    same_results,
    speed,
    verdicts,
)
from benchmarks.measure import in_a_window


def first_start():
    with tempfile.TemporaryDirectory() as empty_cache:
        in_a_window("window", "first_start", VLCGUI_CACHE_DIR=empty_cache)


def limits():
    from benchmarks import limits  # it needs POSIX

    limits.limits()


ENGINE = (
    "slot",
    "link",
    "scale",
    "long_run",
    "workers",
    "reproduce",
    "schemes",
    "optimum",
)
REAL_ROOM = ("real_room", "live_room", "live_room_in_release", "examples")
OLD_KNOWLEDGE = ("old_knowledge", "satisfied_shares", "handovers")
WINDOW = (
    "start_up",
    "drag",
    "play",
    "play_in_use",
    "dense_office",
    "large_room",
    "dense_room",
    "soak",
)
BENCHMARKS = {
    **{name: getattr(engine, name) for name in ENGINE},
    **{name: functools.partial(in_a_window, "window", name) for name in WINDOW},
    "first_start": first_start,
    **{name: getattr(real_room, name) for name in REAL_ROOM},
    **{name: getattr(practical, name) for name in ("impulse", "practical")},
    **{name: getattr(joint, name) for name in ("joint", "joint_speed", "joint_optimum")},
    "in_use": in_use.in_use,
    "lighting": lighting.lighting,
    "radiance": radiance.radiance,
    **{name: getattr(old_knowledge, name) for name in OLD_KNOWLEDGE},
    "verdict": design.verdict,
    "wrong_verdicts": verdicts.wrong_verdicts,
    "remedies_on_other_seeds": verdicts.remedies_on_other_seeds,
    "suggest": design.suggest,
    "plan_file": design.plan_file,
    "limits": limits,
    "speed_against_release": speed.speed_against_release,
    "growth": speed.growth,
    "results_against_release": same_results.results_against_release,
}

if __name__ == "__main__":
    if not BENCHMARKS.keys() >= set(sys.argv[1:]):
        sys.exit(f"The benchmarks are: {', '.join(BENCHMARKS)}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(name, flush=True)
        BENCHMARKS[name]()
