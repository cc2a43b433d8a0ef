"""The program as a user starts it."""

import ctypes
import os
import sys
from pathlib import Path

MAIN = [sys.executable, str(Path(__file__).parents[2] / "main.py")]


def without_privileges():
    """For `preexec_fn`: even root then has to keep to the permissions of files."""
    drop_from_bounding_set, override_permissions = 24, 1
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0) == 0
