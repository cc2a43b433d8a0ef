"""Users' files, in whatever encoding they were saved."""

import json
from pathlib import Path

from vlcgui._errors import ScenarioError

MAX_FILE_BYTES = 20 * 2**20


def read_bytes(path: Path, when_missing: str = "no such file") -> bytes:
    try:
        with path.open("rb") as stream:
            raw = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise ScenarioError(when_missing) from None
    except (OSError, ValueError) as error:
        raise ScenarioError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(raw) > MAX_FILE_BYTES:
        raise ScenarioError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return raw


def decode(raw: bytes) -> str:
    """A legacy code page can differ only inside names, so the commonest one is a safe guess."""
    for encoding in (json.detect_encoding(raw), "cp1252"):
        try:
            return raw.decode(encoding).lstrip("\ufeff")
        except UnicodeDecodeError:
            continue
    return raw.decode("latin-1")


def naming_source(source: object, error: ScenarioError) -> ScenarioError:
    return ScenarioError("\n".join(f"{source}: {line}" for line in str(error).split("\n")))
