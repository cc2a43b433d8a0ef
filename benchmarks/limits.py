"""Each limit of docs/file.md, reached, under a cap of 4 GB. POSIX only."""

import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.measure import ROOT, report

CAP = 4 * 2**30
PATIENCE_S = 20
PLAN = """
from pathlib import Path
from vlcgui.readers.plans.pictures import embedded, read_pages
embedded(read_pages(Path("plan.png")).draw(0))
"""
PICTURE = """
from pathlib import Path
import vlcgui
from vlcgui.drawing.scene import scene_of
from vlcgui.export import panel_exhibits, run_folder
from vlcgui.export.plotting.page import Page, write_figure
from vlcgui.schemes.registry import find_scheme
from vlcgui.simulation.maps.layers import SINR
frame = run_folder.first_frame(vlcgui.load_scenario("paper-grid"), find_scheme("greedy"))
room, *_ = panel_exhibits.exhibits_of(scene_of(frame.scenario, frame), frame, SINR)
write_figure(Path("a.png"), room.plot, Page(width_mm=253, height_mm=253, dpi=1000), "")
"""


def lamps(count, size_m=15):
    side = int(np.ceil(count**0.5))
    return [
        {"x_m": (n % side + 0.5) * size_m / side, "y_m": (n // side + 0.5) * size_m / side}
        for n in range(count)
    ]


def scenarios():
    usual = {"version": 1, "aps": lamps(16), "random_ues": 25, "run": {"snapshots": 1, "slots": 10}}
    turns = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    star = 7.5 + (7.2 + 0.3 * (-1) ** np.arange(200)) * np.array([np.cos(turns), np.sin(turns)])
    inner = [{"x_m": 2.5 + each["x_m"], "y_m": 2.5 + each["y_m"]} for each in lamps(16, 10)]
    boxes = [each | {"width_m": 0.2, "depth_m": 0.2, "reflectance": 0.5} for each in lamps(500)]
    angles = {"c_deg": np.arange(0, 360, 1).tolist(), "gamma_deg": np.arange(0, 180, 0.25).tolist()}
    table = angles | {"candela": np.full((360, 720), 1000.5).tolist()}
    bright = {"floor_reflectance": 0.3, "ceiling_reflectance": 0.8}
    changes = {
        "a file of 19 MB": {
            "luminaires": [table | {"name": f"L{n}"} for n in range(9)],
            "aps": [each | {"photometry": f"L{n % 9}"} for n, each in enumerate(lamps(16))],
        },
        "1,000 APs": {"aps": lamps(1000)},
        "5,000 UEs": {"random_ues": 5000},
        "1,000 APs and 5,000 UEs": {"aps": lamps(1000), "random_ues": 5000},
        "500 obstacles": {"obstacles": boxes},
        "200 corners": {"room": {"outline_m": star.T.tolist()}, "aps": inner},
        "1,000 × 1,000 × 100 m": {
            "room": bright | {"width_m": 1000, "depth_m": 1000, "height_m": 100, "bounces": 3}
        },
        "10⁶ snapshots": {"run": {"snapshots": 10**6, "slots": 1}},
        "10⁸ slots": {"run": {"snapshots": 1, "slots": 10**8}},
        "20 bounces": {"room": bright | {"bounces": 20}},
        "1,000 APs, 500 obstacles, 20 bounces": {
            "aps": lamps(1000),
            "obstacles": boxes,
            "room": bright | {"bounces": 20},
        },
    }
    return {what: usual | change for what, change in changes.items()}


def attempt(arguments, folder, patience_s):
    """Ctrl+C comes after `patience_s`. Returns seconds, peak MB, longest silence, and last words."""
    started_s = time.monotonic()
    said = []
    process = subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=_capped,
        text=True,
    )
    (ctrl_c := threading.Timer(patience_s, os.kill, (process.pid, signal.SIGINT))).start()
    said = [(time.monotonic(), line.strip()) for line in process.stderr]
    ctrl_c.cancel()
    _, status, usage = os.wait4(process.pid, 0)
    moments_s = [started_s, *(at_s for at_s, _ in said), time.monotonic()]
    if status and moments_s[-1] - started_s < patience_s:
        raise RuntimeError(said[-3:])
    progress = next((line for _, line in reversed(said) if "%" in line), "")
    return moments_s[-1] - started_s, usage.ru_maxrss / 1024, moments_s[1] - started_s, progress


def _capped():
    resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background job would ignore it


def measure(what, arguments, folder):
    seconds, peak_mb, silent_s, progress = attempt(arguments, folder, PATIENCE_S)
    outcome = f"stopped at “{progress}”"
    delay_s = seconds - PATIENCE_S
    if seconds < PATIENCE_S:
        outcome = f"{seconds:.1f} s"
        delay_s = attempt(arguments, folder, 0.7 * seconds)[0] - 0.7 * seconds
    report(
        what,
        f"{peak_mb:.0f} MB; first word after {silent_s:.1f} s; Ctrl+C took {delay_s:.1f} s; {outcome}",
    )


def limits():
    with tempfile.TemporaryDirectory() as folder:
        run = [ROOT / "main.py", "run", "a.json", "--scheme", "greedy", "--workers", "1"]
        for what, data in scenarios().items():
            (Path(folder) / "a.json").write_text(json.dumps(data))
            measure(what, run, folder)
        sweep = "sweep dense-office --vary run.seed=1:100:1 --vary random_ues=1:100:1 --workers 1 --out o"
        measure("a sweep of 10,000 points", [ROOT / "main.py", *sweep.split()], folder)
        Image.new("RGB", (10_000, 7_990), "white").save(Path(folder) / "plan.png")
        measure("a floor plan of 80 megapixels", ["-c", PLAN], folder)
        measure("a picture of 100 megapixels", ["-c", PICTURE], folder)
