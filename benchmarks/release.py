"""This checkout beside the latest release, each in a process of its own."""

import io
import json
import os
import subprocess
import sys
import tarfile

from benchmarks.measure import ROOT

RELEASE = "a53d1b4"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def released_tree():
    folder = ROOT / "build" / f"release-{RELEASE}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def output_of(tree, *arguments, folder=None):
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(tree)}
    return subprocess.check_output(command, cwd=folder or tree, env=environment, text=True)


def then_and_now(script, *arguments, rounds=1):
    """What a script prints under each, as lists. They take turns, to share the machine's moods."""
    found = [
        [json.loads(output_of(tree, "-c", script, *arguments)) for tree in (released_tree(), ROOT)]
        for _ in range(rounds)
    ]
    return tuple(zip(*found, strict=True))
