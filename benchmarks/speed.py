"""CPU time on one core: beside the latest release, and as rooms grow."""

import json
import tempfile
from pathlib import Path

from benchmarks import rooms
from benchmarks.measure import ROOT, report
from benchmarks.release import output_of, then_and_now

# It prints the least CPU time of some work. The engine is loaded before the clock starts.
TIMED = """
import json, sys, time, vlcgui
from vlcgui.schemes.registry import DEFAULT_NAMES, find_scheme
from vlcgui.simulation.kernel_sets import kernel_sets
from vlcgui.simulation.playback import Playback
from vlcgui.simulation.warm_up import warm_up

source, fields, scheme, work, repeats = json.loads(sys.argv[1])
scenario = vlcgui.load_scenario(source).with_fields(fields)
vlcgui.check
warm_up(kernel_sets([find_scheme(scheme)], scenario))

def play():
    schemes = [find_scheme(name) for name in DEFAULT_NAMES]
    playback = Playback(scenario, schemes, schemes[0])
    for index in range(200):
        playback.frame(index)

seconds = []
for _ in range(repeats):
    started_s = time.process_time()
    play() if work == "play" else getattr(vlcgui, work)(scenario, scheme)
    seconds.append(time.process_time() - started_s)
print(min(seconds))
"""
STILL = {"mobility.speed_m_per_s": 0}


def speed_against_release():
    """`check` and `plan` run once in a process, since a second would find the light at hand."""
    many = {"run.snapshots": 600}
    long = STILL | {"run.snapshots": 16, "run.slots": 250}
    with tempfile.TemporaryDirectory() as folder:
        classroom = _saved(rooms.classroom(), folder, "classroom")
        empty = _saved(rooms.room_to_plan(10, 10), folder, "empty")
        jobs = {
            "600 snapshots, standing": ("paper-grid", many | STILL, "greedy", "run", 3),
            "600 snapshots, walking": ("paper-grid", many, "greedy", "run", 3),
            "200 slots for the window": ("paper-grid", {}, "greedy", "play", 9),
            "check, the classroom": (classroom, {}, "greedy", "check", 1),
            "4,000 slots of joint there": (classroom, long, "joint", "run", 2),
            "4,000 slots of refined there": (classroom, long, "refined", "run", 2),
            "plan, 100 m²": (empty, {}, "greedy", "plan", 1),
        }
        for name, job in jobs.items():
            then_s, now_s = map(min, then_and_now(TIMED, json.dumps(job)))
            report(name, f"{now_s:.3g} s, {then_s / now_s:.1f} times as fast as {then_s:.3g} s")


def growth():
    with tempfile.TemporaryDirectory() as folder:

        def seconds(room, work):
            job = (_saved(room, folder, "room"), {}, "greedy", work, 1)
            return float(output_of(ROOT, "-c", TIMED, json.dumps(job)))

        small_s = seconds(rooms.office(4, 2), "check")
        large_s = seconds(rooms.office(10, 8), "check")
        report("check, 600 m²", f"{large_s:.1f} s, {large_s / small_s:.1f} times that of 60 m²")
        report("check, 1,000 APs", f"{seconds(rooms.hall(), 'check'):.0f} s")
        report("plan, 600 m²", f"{seconds(rooms.room_to_plan(30, 20), 'plan'):.0f} s")


def _saved(room, folder, name):
    path = Path(folder, f"{name}.json")
    path.write_text(json.dumps(room))
    return str(path)
