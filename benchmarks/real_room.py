"""A furnished meeting room with twelve luminaires, beside the latest release.

It is the example with one bounce, off the walls alone. VLCGUI_BENCH_ROOM names another file.
"""

import json
import os
import tempfile
from pathlib import Path

import vlcgui
from benchmarks.measure import ROOT, in_a_window, report
from benchmarks.release import released_tree, then_and_now

EXAMPLES = ROOT / "resources" / "examples"
CHANNEL = """
import json, sys, time, numpy, vlcgui
scenario = vlcgui.load_scenario(sys.argv[1])
points_m = [(x, y) for x in numpy.arange(0.125, 8, 0.25) for y in numpy.arange(0.125, 6, 0.25)]
vlcgui.channel(scenario, points_m[:2])
started_s = time.perf_counter()
vlcgui.channel(scenario, points_m)
print(time.perf_counter() - started_s)
"""
SLOT = """
import sys, vlcgui
scenario = vlcgui.load_scenario(sys.argv[1]).with_fields({"room.bounces": 1, "run.snapshots": 10, "run.slots": 50})
print(min(vlcgui.run(scenario, "greedy").seconds for _ in range(3)) / 500)
"""


def _saved_room(folder):
    """With no field that the release lacks."""
    if named := os.environ.get("VLCGUI_BENCH_ROOM"):
        return Path(named).resolve()
    data = json.loads((EXAMPLES / "meeting-room.json").read_text(encoding="utf-8"))
    data["room"] = {name: data["room"][name] for name in ("width_m", "depth_m", "height_m")}
    data |= {"receiver": {}, "mobility": {}}
    del data["zones"]
    for obstacle in data["obstacles"]:
        del obstacle["reflectance"]
    (path := Path(folder) / "room.json").write_text(json.dumps(data), encoding="utf-8")
    return path


def real_room():
    with tempfile.TemporaryDirectory() as folder:
        path = _saved_room(folder)
        for what, script, source, rounds in (
            ("channel at 768 points", CHANNEL, path, 2),
            ("a slot, meeting room", SLOT, path, 2),
            ("a slot, L-shaped example", SLOT, EXAMPLES / "l-shaped-office.json", 2),
        ):
            then_s, now_s = map(min, then_and_now(script, source, rounds=rounds))
            report(
                what,
                f"{now_s * 1e3:.3g} ms, {then_s / now_s:.1f} times as fast as {then_s * 1e3:.5g} ms",
            )
    short = {"run.snapshots": 50, "run.slots": 50, "room.bounces": 1}
    hall = vlcgui.load_scenario(EXAMPLES / "lecture-hall.json").with_fields(
        short | {"mobility.speed_m_per_s": 1}
    )
    hall_s, grid_s = (
        min(vlcgui.run(each, "greedy").seconds for _ in range(2)) for each in (hall, "paper-grid")
    )
    report(
        "the lecture hall, all walking", f"{hall_s / grid_s:.1f} times paper-grid, with one bounce"
    )


def live_room(trees=(ROOT,)):
    with tempfile.TemporaryDirectory() as folder:
        for tree in trees:
            in_a_window("live_room", str(tree), str(_saved_room(folder)))


def live_room_in_release():
    """Takes some minutes."""
    live_room((released_tree(), ROOT))


def examples():
    for name in ("l-shaped-office", "meeting-room", "lecture-hall"):
        in_a_window("live_room", str(ROOT), str(EXAMPLES / f"{name}.json"), "briefly")
