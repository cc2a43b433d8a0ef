"""The window's frame rates and stalls. Each part runs in a process of its own."""

import itertools
import os
import subprocess
import sys
import time

from benchmarks.measure import ROOT, report
from benchmarks.watch import Watch

# Both quit at their first paint. Ours is the real entry point.
AT_FIRST_PAINT = """
import os, pyqtgraph
paint = pyqtgraph.PlotWidget.paintEvent
pyqtgraph.PlotWidget.paintEvent = lambda *event: (paint(*event), os._exit(0))
"""
BARE = "app = pyqtgraph.mkQApp(); plot = pyqtgraph.PlotWidget(); plot.show(); app.exec()"
OURS = "from vlcgui.cli import main; main(['paper-grid'])"


def start_up():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # the libraries have their bytecode too
    seconds = {BARE: [], OURS: []}
    for script in [BARE, OURS] * 7:
        started_s = time.perf_counter()
        subprocess.run([sys.executable, "-c", AT_FIRST_PAINT + script], cwd=ROOT, check=True)
        seconds[script].append(time.perf_counter() - started_s)
    bare_s = min(seconds[BARE])
    ours_s = min(seconds[OURS])
    report("start to a painted window", f"{ours_s:.2f} s, {ours_s / bare_s:.2f} times a bare one")


def paper_grid(**fields):
    import vlcgui

    return vlcgui.load_scenario("paper-grid").with_fields(fields)


def first_start():
    watch = Watch(paper_grid())
    watch.run_for(0.5)
    watch.reset()
    watch.settle()
    report(
        "the very first start",
        f"ready after {watch.seconds + 0.5:.1f} s; {watch.figures().split(', ')[1]}",
    )
    watch.close()


def drag():
    watch = Watch(paper_grid())
    watch.settle()
    mapper = watch.window.mapper
    report("dragging an AP", watch.drag_in_a_circle((5.625, 5.625), 1, 4))
    watch.run_until(
        lambda: (
            mapper.floor_map.is_fine and mapper.floor_map.scenario == watch.window.document.scenario
        )
    )
    report("the fine map after the drop", f"{watch.seconds * 1e3:.0f} ms")
    watch.close()


def _play(watch, what, speed):
    watch.window.toolbar.speed.setCurrentText(speed)
    watch.window.player.play()
    watch.run_for(0.5)
    watch.reset()
    watch.run_for(4)
    report(what, watch.figures())
    watch.window.player.stop()


def play():
    from vlcgui.gui.dialogs.sweep import SweepDialog

    watch = Watch(paper_grid(**{"run.snapshots": 5000}))
    watch.settle()
    _play(watch, "playing 100 slots/s", "100 slots/s")
    _play(watch, "playing at the fastest", "Fastest")
    watch.window.studies.sweep()
    watch.window.findChild(SweepDialog).run_button.click()
    _play(watch, "playing beside a sweep", "100 slots/s")
    watch.window.findChild(SweepDialog).done(0)
    watch.close()


def play_in_use():
    from benchmarks.in_use import USES, classroom_in_use

    for use, scheme in itertools.product(USES, ("greedy", "joint")):
        watch = Watch(classroom_in_use(USES[use] | {"scheme": scheme}))
        watch.window.judge.toggle()
        watch.settle()
        player = watch.window.player
        player.play()
        watch.reset()
        watch.run_for(8)
        pace = player.frame.index / player.slots_per_s / watch.seconds
        report(f"{use}, {scheme}", f"{pace:.2f} times real time; {watch.figures()}")
        player.pause()
        waits_s = []
        for share in (0.1, 0.9, 0.37, 0.62):
            index = int(share * player.index)
            watch.reset()
            player.seek(index)
            watch.run_until(lambda p=player, index=index: p.frame.index == index)
            waits_s.append(watch.seconds)
        report("scrubbing", f"{max(waits_s):.2f} s at most")
        watch.close()


def dense_office():
    import vlcgui

    watch = Watch(vlcgui.load_scenario("dense-office").with_fields({"run.snapshots": 5000}))
    watch.settle()
    for speed in ("100 slots/s", "Fastest"):
        _play(watch, f"dense-office, {speed}", speed)
    watch.close()


def large_room():
    from benchmarks.engine import ten_times_the_room

    watch = Watch(ten_times_the_room())
    watch.settle()
    _play(watch, "playing 160 APs, 250 UEs", "25 slots/s")
    watch.close()


def dense_room():
    """Ten times the lamps and the UEs of dense-office, on the same floor."""
    import resource

    from tests.support.rooms import dense_room as lit_by

    scenario = lit_by(19, 500, mobility__speed_m_per_s=1, run__slots=200)
    watch = Watch(scenario)
    watch.settle()
    report("opening 361 APs, 500 UEs", f"{watch.seconds:.1f} s")
    _play(watch, "playing them", "25 slots/s")
    watch.close()
    report(
        "the window's peak", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


def soak():
    import psutil

    watch = Watch(paper_grid(**{"run.snapshots": 200}))
    watch.settle()
    player = watch.window.player
    sizes_mb = {}
    for index in range(5001):  # every slot is shown
        player.seek(index)
        watch.run_until(lambda index=index: player.frame.index == index)
        sizes_mb[index] = psutil.Process().memory_info().rss / 2**20
    report(
        "5,000 slots shown", ", ".join(f"{sizes_mb[n]:.0f} MB at {n:,}" for n in (1000, 3000, 5000))
    )
    watch.close()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
