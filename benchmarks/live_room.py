"""A real room in the window: python -m benchmarks.live_room TREE FILE [briefly]."""

import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from benchmarks.watch import Watch

SIMULATED = (
    "Who is served",
    "Throughput of one more UE",
    "Data rate for a newcomer",
    "SINR while served",
)
PARTITION = {"x_m": 4, "y_m": 4.6, "width_m": 1.6, "depth_m": 0.1, "height_m": 1.6}


def dropped(watch, device, seconds):
    figures = watch.drag_in_a_circle((device.x_m, device.y_m), 0.2, seconds)
    watch.settle()
    return f"{figures}; settled after {watch.seconds:.2f} s"


def exported(watch):
    """The room as a PNG of a column's width, as the export dialog would write it."""
    window = watch.window
    try:
        from vlcgui.export.panel_exhibits import exhibits_of
        from vlcgui.export.plotting.page import PAGES, write_figure
    except ImportError:  # in the release, which computes the map again for it
        return ""
    started_s = time.perf_counter()
    shown = window.mapper.layer, None, True, window.mapper.floor_map
    exhibit = next(exhibits_of(window.player.scene, window.player.frame, *shown))
    with tempfile.TemporaryDirectory() as folder:
        write_figure(Path(folder) / "a.png", exhibit.plot, next(iter(PAGES.values())), "")
    return f", exported in {time.perf_counter() - started_s:.2f} s"


def main(tree, path, is_brief=False):
    sys.path.insert(0, tree)
    import vlcgui

    print(f"  {Path(path).name} in {Path(tree).name}")
    scenario = vlcgui.load_scenario(path)
    watch = Watch(scenario)
    watch.settle()
    document = watch.window.document
    layers = watch.window.room_panel.layer
    report("a lamp", dropped(watch, scenario.aps[5], 4))
    if is_brief:
        report("an obstacle", dropped(watch, scenario.obstacles[-1], 4))
        return watch.close()
    obstacles = [*scenario.to_dict()["obstacles"], PARTITION]
    document.apply("", document.scenario.with_fields({"obstacles": obstacles}))
    watch.settle()
    report("a partition", dropped(watch, document.scenario.obstacles[-1], 4))
    exported(watch)  # loads the plotting library
    for number in range(layers.count() - 1):
        if layers.itemText(number) in (*SIMULATED, "No map"):  # `verdict` times those
            continue
        layers.setCurrentIndex(number)
        watch.settle()
        settled = dropped(watch, document.scenario.obstacles[-1], 0.3).partition("; ")[2]
        report(layers.currentText(), settled + exported(watch))
    bright = {"room.floor_reflectance": 0.3, "room.ceiling_reflectance": 0.8, "room.bounces": 3}
    for text in ("compiles", "three bounces"):
        bright["room.floor_reflectance"] -= 0.01
        layers.setCurrentText("Illuminance")
        watch.settle()
        watch.reset()
        document.apply(text, document.scenario.with_fields(bright))
        watch.settle()
    report(f"three bounces, {layers.currentText()}", f"settled after {watch.seconds:.2f} s")
    return watch.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
