"""The speed and memory of the engine."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import vlcgui
from benchmarks.measure import ROOT, best_of, peak_memory_mb, report
from tests.support import oracles, plain_slot
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario import layouts

GRID = vlcgui.load_scenario("paper-grid")
VLC_RM = [
    "vlc-rm",
    "luxpy==1.9.8",
    "numpy==1.23.5",
    "scipy==1.10.1",
    "matplotlib==3.6.3",
    "pandas<2.1",
]


def slot_seconds(scenario, scheme, repeats=3):
    slots = scenario.run.snapshots * scenario.run.slots
    return min(vlcgui.run(scenario, scheme).seconds for _ in range(repeats)) / slots


def ten_times_the_room():
    empty = GRID.with_fields({"aps": [], "room.width_m": 60, "room.depth_m": 37.5})
    lamps = [{"x_m": x, "y_m": y} for x, y in layouts.grid(empty.room, 16, 10)]
    return empty.with_fields({"aps": lamps, "random_ues": 250, "run.snapshots": 10})


def slot():
    """The baseline gets the fewest wall nodes that meet the model's accuracy on these UEs."""
    first = next(vlcgui.slots(GRID))
    points = first.ue_position_m
    allowed = np.maximum(0.01 * first.reflected, 1e-5 * first.los.max())
    nodes = next(
        n
        for n in range(2, 200)
        if (abs(plain_slot.reflected(GRID, points, n) - first.reflected) <= allowed).all()
    )

    def plain(scheme):
        los, distance = plain_slot.los(GRID, points)
        reflected = plain_slot.reflected(GRID, points, nodes)
        return plain_slot.delivered(GRID, scheme, los, reflected, distance, np.ones(25))

    for scheme in ("greedy", "mwm"):
        ours_s = slot_seconds(GRID, scheme, 5)
        plain_s = best_of(5, plain, scheme)
        report(
            f"{scheme}, a slot",
            f"{plain_s / ours_s:.0f} times as fast as plain NumPy",
        )
    report("baseline's nodes on a wall", f"{nodes} × {nodes}")


def link():
    optics = Optics.of(GRID.with_fields({"receiver.refractive_index": None})).with_lamps([0])
    ue = (1.0, 2.5, 0.85)
    order = float(optics.lamps.each["order"][0])
    poses = poses_at(np.array([ue[:2]] * 1000), ue[2])
    alone_s = best_of(200, reflected_gain, optics, poses[:1])
    batch_s = best_of(5, reflected_gain, optics, poses) / 1000
    exact = 0.8e-4 * oracles.reflection_over_walls(
        (15, 15), optics.lamps.each["position_m"][0], order, ue, np.pi / 3
    )
    error = reflected_gain(optics, poses[:1]).item() / exact - 1
    report(
        "one reflected gain",
        f"{alone_s * 1e6:.1f} µs alone, {batch_s * 1e6:.1f} µs in a batch, {error:+.2%} off",
    )
    environment = ROOT / "build" / "vlc-rm"
    python = environment / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    if not (environment / "ready").exists():  # its pins need Python 3.11
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", *VLC_RM], check=True, stderr=subprocess.DEVNULL
        )
        (environment / "ready").touch()
    setting = {
        "ap": [1.875, 1.875, 2.5],
        "ue": ue,
        "order": order,
        "half_fov_deg": 60,
        "reflectance": 0.8,
        "size_m": [15, 15, 3],
    }
    done = subprocess.run(
        [python, ROOT / "benchmarks" / "vlc_rm_link.py", json.dumps(setting)],
        capture_output=True,
        check=True,
    )
    theirs = json.loads(done.stdout.splitlines()[-1])
    report(
        "vlc-rm, 0.5 m patches",
        f"{theirs['seconds']:.2f} s, {theirs['gain'] / exact - 1:+.1%} off; ours is {theirs['seconds'] / alone_s:,.0f} times as fast",
    )


def memory_of_run(scenario):
    with tempfile.TemporaryDirectory() as folder:
        vlcgui.save_scenario(scenario, Path(folder) / "a.json")
        return peak_memory_mb("run", f"{folder}/a.json", "--scheme", "greedy", "--workers", "1")


