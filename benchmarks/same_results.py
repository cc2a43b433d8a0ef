"""The API, the commands and saved files give the latest release's results."""

import json
import re
import tempfile
from pathlib import Path

import numpy as np
import scipy.io

from benchmarks import rooms
from benchmarks.measure import ROOT, report
from benchmarks.release import output_of, released_tree

# Each script takes a source, changes to its fields, and options. The source may be a file.
START = """
import json, sys, vlcgui
scenario = vlcgui.load_scenario(sys.argv[1]).with_fields(json.loads(sys.argv[2]))
options = json.loads(sys.argv[3])
"""
RUNS = """
if "batch" in options:
    from vlcgui.studies import batches
    batches.largest_batch = lambda *_: options["batch"]
run = vlcgui.run(scenario, options["schemes"], workers=options.get("workers", 1))
found = {name: each.snapshot_throughput_mbps.tolist() for name, each in run.schemes.items()}
for name in options["schemes"]:
    slot = list(vlcgui.slots(scenario.with_fields({"run.slots": 3}), name))[-1]
    found[name + " precoder"] = [slot.precoder.real.tolist(), slot.precoder.imag.tolist()]
    found[name + " map"] = slot.sinr_at(slot.ue_position_m[:5]).tolist()
gains = vlcgui.channel(scenario, slot.ue_position_m[:5]).to_dict()
print(json.dumps(found | gains))
"""
VERDICT = """
found = vlcgui.check(scenario, **options).to_dict()
# The release judged places and not people, and its map of the served SINR was wrong.
del found["map"]["served_sinr_db"], found["map"]["cause"]
kept = ("map", "zones", "covered_share", "mean_lx", "min_lx", "uniformity", "light_passed")
print(json.dumps({name: found[name] for name in kept}))
"""
PLAN = """
found = vlcgui.plan(scenario, **options)  # rounding chooses among equally good layouts
print(json.dumps([len(found.scenario.aps), found.verdict.passed]))
"""
SCHEMES = ("greedy", "mwm", "refined", "joint", "uc_ct", "nc_vt", "nc_ct", "ufr", "fr2")
SHORT = {"run.snapshots": 3, "run.slots": 10}
SETTINGS = (
    {"link.interference": "exact", "link.idle_aps": "silent", "link.blocking_probability": 0.2},
    {"link.precoding": "zf_power", "mobility.speed_m_per_s": 0},
    {"link.precoding": "rzf", "link.csi_error_db": -20, "link.csi_age_slots": 2},
    {"link.model": "practical", "link.blocking_probability": 0.1},
    {"link.model": "practical", "link.precoding": "zf_power", "link.subbands": 11},
)
COMMANDS = (
    "run paper-example --out . --animation png",
    "sweep paper-grid --vary random_ues=5,9 --set run.snapshots=3 --out .",
    "import ../lamps.csv --out lamps.json",
)


def results_against_release():
    for source in ("paper-grid", "paper-circle", "paper-example", "dense-office"):
        # A run with all its slots comes first, since two searches may part ways late.
        worst = _compare(RUNS, source, {"run.snapshots": 10}, {"schemes": SCHEMES})
        schemes = SCHEMES if source == "dense-office" else (*SCHEMES, "exhaustive")
        for fields in SETTINGS:
            worst = max(worst, _compare(RUNS, source, SHORT | fields, {"schemes": schemes}))
        _report(source, worst)
    ways = [{"workers": 2}, {"batch": 1}, {"batch": 3}, {"batch": 1000}]
    _report(
        "on workers, and in batches", _compare(RUNS, "paper-grid", {}, {"schemes": SCHEMES}, ways)
    )
    with tempfile.TemporaryDirectory() as folder:
        _compare_files(Path(folder))
    for command in COMMANDS:
        then, now = (_written_by(tree, command) for tree in (released_tree(), ROOT))
        other = sorted(name for name in then | now if not _is_kept(then.get(name), now.get(name)))
        report(command.split()[0], f"{len(then)} files; others in: {', '.join(other) or 'none'}")


