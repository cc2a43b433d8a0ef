"""Each case starts a process that needs one small kernel."""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from llvmlite import binding
from numpy.lib import NumpyVersion

import vlcgui
from vlcgui import _kernel_cache, _shipped_kernels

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
CHOOSE = "from vlcgui._shipped_kernels import choose_processor; choose_processor()"
IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
DAMAGES = {
    "emptied": lambda raw: b"",
    "halved": lambda raw: raw[: len(raw) // 2],
    "a block of zeros": lambda raw: raw[: len(raw) // 2].ljust(len(raw) - 9, b"\0") + raw[-9:],
}


def start(cache, before="", folder=PACKAGE.parent):
    """Whether the set was known as compiled, and whether the kernel came from the cache."""
    environment = os.environ | {"VLCGUI_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", before + SCRIPT]
    printed = subprocess.check_output(command, env=environment, cwd=folder, text=True)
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


@pytest.mark.slow
def test_a_numba_without_the_private_names_of_its_cache_runs_uncached(tmp_path, capfd):
    without = "from numba.core.compiler import CompileResult; del CompileResult."
    assert start(tmp_path, without + "_reduce") == (False, False)
    assert start(tmp_path) == (False, False)
    assert start(tmp_path, without + "_rebuild") == (True, False)
    assert capfd.readouterr().err.count("compiles them at each start") == 2


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A copy of the package with the one kernel shipped in it, as in the bundle."""
    folder = tmp_path_factory.mktemp("built")
    shutil.copytree(PACKAGE, folder / "vlcgui")
    ship_kernels = runpy.run_path(PACKAGE.parent / "packaging" / "ship_kernels.py")["ship_kernels"]
    ship_kernels(folder / "vlcgui", SCRIPT)
    return folder


@pytest.fixture
def moved(built, tmp_path):
    return shutil.copytree(built, tmp_path / "moved")


@pytest.mark.slow
def test_a_moved_bundle_compiles_nothing_with_any_of_its_kinds(moved, tmp_path):
    for processor in _shipped_kernels.runnable_processors():
        assert start(tmp_path / "cache", CHOOSE, moved) == (True, True)
        shutil.rmtree(moved / "vlcgui" / "compiled" / processor)
    assert not (tmp_path / "cache").exists()


@pytest.mark.slow
def test_a_damaged_shipped_kernel_is_compiled_into_the_users_cache(moved, tmp_path):
    shipped = list(moved.rglob("*.nbc"))
    for path in shipped:
        path.write_bytes(b"damaged")
    assert start(tmp_path / "cache", CHOOSE, moved) == (False, False)
    assert start(tmp_path / "cache", CHOOSE, moved) == (True, True)
    assert {path.read_bytes() for path in shipped} == {b"damaged"}


@pytest.mark.slow
def test_shipped_kernels_of_other_sources_are_not_used(moved, tmp_path):
    with (moved / "vlcgui" / "network" / "graph.py").open("a") as source:
        source.write("# edited")
    assert start(tmp_path / "cache", CHOOSE, moved) == (False, False)


def fingerprints_in(folder):
    script = """
from vlcgui import _fingerprint, _kernel_cache
print(_kernel_cache.cache_folder().name, _fingerprint.engine_fingerprint())
"""
    return subprocess.check_output([sys.executable, "-B", "-c", script], cwd=folder).split()


@pytest.mark.slow
def test_any_edit_of_the_engine_renews_the_kernels_and_the_version_that_dask_compares(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "vlcgui", ignore=shutil.ignore_patterns("*.pyc"))
    seen = fingerprints_in(PACKAGE.parent)
    (copy / "gui" / "window.py").write_text("")
    saved_on_windows = copy / "scenario" / "parts.py"
    saved_on_windows.write_text(saved_on_windows.read_text("utf-8"), "utf-8", newline="\r\n")
    assert fingerprints_in(tmp_path) == seen
    for name in ("scenario/furnishing", "schemes/search/utility", "planning/reach", "studies/runs"):
        with (copy / f"{name}.py").open("a") as source:
            source.write("# edited")
        seen += fingerprints_in(tmp_path)
    assert len(set(seen)) == len(seen)


@pytest.mark.skipif(not IS_X86, reason="is about the levels of x86-64")
@pytest.mark.skipif(NumpyVersion(np.__version__) < "2.4.0", reason="NumPy knows no levels yet")
def test_numpy_and_llvm_agree_on_what_runs_here():
    features = binding.get_host_cpu_features()
    has_v3 = all(features[name] for name in ("avx2", "fma", "bmi2", "movbe"))
    assert _shipped_kernels.runnable_processors() == ["x86-64-v3"] * has_v3 + ["x86-64-v2"]


@pytest.mark.parametrize(
    ("features", "shipped", "chosen"),
    [
        (["X86_V2", "X86_V3"], ["x86-64-v2", "x86-64-v3"], "x86-64-v3"),
        (["X86_V2", "X86_V3"], ["x86-64-v2"], "x86-64-v2"),
        (["X86_V2", "AVX"], ["x86-64-v2", "x86-64-v3"], "x86-64-v2"),
        (["X86_V2"], ["x86-64-v3"], None),
        (["NEON"], ["generic"], "generic"),
        (["X86_V2", "X86_V3"], [], None),
    ],
)
def test_the_fastest_shipped_kind_that_runs_is_chosen(
    tmp_path, monkeypatch, features, shipped, chosen
):
    for processor in shipped:
        (tmp_path / "compiled" / processor).mkdir(parents=True)
    environment = {}
    monkeypatch.setattr(_shipped_kernels, "FOLDER", tmp_path / "compiled")
    monkeypatch.setattr(
        "numpy._core._multiarray_umath.__cpu_features__", dict.fromkeys(features, True)
    )
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", environment)
        _shipped_kernels.choose_processor()
    assert environment == ({"NUMBA_CPU_NAME": chosen, "NUMBA_CPU_FEATURES": ""} if chosen else {})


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
