"""The program as a user starts it."""

import sys
from pathlib import Path

MAIN = [sys.executable, str(Path(__file__).parents[2] / "main.py")]