def _is_kept(then, now):
    """Return whether a file's content is as it was. A dict may have gained keys, at any depth."""
    if isinstance(then, dict) and isinstance(now, dict):
        return all(key in now and _is_kept(value, now[key]) for key, value in then.items())
    if isinstance(then, list) and isinstance(now, list):
        return len(then) == len(now) and all(map(_is_kept, then, now))
    return then == now


def _compare_files(folder):
    classroom = _saved_by_the_release(rooms.classroom(), folder / "classroom.json")
    office = _saved_by_the_release(rooms.office(4, 2), folder / "office.json")
    empty = _saved_by_the_release(
        rooms.room_to_plan(7, 6) | {"random_ues": 0}, folder / "empty.json"
    )
    on_workers = [{}, {"workers": 2}]
    for path in (classroom, office, *sorted((ROOT / "tests/released").glob("*.json"))):
        _report(path.name, _compare(RUNS, path, SHORT, {"schemes": SCHEMES}, on_workers))
    _report("check, the classroom", _compare(VERDICT, classroom, {}, {}))
    _report(
        "check, joint in the office", _compare(VERDICT, office, {}, {"scheme": "joint"}, on_workers)
    )
    _report("plan", _compare(PLAN, empty, {}, {}, on_workers))


def _saved_by_the_release(data, path):
    path.write_text(json.dumps(data))
    script = (
        "import sys, vlcgui; vlcgui.save_scenario(vlcgui.load_scenario(sys.argv[1]), sys.argv[1])"
    )
    output_of(released_tree(), "-c", script, path)
    return path


def _compare(script, source, fields, options, ways=({},)):
    """Return how far this checkout is from the release, at worst over some ways of running it."""

    def found_by(tree, way):
        arguments = (source, json.dumps(fields), json.dumps(options | way))
        return json.loads(output_of(tree, "-c", START + script, *arguments))

    then = found_by(released_tree(), {})
    return max(_apart(then, found_by(ROOT, way)) for way in ways)


def _report(what, worst):
    report(what, f"the numbers differ by at most {worst:.0e} of their largest")


def _apart(then, now):
    """Return the difference of numbers over their largest, or infinity if anything else differs."""
    if isinstance(then, dict):
        keys = then.keys() - {"seconds"}
        gaps = [_apart(then[key], now[key]) if key in now else np.inf for key in keys]
        return max(gaps, default=0)
    if then == now:
        return 0
    try:
        before = np.array(then, float)
        after = np.array(now, float)
    except (TypeError, ValueError):
        is_alike = isinstance(then, list) and len(then) == len(now)
        return max(map(_apart, then, now)) if is_alike else np.inf
    if before.shape != after.shape or (np.isnan(before) != np.isnan(after)).any():
        return np.inf
    return np.nanmax(abs(before - after)) / (np.nanmax(abs(before)) or 1)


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
    if path.suffix in (".npz", ".mat"):
        arrays = np.load(path) if path.suffix == ".npz" else scipy.io.loadmat(path)
        return {name: _to_ten_digits(arrays[name]) for name in arrays if not name.startswith("__")}
    if path.suffix not in (".csv", ".json", ".svg"):
        return path.read_bytes()
    text = re.sub(r'"seconds": [^,]*', '"seconds": 0', path.read_text(encoding="utf-8"))
    text = re.sub(r"\bp[0-9a-f]{10}\b", "", text)  # an SVG's ids are hashes of unrounded numbers
    if path.suffix == ".json":
        return json.loads(text, parse_float=lambda number: f"{float(number):.10g}")
    return re.sub(r"\d+\.\d{9,}", lambda number: f"{float(number[0]):.10g}", text)


def _to_ten_digits(values):
    """Digits of the array's largest number, since a zero-forced leak is nothing but rounding."""
    if values.dtype.kind not in "fc":
        return values.tolist()
    largest = abs(values[np.isfinite(values)]).max(initial=0) or 1
    return str(((values / largest).round(10) + 0.0).tolist()), f"{largest:.10g}"
