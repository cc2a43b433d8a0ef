"""Where compiled kernels are kept. Importing this does not import numba."""

import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

import platformdirs


@functools.cache
def cache_folder() -> Path:
    """A folder of the user's, named after everything that the machine code depends on.

    numba checks only the file that defines a kernel, not the files of the kernels that it
    calls. Its own cache would therefore serve stale code after an update.
    """
    package = Path(__file__).parent
    fingerprint = hashlib.sha256(f"{sys.version}{metadata.version('numba')}{package}".encode())
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"\n@kernel" in source or path.name == "_kernel.py":
            fingerprint.update(source + str(path.stat().st_mtime_ns).encode())
    root = os.environ.get("VLCGUI_CACHE_DIR") or platformdirs.user_cache_dir("vlcgui", False)
    return Path(root) / f"kernels-{fingerprint.hexdigest()[:16]}"


def is_compiled(kernel_sets: Iterable[str] = ("core",)) -> bool:
    # Unlike Path.exists, this never raises.
    return all(os.path.exists(cache_folder() / f"{name}.done") for name in kernel_sets)  # noqa: PTH110


def mark_compiled(kernel_set: str) -> None:
    with contextlib.suppress(OSError):
        (cache_folder() / f"{kernel_set}.done").touch()
