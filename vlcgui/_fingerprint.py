"""Tells one version of the engine from another, for kernels, journals and Dask's workers."""

import functools
import hashlib
from pathlib import Path

# What cannot change a number is listed, so that a new package counts without being named here.
_NOT_THE_ENGINE = frozenset({"gui", "cli", "drawing", "export", "resources", "__main__.py"})


@functools.cache
def engine_fingerprint() -> str:
    """Return a hash of the engine's sources. It is the same on every system and in any folder."""
    package = Path(__file__).parent
    digest = hashlib.sha256()
    for parts in sorted(path.relative_to(package).parts for path in package.rglob("*.py")):
        if parts[0] not in _NOT_THE_ENGINE:
            source = package.joinpath(*parts).read_text(encoding="utf-8")  # with any line endings
            digest.update(f"{'/'.join(parts)}\0{source}\0".encode())
    return digest.hexdigest()
