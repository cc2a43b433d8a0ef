"""Each case starts a process that needs one small kernel."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

import vlcgui
from vlcgui import _kernel_cache

PACKAGE = Path(vlcgui.__file__).parent
SCRIPT = """
import numpy as np
from vlcgui import _kernel_cache
from vlcgui.network.graph import components, fill_components
was_compiled = _kernel_cache.is_compiled("core")
assert components(np.eye(2, dtype=bool)) == [((0,), (0,)), ((1,), (1,))]
_kernel_cache.mark_compiled("core")
print(was_compiled, bool(fill_components.stats.cache_hits))
"""
DAMAGES = {
    "emptied": lambda raw: b"",
    "halved": lambda raw: raw[: len(raw) // 2],
    "a block of zeros": lambda raw: raw[: len(raw) // 2].ljust(len(raw) - 9, b"\0") + raw[-9:],
}


def start(cache, before=""):
    """Whether the set was known as compiled, and whether the kernel came from the cache."""
    environment = os.environ | {"VLCGUI_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", before + SCRIPT]
    printed = subprocess.check_output(command, env=environment, cwd=PACKAGE.parent, text=True)
    return tuple(word == "True" for word in printed.split())


@pytest.mark.slow
def test_a_damaged_file_costs_one_compilation(tmp_path):
    assert start(tmp_path) == (False, False)
    for suffix in ("nbc", "nbi"):
        for damage in DAMAGES.values():
            (path,) = tmp_path.glob(f"*/*.{suffix}")
            path.write_bytes(damage(path.read_bytes()))
            assert start(tmp_path) == (False, suffix == "nbi")
    assert start(tmp_path) == (True, True)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="sets a POSIX limit")
def test_when_writes_fail_halfway_it_runs_uncached(tmp_path):
    small_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999))"
    assert start(tmp_path, small_disk) == (False, False)
    assert [path.suffix for path in tmp_path.glob("*/*")] == [".nbi"]
    assert start(tmp_path) == (False, False)


@pytest.mark.slow
def test_without_a_cache_nothing_is_written_beside_the_program(tmp_path):
    (tmp_path / "file").touch()
    before = set(PACKAGE.rglob("*"))
    assert start(tmp_path / "file" / "cache") == (False, False)
    assert set(PACKAGE.rglob("*")) == before


def test_what_is_out_of_use_is_pruned(tmp_path, monkeypatch):
    monkeypatch.setenv("VLCGUI_CACHE_DIR", str(tmp_path))
    own = _kernel_cache.cache_folder().name
    days_old = {
        f"{own}/a.nbc": 99,
        f"{own}/b.nbc.tmp.1": 1,
        f"{own}/c.nbc.tmp.2": 0,
        "kernels-recent/a.nbc": 1,
        "kernels-old/a.nbc": 8,
        "not-ours/a.tmp": 99,
        "sweeps/recent.journal": 8,
        "sweeps/old.journal": 31,
    }
    for name, days in days_old.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
        for path in (tmp_path / name, (tmp_path / name).parent):
            os.utime(path, (time.time() - days * 86_400,) * 2)
    _kernel_cache.prune()
    gone = {name for name in days_old if not (tmp_path / name).exists()}
    assert gone == {f"{own}/b.nbc.tmp.1", "kernels-old/a.nbc", "sweeps/old.journal"}
