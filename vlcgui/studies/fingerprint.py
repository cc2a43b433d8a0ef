"""Tells one version of the engine from another."""

import functools
import hashlib
from pathlib import Path

from vlcgui import __version__

_ENGINE = ("scenario", "optics", "network", "schemes", "simulation")


@functools.cache
def engine_fingerprint() -> str:
    """Of the code that decides the numbers."""
    digest = hashlib.sha256(__version__.encode())
    for package in _ENGINE:
        for path in sorted((Path(__file__).parents[1] / package).rglob("*.py"), key=str):
            digest.update(path.read_text(encoding="utf-8").encode())
    return digest.hexdigest()
