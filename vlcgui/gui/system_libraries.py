"""The system's libraries that Qt needs on Linux and cannot find, and the packages that hold them.

Qt blames libxcb-cursor0 whichever one is missing, so this asks the linker.
`packaging/bootstrap.py` uses it with a bare Python.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

# Debian names a library's package after its soname, with these exceptions.
_IRREGULAR_PACKAGES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


def missing_libraries(pyside_folders: Iterable[Path]) -> list[str]:
    """Return the sonames of what Qt's plug-in for X11 cannot load, directly or through Qt."""
    plugins = [path for each in pyside_folders for path in each.glob("Qt/plugins/*/libqxcb.so")]
    if sys.platform != "linux" or not plugins or not shutil.which("ldd"):
        return []
    linked = subprocess.run(
        ["ldd", *plugins], capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"}
    )
    sonames = set(re.findall(r"(\S+\.so\.\d+) => not found", linked.stdout))
    return sorted(name for name in sonames if not name.startswith(("libQt", "libicu")))


def debian_packages(sonames: Iterable[str]) -> list[str]:
    """Return the packages of Debian and Ubuntu that hold the libraries."""
    return sorted({_IRREGULAR_PACKAGES.get(name) or _regular_package(name) for name in sonames})


def _regular_package(soname: str) -> str:
    """Return the package's name by Debian's rule: libxcb-cursor.so.0 is in libxcb-cursor0."""
    name, _, version = soname.lower().partition(".so.")
    return f"{name}-{version}" if name[-1].isdigit() else name + version
