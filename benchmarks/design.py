"""A designer's waits: for the throughput map in the window, and for a suggestion."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import rooms
from benchmarks.measure import ROOT, best_of, in_a_window, report
from benchmarks.watch import Watch

EXAMPLES = [
    ROOT / f"resources/examples/{name}.json"
    for name in ("l-shaped-office", "meeting-room", "lecture-hall")
]
LAMP = {"x_m": 1, "y_m": 1, "z_m": 2.8, "power_w": 10, "luminous_flux_lm": 3500}
SURFACES = {
    "wall_reflectance": 0.6,
    "floor_reflectance": 0.2,
    "ceiling_reflectance": 0.7,
    "bounces": 3,
}


def verdict():
    with tempfile.TemporaryDirectory() as folder:
        classrooms = [Path(folder, f"{scheme}.json") for scheme in ("joint", "greedy")]
        for path in classrooms:
            names = {"scheme": path.stem, "name": f"Classroom, {path.stem}"}
            path.write_text(json.dumps(rooms.classroom() | names))
        for source in ("paper-grid", *classrooms, *EXAMPLES):
            in_a_window("design", str(source))


def _waits(watch, device):
    judge = watch.window.judge
    drag = watch.drag_in_a_circle((device.x_m, device.y_m), 0.2, 2)
    waits_s = []
    for is_there in (
        lambda: judge.is_current and judge.has_all_verdicts,
        lambda: judge.findings.advice is not None,
        lambda: judge.settled,
    ):
        watch.run_until(is_there)
        waits_s.append(watch.seconds)
    return "{}; the verdict after {:.1f} s, the first remedy {:.1f} s, the map {:.1f} s; {}".format(
        drag, *waits_s, watch.figures().split(", ")[1]
    )


def in_the_window(source):
    import vlcgui

    watch = Watch(scenario := vlcgui.load_scenario(source), is_designing=True)
    watch.settle()
    report(f"{scenario.name}, a lamp", _waits(watch, scenario.aps[5]))
    if scenario.obstacles:
        report("an obstacle", _waits(watch, scenario.obstacles[-1]))
    watch.close()


def _offices():
    """Each of 100 m²."""
    from tests.support.rooms import zone

    size = {"width_m": 10, "depth_m": 10}
    screen = {
        "x_m": 5.5,
        "y_m": 3,
        "width_m": 0.1,
        "depth_m": 4,
        "height_m": 1.8,
        "reflectance": 0.4,
    }
    lit = {"room": size | SURFACES, "random_ues": 6, "requirements": {"throughput_mbps": 10}}
    yield "the whole floor", lit
    yield (
        "zones on a third",
        lit
        | {"obstacles": [screen], "zones": [zone(1, 1, 4, 3), zone(6, 1, 3, 4), zone(2, 6, 3, 3)]},
    )
    yield (
        "data is the limit",
        {
            "room": size | {"wall_reflectance": 0.5},
            "receiver": {"half_fov_deg": 45},
            "random_ues": 15,
            "lighting": {"target_lx": 0, "target_uniformity": 0},
            "requirements": {"throughput_mbps": 40},
            "zones": [zone(1, 1, 4, 4), zone(6, 5, 3, 4)],
        },
    )


def _rooms_to_light():
    from tests.support.rooms import zone

    yield from _offices()
    new = {"scheme": "joint", "link": {"model": "practical"}}
    office = {"width_m": 10, "depth_m": 10} | SURFACES
    yield "a new room under joint", new | {"room": office, "random_ues": 10}
    classroom = {
        "room": {"width_m": 7.7, "depth_m": 7.6} | SURFACES,
        "random_ues": 24,
        "zones": [zone(2.3, 0.1, 5.2, 7.4)],
        "requirements": {"throughput_mbps": 3.5},
    }
    yield "a classroom under joint", new | classroom
    yield "a classroom under greedy", new | classroom | {"scheme": "greedy"}


def suggest():
    import vlcgui
    from vlcgui.scenario.lamps.output import lamps_in_words

    for name, fields in _rooms_to_light():
        scenario = vlcgui.Scenario.from_dict({"version": 1, "aps": [LAMP], **fields})
        started_s = time.perf_counter()
        found = vlcgui.plan(scenario, workers=2)
        seconds = time.perf_counter() - started_s
        report(
            name,
            f"{seconds:.0f} s for {lamps_in_words(found.scenario)}; passed: "
            f"{found.verdict.passed}; in rows {lamps_in_words(found.regular.scenario)}",
        )


def plan_file():
    """A floor of many offices, with its blocks exploded, as some programs leave them."""
    from tests.support.plans import office, saved

    document = office(1, "m")
    for number in range(1000):
        at_m = 14 * (number % 30), 8 * (number // 30)
        document.modelspace().add_blockref("Floor", at_m).explode()
    with tempfile.TemporaryDirectory() as folder:
        path = saved(document, Path(folder))
        out = Path(folder, "a.json")
        command = [sys.executable, ROOT / "main.py", "import", path, "--room-at=1,1", "--out", out]
        seconds = best_of(1, lambda: subprocess.run(command, check=True, capture_output=True))
        report(
            f"a drawing of {path.stat().st_size / 1e6:.1f} MB",
            f"{seconds:.1f} s from the start to its room",
        )


if __name__ == "__main__":
    in_the_window(sys.argv[1])
