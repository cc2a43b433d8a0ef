import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def report(what, figure):
    print(f"  {what:<31} {figure}", flush=True)


def best_of(repeats, function, *arguments):
    seconds = []
    for _ in range(repeats):
        started_s = time.perf_counter()
        function(*arguments)
        seconds.append(time.perf_counter() - started_s)
    return min(seconds)


def peak_memory_mb(*arguments):
    """Runs a vlcgui command in a process of its own."""
    import psutil

    command = [sys.executable, ROOT / "main.py", *arguments]
    peak = 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"{arguments} failed")
    return peak / 2**20


def in_a_window(module, *arguments, **variables):
    """Runs a module of the benchmarks under Xvfb, or else on the screen itself."""
    import contextlib
    import shutil
    import tempfile

    from tests.support.x_server import x_server

    with tempfile.TemporaryDirectory() as home:
        screen = (
            x_server(Path(home)) if shutil.which("Xvfb") else contextlib.nullcontext(os.environ)
        )
        with screen as environment:
            command = [sys.executable, "-m", f"benchmarks.{module}", *arguments]
            subprocess.run(command, env={**environment, **variables}, cwd=ROOT, check=True)
