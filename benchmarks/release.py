"""This checkout beside the latest release, each in a process of its own."""

import io
import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import ROOT, report

RELEASE = "4571039"
SLOT = """
import sys, vlcgui
print(min(vlcgui.run("paper-grid", sys.argv[1]).seconds for _ in range(4)) / 2500)
"""
RESULTS = """
import json, sys, vlcgui
scenario = vlcgui.load_scenario(sys.argv[1]).with_fields(json.loads(sys.argv[2]))
found = {}
for name in sys.argv[3:]:
    slot = list(vlcgui.slots(scenario, name))[-1]
    found[name] = vlcgui.run(scenario, name).schemes[name].snapshot_throughput_mbps.tolist()
    found[name + " precoder"] = slot.precoder.tolist()
    found[name + " map"] = slot.sinr_at(slot.ue_position_m * 0.9).tolist()
gains = vlcgui.channel(scenario, slot.ue_position_m)
print(json.dumps(found | {name: gains.to_dict()[name] for name in ("los", "reflected", "illuminance_lx")}))
"""
SCHEMES = ("greedy", "mwm", "refined", "exhaustive", "uc_ct", "nc_vt", "nc_ct", "ufr", "fr2")
COMMANDS = (
    "run paper-example --out . --animation png",
    "sweep paper-grid --vary random_ues=5,9 --set run.snapshots=3 --out .",
    "import ../lamps.csv --out lamps.json",
)


def released_tree():
    folder = ROOT / "build" / f"release-{RELEASE}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def output_of(tree, *arguments, folder=None):
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return subprocess.check_output(command, cwd=folder or tree, env=environment, text=True)


def then_and_now(script, *arguments, rounds=1):
    """What a script prints under each, as lists. They take turns, to share the machine's moods."""
    found = [
        [json.loads(output_of(tree, "-c", script, *arguments)) for tree in (released_tree(), ROOT)]
        for _ in range(rounds)
    ]
    return tuple(zip(*found, strict=True))


def slot_against_release():
    for scheme in ("greedy", "mwm", "ufr"):
        then_s, now_s = map(min, then_and_now(SLOT, scheme, rounds=4))
        report(
            f"{scheme}, a slot", f"{now_s * 1e6:.0f} µs, {now_s / then_s:.2f} times the release's"
        )


def results_against_release():
    short = {"run.snapshots": 3, "run.slots": 10}
    others = {
        "link.interference": "exact",
        "link.idle_aps": "silent",
        "link.blocking_probability": 0.2,
    }
    for source in ("paper-grid", "paper-circle", "paper-example", "dense-office"):
        worst = 0
        # The last has all its slots, since two searches may part ways late.
        for fields in (short, short | others, {"run.snapshots": 10}):
            is_slow = source == "dense-office" or "run.slots" not in fields
            names = [name for name in SCHEMES if name != "exhaustive" or not is_slow]
            (then,), (now,) = then_and_now(RESULTS, source, json.dumps(fields), *names)
            worst = max(worst, *(_apart(then[key], now[key]) for key in then))
        report(source, f"the API's numbers differ by at most {worst:.0e} of their largest")
    for command in COMMANDS:
        then, now = (_written_by(tree, command) for tree in (released_tree(), ROOT))
        other = sorted(name for name in then | now if then.get(name) != now.get(name))
        report(command.split()[0], f"{len(then)} files; others in: {', '.join(other) or 'none'}")


def _apart(then, now):
    return abs(np.subtract(then, now)).max() / (np.abs(then).max() or 1)


def _written_by(tree, command):
    with tempfile.TemporaryDirectory() as home:
        (folder := Path(home) / "out").mkdir()
        (Path(home) / "lamps.csv").write_text("type;x;y;power\nAP;1,5;22;9\nUE;2;3;")
        output_of(tree, tree / "main.py", *command.split(), folder=folder)
        return {
            path.name: _comparable(path) for path in folder.iterdir() if path.suffix != ".journal"
        }


def _comparable(path):
    """Without the time taken or of writing, and with numbers to 10 digits."""
    if path.suffix not in (".csv", ".json"):
        return path.read_bytes()[128 if path.suffix == ".mat" else 0 :]
    text = re.sub(r'"seconds": [^,]*', "", path.read_text(encoding="utf-8"))
    return re.sub(r"\d+\.\d{9,}", lambda number: f"{float(number[0]):.10g}", text)
