"""Where the shipped resources are, and how files are written safely."""

import contextlib
import errno
import functools
import itertools
import os
import platform
import re
import shutil
import sys
import time
import uuid
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO

from vlcgui import _windows
from vlcgui._errors import WriteError

_MACHINE = f"{zlib.crc32(platform.node().encode()):08x}"  # a folder may be shared between several
_LONGEST_WRITE_S = 86_400  # a day; an older draft is taken to be abandoned
_PATIENCE_S = 1.0  # virus scanners and backups hold a file for a moment
_RETRY_EVERY_S = 0.05  # within that patience
_SHARING_VIOLATIONS = (32, 33)  # Windows's own numbers
_BUSY = (errno.EBUSY, errno.ETXTBSY)  # what other systems say of a held file on a Windows share

# Inside `keeping_results`: a sentence for each file that had to get another name.
_set_aside: ContextVar[list[str] | None] = ContextVar("set_aside", default=None)


def resource_path(name: str) -> Path:
    """Return a resource's path: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name


def glossary_path() -> Path:
    """Return the manual's glossary, which a wheel and a bundle carry among their resources."""
    return _shipped("docs/glossary.md")


def citation_path() -> Path:
    return _shipped("CITATION.cff")


def _shipped(in_a_checkout: str) -> Path:
    shipped = resource_path(Path(in_a_checkout).name)
    return shipped if shipped.exists() else Path(__file__).parents[1] / in_a_checkout


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(path) as stream:
        stream.write(content)


def write_if_possible(path: Path, content: bytes) -> None:
    """Write a file that nobody would miss, and its folder. A failure leaves nothing behind."""
    token = _set_aside.set(None)
    try:
        with contextlib.suppress(OSError):
            make_folder(path.parent)
            write_atomically(path, content)
    finally:
        _set_aside.reset(token)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a stream whose content replaces the file in one step, when the block ends.

    A failure leaves the old file whole.
    """
    target = _behind_links(path)
    with _as_write_error(path), _draft_in(target.parent) as draft:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        try:
            _patiently(functools.partial(_replace, draft, target))
        except OSError as error:
            set_aside = _set_aside.get()
            if set_aside is None:
                raise
            spare = _free_name_beside(target)
            draft.rename(spare)
            set_aside.append(f"{path}: was not replaced: {_cause(error)}. The new one is {spare}")


@contextlib.contextmanager
def keeping_results() -> Iterator[None]:
    """Let the work inside go on past a file that cannot be replaced, such as one open in Excel.

    The new content gets another name. At the end of the outermost block, WriteError says which.
    """
    if _set_aside.get() is not None:
        yield
        return
    set_aside: list[str] = []
    token = _set_aside.set(set_aside)
    try:
        yield
    except WriteError as error:
        raise WriteError("\n".join([*set_aside, str(error)])) from error
    finally:
        _set_aside.reset(token)
    if set_aside:
        raise WriteError("\n".join(set_aside))


def check_writable(folder: Path, names: Iterable[str] = ()) -> None:
    """Make the folder, and raise WriteError now where writing those files later would."""
    make_folder(folder)
    # Not `tempfile`: on Windows it answers a refusal with two thousand million more tries.
    with _as_write_error(folder), _draft_in(folder) as probe:
        probe.write_bytes(bytes(4096))
    check_replaceable(folder / name for name in names)


def check_replaceable(paths: Iterable[Path]) -> None:
    """Raise a WriteError that names each of the files that is there and cannot be replaced."""
    refusals = []
    for path in paths:
        try:
            _patiently(functools.partial(_check_free, _behind_links(path)))
        except OSError as error:
            refusals.append(str(_write_error(path, error)))
    if refusals:
        raise WriteError("\n".join(refusals))


def make_folder(path: str | os.PathLike[str]) -> Path:
    """Return the folder, made with its parents if need be, or raise WriteError."""
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot be used as a folder: {error.strerror}") from error
    return folder


def _patiently(attempt: Callable[[], None]) -> None:
    """Make the attempt, and go on making it for a moment while its file is held open."""
    deadline_s = time.monotonic() + _PATIENCE_S
    while True:
        try:
            attempt()
            return
        except OSError as error:
            if not _is_held(error) or time.monotonic() > deadline_s:
                raise
        time.sleep(_RETRY_EVERY_S)


def _write_error(path: str | os.PathLike[str], error: OSError) -> WriteError:
    """Return the error in the user's words."""
    advice = ". Close it there, and try again" if _is_held(error) else ""
    return WriteError(f"{path}: cannot be written: {_cause(error)}{advice}")


@contextlib.contextmanager
def _as_write_error(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _write_error(path, error) from error


def _is_held(error: OSError) -> bool:
    """Return whether the error says that another program has the file open."""
    return error.errno in _BUSY or getattr(error, "winerror", None) in _SHARING_VIOLATIONS


def _cause(error: OSError) -> str:
    if _is_held(error):
        return "it is open in another program, such as Excel or a viewer"
    return (error.strerror or str(error)).rstrip(".")


def _behind_links(path: str | os.PathLike[str]) -> Path:
    """Return the file itself, so that a write goes through a link and not over it."""
    return Path(os.path.realpath(path))


def _check_kind(target: Path) -> None:
    """Raise OSError if the target is a folder, or is read-only."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")


def _check_free(target: Path) -> None:
    """Raise OSError if the target cannot be replaced now."""
    _check_kind(target)
    if sys.platform == "win32" and target.exists():
        _windows.check_deletable(target)


def _replace(draft: Path, target: Path) -> None:
    """Move the draft over the target, whose permissions it takes."""
    _check_kind(target)
    if target.is_file():
        shutil.copymode(target, draft)
    try:
        draft.replace(target)
    except PermissionError:
        _check_free(target)  # Windows says "Access is denied" also of a file that is only open
        draft.replace(target)


def _free_name_beside(target: Path) -> Path:
    """Return `a (new).csv` for `a.csv`, or else `a (new 2).csv`, and so on."""
    marks = itertools.chain(["new"], (f"new {number}" for number in itertools.count(2)))
    spares = (target.with_stem(f"{target.stem} ({mark})") for mark in marks)
    return next(spare for spare in spares if not os.path.lexists(spare))


@contextlib.contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """Yield an unused name in the folder, and remove whatever has that name afterwards."""
    _remove_abandoned_drafts(folder)
    draft = folder / f".vlcgui-{_MACHINE}-{os.getpid()}-{uuid.uuid4().hex[:12]}.tmp"
    try:
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@functools.lru_cache(maxsize=8)  # once is enough, and a folder may be large
def _remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts that are old, or whose process on this machine has ended."""
    with contextlib.suppress(OSError):
        for draft in folder.glob(".vlcgui-*.tmp"):
            writer = re.fullmatch(rf"\.vlcgui-{_MACHINE}-(\d{{1,9}})-\w+", draft.stem)
            is_old = time.time() - draft.stat().st_mtime > _LONGEST_WRITE_S
            if is_old or (writer and _has_ended(int(writer[1]))):
                draft.unlink()


def _has_ended(process_id: int) -> bool:
    """Return whether the process is known to be gone."""
    if sys.platform == "win32":
        return _windows.has_ended(process_id)  # there, `os.kill` would end it
    try:
        os.kill(process_id, 0)
    except OSError as error:
        return error.errno == errno.ESRCH
    return False