def scale():
    large = ten_times_the_room()
    small_s = slot_seconds(GRID, "greedy")
    large_s = slot_seconds(large, "greedy")
    report(
        "160 APs, 250 UEs",
        f"{large_s * 1e3:.2f} ms a slot, {large_s / small_s:.1f} times the paper's room; {memory_of_run(large):.0f} MB",
    )


def long_run():
    peaks = [
        memory_of_run(GRID.with_fields({"run.snapshots": 1, "run.slots": n}))
        for n in (10**4, 10**6)
    ]
    report("1,000,000 slots", f"{peaks[1]:.0f} MB, {peaks[1] / peaks[0]:.3f} times that of 10,000")


def workers():
    def sweep(count):
        with tempfile.TemporaryDirectory() as folder:
            arguments = ["--vary", "receiver.half_fov_deg=50:65:1", "--set", "run.snapshots=1000"]
            peak_memory_mb(
                "sweep", "paper-grid", *arguments, "--workers", str(count), "--out", folder
            )

    one_s = best_of(1, sweep, 1)
    two_s = best_of(1, sweep, 2)
    report(
        "a sweep on two workers", f"{one_s / two_s:.2f} times one ({one_s:.0f} s, {two_s:.0f} s)"
    )


def reproduce():
    for flags in ([], ["--quick"]):
        with tempfile.TemporaryDirectory() as folder:
            seconds = best_of(1, peak_memory_mb, "reproduce", "--out", folder, *flags)
        report(" ".join(["reproduce", *flags]), f"{seconds:.0f} s")


def schemes():
    """Print the rows of the manual's two tables: each scheme's throughputs, and its time a slot."""
    from vlcgui.schemes.registry import BUILT_IN

    rooms = [
        vlcgui.load_scenario(preset).with_fields({"run.snapshots": 50, "link.model": model})
        for preset in ("paper-grid", "dense-office", "l-shaped-office")
        for model in ("paper", "practical")
    ]
    times = []
    for name in (scheme.name for scheme in BUILT_IN):
        # Elsewhere, nearly every slot of `exhaustive` would spend its whole budget.
        runs = [vlcgui.run(each, name) for each in (rooms[:1] if name == "exhaustive" else rooms)]
        cells = [
            f"{each.mean_throughput_mbps:.1f} ± {each.ci95_mbps:.1f}; {each.p5_throughput_mbps:.1f}"
            for each in (run.schemes[name] for run in runs)
        ]
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
        slots_us = (1e6 * run.seconds / 50 / run.scenario.run.slots for run in runs[:4])
        times.append(f"| `{name}` | {' | '.join(f'{each:,.0f}' for each in slots_us)} |")
    print(*times, sep="\n")


def optimum():
    """refined and greedy against the optimum for the same averages, along refined's own run."""
    from vlcgui.network.site import Site
    from vlcgui.schemes.registry import find_scheme
    from vlcgui.simulation.environment import environment_of
    from vlcgui.simulation.episode import run_slots

    vlcgui.run("paper-example", "exhaustive")
    refined, greedy, exhaustive = (
        find_scheme(n).scheduler() for n in ("refined", "greedy", "exhaustive")
    )
    for half_fov_deg in (55, 57.5, 60, 62.5):
        site = Site(GRID.with_fields({"receiver.half_fov_deg": half_fov_deg, "run.seed": 2}))
        rows = []
        for snapshot in range(50):
            environment = environment_of(site, [snapshot])
            for (record,) in run_slots(environment, [refined]):
                if (record.slot + 7 * snapshot) % 25 == 0:
                    before = [record.state]
                    started_s = time.perf_counter()
                    (best,) = next(run_slots(environment, [exhaustive], before))
                    took_s = time.perf_counter() - started_s
                    (plain,) = next(run_slots(environment, [greedy], before))
                    shares = [(each.utility / best.utility).item() for each in (record, plain)]
                    rows.append((*shares, took_s, best.counters["unproven"].item()))
        ours, plain, seconds, unproven = zip(*rows, strict=True)
        report(
            f"half FOV {half_fov_deg}°",
            f"refined {np.mean(ours):.2%} (worst {min(ours):.1%}), greedy {np.mean(plain):.1%}; exhaustive "
            f"median {statistics.median(seconds) * 1e3:.0f} ms, {1 - np.mean(unproven):.0%} proven",
        )
