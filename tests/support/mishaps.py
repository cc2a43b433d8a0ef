"""What a user's system does to the program, on Windows for real and elsewhere as nearly so."""

import contextlib
import errno
import os
import sys
from pathlib import Path
from unittest import mock

import pytest

IS_WINDOWS = sys.platform == "win32"
only_on_windows = pytest.mark.skipif(not IS_WINDOWS, reason="is about Windows")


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
