"""python3 packaging/bootstrap.py bench [NAME ...]. Run it on an otherwise idle machine."""

import functools
import sys
import tempfile

from benchmarks import engine, release
from benchmarks.measure import in_a_window


def first_start():
    with tempfile.TemporaryDirectory() as empty_cache:
        in_a_window("first_start", VLCGUI_CACHE_DIR=empty_cache)


ENGINE = (
    "slot",
    "link",
    "bounces",
    "scale",
    "long_run",
    "workers",
    "reproduce",
    "schemes",
    "optimum",
)
WINDOW = ("start_up", "drag", "play", "large_room", "soak")
BENCHMARKS = {
    **{name: getattr(engine, name) for name in ENGINE},
    **{name: functools.partial(in_a_window, name) for name in WINDOW},
    "first_start": first_start,
    "slot_against_release": release.slot_against_release,
    "results_against_release": release.results_against_release,
}

if __name__ == "__main__":
    if not BENCHMARKS.keys() >= set(sys.argv[1:]):
        sys.exit(f"The benchmarks are: {', '.join(BENCHMARKS)}")
    for name in sys.argv[1:] or BENCHMARKS:
        print(name, flush=True)
        BENCHMARKS[name]()
