"""What a user's system does to the program, on Windows for real and elsewhere as nearly so."""

import contextlib
import ctypes
import errno
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

from tests.support.program import MAIN, without_privileges

IS_WINDOWS = sys.platform == "win32"
only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="is about Windows")

# Windows sends Ctrl+C to all programs of a console, pytest among them. So the program raises it
# in itself, once a file appears.
_WITH_CTRL_C = """
import os, runpy, signal, sys, threading, time
_, cue, *sys.argv = sys.argv
def press():
    while not os.path.exists(cue):
        time.sleep(0.05)
    signal.raise_signal(signal.SIGINT)
threading.Thread(target=press, daemon=True).start()
sys.path.insert(0, os.path.dirname(sys.argv[0]))
runpy.run_path(sys.argv[0], run_name="__main__")
"""


@contextlib.contextmanager
def held_open(path):
    """Hold the file as Excel does. Elsewhere, this process meets it as on a Windows share."""
    if IS_WINDOWS:
        import _winapi

        share_reading = 1
        access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
        handle = _winapi.CreateFile(
            str(path), access, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return
    replace = os.replace

    def unless_held(source, target):
        if Path(target) == path.resolve():
            raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))
        replace(source, target)

    with mock.patch("os.replace", unless_held):
        yield


@contextlib.contextmanager
def opened_after_the_check(path, module):
    """Hold the file open from the moment at which the module has found its folder writable."""
    check = module.check_writable
    with contextlib.ExitStack() as stack:

        def check_and_open(*arguments):
            check(*arguments)
            stack.enter_context(held_open(path))

        with mock.patch.object(module, "check_writable", check_and_open):
            yield


def run_in_a_read_only_folder(folder, arguments):
    """Return the finished program. Not even an administrator may add a file to its folder."""
    command = [*MAIN, *arguments]
    options = {"cwd": folder, "capture_output": True, "text": True, "timeout": 200}
    _allow_writing(folder, False)
    try:
        preparation = None if IS_WINDOWS else without_privileges
        return subprocess.run(command, preexec_fn=preparation, **options)
    finally:
        _allow_writing(folder, True)


def _allow_writing(folder, is_allowed):
    if not IS_WINDOWS:
        folder.chmod(0o755 if is_allowed else 0o555)
        return
    # Windows ignores a folder's read-only flag, so this sets everyone's rights, in SDDL.
    rights = "D:P(A;;FA;;;WD)" if is_allowed else "D:P(A;;FRFXWD;;;WD)"
    security = ctypes.windll.advapi32
    descriptor = ctypes.c_void_p()
    parse = security.ConvertStringSecurityDescriptorToSecurityDescriptorW
    assert parse(rights, 1, ctypes.byref(descriptor), None)
    access_list = 4
    assert security.SetFileSecurityW(str(folder), access_list, descriptor)


def interrupted(arguments, is_the_moment, folder):
    """Press Ctrl+C at a line of standard error. Return the exit status and the rest of that."""
    cue = folder / "ctrl-c"
    program = [sys.executable, "-c", _WITH_CTRL_C, cue, MAIN[1]] if IS_WINDOWS else MAIN
    with subprocess.Popen([*program, *arguments], stderr=subprocess.PIPE, text=True) as process:
        next(filter(is_the_moment, process.stderr))
        if IS_WINDOWS:
            cue.touch()
        else:
            process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    return process.returncode, rest
