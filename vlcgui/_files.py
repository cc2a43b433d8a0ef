"""Where the shipped resources are, and how files are written safely."""

import contextlib
import errno
import functools
import os
import platform
import re
import shutil
import time
import uuid
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from vlcgui._errors import WriteError

_MACHINE = f"{zlib.crc32(platform.node().encode()):08x}"  # a folder may be shared between several
_LONGEST_WRITE_S = 86_400


def resource_path(name: str) -> Path:
    """Resources lie inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(path) as stream:
        stream.write(content)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """What is written replaces the file in one step, so that a failure leaves the old one whole."""
    with _draft_for(path) as (draft, target):
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Makes the folder. Raises WriteError now, where writing those files later would."""
    make_folder(folder)
    try:
        # Not `tempfile`: on Windows it answers a refusal with two thousand million more tries.
        with _draft_in(folder) as probe:
            probe.write_bytes(bytes(4096))
    except OSError as error:
        raise WriteError(f"{folder}: cannot be written: {error.strerror}") from error
    for name in names:
        with _draft_for(folder / name):
            pass


@contextlib.contextmanager
def _draft_for(path: str | os.PathLike[str]) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    try:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        _remove_abandoned_drafts(target.parent)
        with _draft_in(target.parent) as draft:
            yield draft, target
    except OSError as error:
        raise WriteError(f"{path}: cannot be written: {error.strerror or error}") from error


@contextlib.contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """Yield an unused name in the folder, and remove whatever has that name afterwards."""
    draft = folder / f".vlcgui-{_MACHINE}-{os.getpid()}-{uuid.uuid4().hex[:12]}.tmp"
    try:
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@functools.lru_cache(maxsize=8)  # once is enough, and a folder may be large
def _remove_abandoned_drafts(folder: Path) -> None:
    with contextlib.suppress(OSError):
        for draft in folder.glob(".vlcgui-*.tmp"):
            writer = re.fullmatch(rf"\.vlcgui-{_MACHINE}-(\d{{1,9}})-\w+", draft.stem)
            is_old = time.time() - draft.stat().st_mtime > _LONGEST_WRITE_S
            if is_old or (writer and _has_ended(int(writer[1]))):
                draft.unlink()


def _has_ended(process_id: int) -> bool:
    try:
        if os.name == "posix":  # on Windows this would end it
            os.kill(process_id, 0)
    except OSError as error:
        return error.errno == errno.ESRCH
    return False


def make_folder(path: str | os.PathLike[str]) -> Path:
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot be used as a folder: {error.strerror}") from error
    return folder
