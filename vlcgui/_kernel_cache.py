"""Where compiled kernels are kept. Importing this does not import numba.

A `.nbc` file is one kernel, and a `.nbi` file lists those that a set of kernels needs. Each starts
with its checksum. One that is damaged, missing or cannot be written only costs a compilation.
Files are written to the user's cache. They are read from there, or else from those of the bundle.
"""

import contextlib
import functools
import hashlib
import os
import platform
import shutil
import time
from importlib import machinery, metadata
from pathlib import Path

import platformdirs

from vlcgui import _shipped_kernels
from vlcgui._files import check_writable, write_if_possible
from vlcgui._fingerprint import engine_fingerprint

_CHECKSUM_BYTES = 32  # those of SHA-256
_DAY_S = 86_400
_OTHER_VERSIONS_KEPT = 2  # another install may share the folder
# The ages at which files are pruned. They trade disk space against doing work again.
_UNUSED_KERNELS_S = 7 * _DAY_S
_UNFINISHED_SWEEPS_S = 30 * _DAY_S
_TEMPORARY_S = 3600

_in_use: set[str] = set()  # the kernels that this process has loaded or compiled


def cache_root() -> Path:
    """Return the user's cache, which the variable VLCGUI_CACHE_DIR may move."""
    return Path(os.environ.get("VLCGUI_CACHE_DIR") or platformdirs.user_cache_dir("vlcgui", False))


def cache_folder() -> Path:
    """Return the folder of the user's kernels for this code and this kind of processor."""
    return cache_root() / f"kernels-{_fingerprint()}"


def shipped_folder(processor: str) -> Path:
    """Return where a bundle has its kernels for a kind of processor, wherever it is moved."""
    return _shipped_kernels.FOLDER / processor / _code_fingerprint()


def can_be_written() -> bool:
    try:
        check_writable(cache_folder())
    except OSError:
        return False
    return True


def read_kernel(stem: str) -> bytes | None:
    """Return a compiled kernel, or None if it is missing or damaged. Note that it is in use."""
    _in_use.add(stem)
    return _read(f"{stem}.nbc")


def write_kernel(stem: str, content: bytes) -> None:
    _write(f"{stem}.nbc", content)


def is_compiled(kernel_set: str) -> bool:
    """Return whether every kernel that the set needs is there and whole."""
    stems = _read(f"{kernel_set}.nbi")
    return bool(stems and all(_read(f"{stem}.nbc") for stem in stems.decode().split()))


def mark_compiled(kernel_set: str) -> None:
    """Record the kernels that this process has used so far as those that the set needs."""
    if not is_compiled(kernel_set):
        _write(f"{kernel_set}.nbi", " ".join(sorted(_in_use)).encode())


def prune() -> None:
    """Remove the kernels of versions that are out of use, and what killed processes left."""
    own = cache_folder()
    now_s = time.time()
    with contextlib.suppress(OSError):
        os.utime(own)  # in use
    with contextlib.suppress(OSError):  # another process may be pruning too
        others = {
            path: path.stat().st_mtime for path in own.parent.glob("kernels-*") if path != own
        }
        for rank, path in enumerate(sorted(others, key=others.__getitem__, reverse=True)):
            if rank >= _OTHER_VERSIONS_KEPT or now_s - others[path] > _UNUSED_KERNELS_S:
                shutil.rmtree(path, ignore_errors=True)
        for pattern, age_s in (
            ("kernels-*/*.tmp*", _TEMPORARY_S),
            ("sweeps/*.journal", _UNFINISHED_SWEEPS_S),
        ):
            for path in own.parent.glob(pattern):
                if now_s - path.stat().st_mtime > age_s:
                    path.unlink()


def _fingerprint() -> str:
    """Return the name of the user's own folder of kernels."""
    kind = f"{_shipped_kernels.chosen_processor()} {_code_fingerprint()}"
    return hashlib.sha256(kind.encode()).hexdigest()[:16]


@functools.cache
def _code_fingerprint() -> str:
    """Return a digest of the versions of Python and numba, and of the whole engine's code.

    A kernel holds the kernels that it calls, and constants from any module of the engine.
    """
    # `sys.version` holds a time of building, which may differ in the bundle's Python library.
    python = f"{platform.python_version()} {machinery.EXTENSION_SUFFIXES[0]}"
    code = f"{python} {metadata.version('numba')} {engine_fingerprint()}"
    return hashlib.sha256(code.encode()).hexdigest()[:16]


def _read(name: str) -> bytes | None:
    shipped = shipped_folder(_shipped_kernels.chosen_processor())
    return _read_checked(cache_folder() / name) or _read_checked(shipped / name)


def _read_checked(path: Path) -> bytes | None:
    """Return the file's content after its checksum, or None if it is missing or damaged."""
    try:
        raw = path.read_bytes()
    except OSError:
        return None
    checksum = raw[:_CHECKSUM_BYTES]
    content = raw[_CHECKSUM_BYTES:]
    return content if checksum == hashlib.sha256(content).digest() else None


def _write(name: str, content: bytes) -> None:
    write_if_possible(cache_folder() / name, hashlib.sha256(content).digest() + content)
