"""The pins and ranges of each system, and the slimming of the bundle."""

import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PINS = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[0] != "#"]
RANGES = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
INTEL_MAC = ("darwin", "x86_64")
SYSTEMS = [("linux", "x86_64"), ("win32", "AMD64"), ("darwin", "arm64"), INTEL_MAC]


def holding_on(system, lines):
    """Return the name and the versions of each requirement that holds on the system."""
    environment = {"sys_platform": system[0], "platform_machine": system[1]}
    return [
        (canonicalize_name(each.name), each.specifier)
        for each in map(Requirement, lines)
        if each.marker is None or each.marker.evaluate(environment)
    ]


def allows(system, name, version):
    return all(version in versions for each, versions in holding_on(system, RANGES) if each == name)


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_has_one_pin_of_each_package_and_within_its_range(system):
    pins = holding_on(system, PINS)
    names = [name for name, _ in pins]
    assert sorted(names) == sorted({canonicalize_name(Requirement(line).name) for line in PINS})
    assert {name for name, _ in holding_on(system, RANGES)} <= set(names)
    for name, pin in pins:
        assert allows(system, name, str(pin).removeprefix("==")), name


def test_macs_get_versions_that_have_wheels_for_them():
    assert not allows(INTEL_MAC, "numba", "0.63.0")
    for mac in SYSTEMS[2:]:
        assert "6.11.3" in dict(holding_on(mac, PINS))["pyside6-essentials"]  # the last for 13


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="is about Linux's libraries")
@pytest.mark.skipif(not shutil.which("strip"), reason="needs binutils")
def test_slimming_leaves_a_patched_wheel_working_and_drops_what_nothing_needs(tmp_path):
    for name in ("numpy", "numpy.libs"):
        source = Path(np.__file__).parents[1] / name
        shutil.copytree(source, tmp_path / name, ignore=shutil.ignore_patterns("tests"))
    library = next(tmp_path.glob("numpy.libs/*.so.*"))
    shutil.copy(library, tmp_path / "libunneeded.so.1")
    (tmp_path / "link").symlink_to("libunneeded.so.1")
    runpy.run_path(ROOT / "packaging" / "slim_bundle.py")["slim"](tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"numpy", "numpy.libs"}
    script = "import numpy; print(numpy.linalg.det(2 * numpy.eye(1)))"
    assert subprocess.check_output([sys.executable, "-S", "-c", script], cwd=tmp_path) == b"2.0\n"
