"""Users' files, in whatever encoding they were saved."""

import contextlib
import json
import locale
import re
from pathlib import Path

from vlcgui._errors import ScenarioError

MAX_FILE_BYTES = 20 * 2**20
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def read_bytes(path: Path, when_missing: str = "no such file", most: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as stream:
            raw = stream.read(most + 1)
    except FileNotFoundError:
        raise ScenarioError(when_missing) from None
    except (OSError, ValueError) as error:
        raise ScenarioError(f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(raw) > most:
        raise ScenarioError(f"the file is larger than the limit of {most // 2**20} MB")
    return raw


def decode(raw: bytes, names_matter: bool = True) -> str:
    """Unicode by its marks; else the system's code page; else the Western one, if likely."""
    for encoding in (json.detect_encoding(raw), locale.getencoding()):
        with contextlib.suppress(UnicodeDecodeError):
            return raw.decode(encoding).lstrip("\ufeff")
    text = raw.decode("utf-8-sig", "surrogateescape")
    # Western words have an accent here and there. Other scripts are all high bytes.
    if names_matter and (run := re.search("[^\0-\x7f]{4}", raw.decode("latin-1"))):
        line = raw.count(b"\n", 0, run.start()) + 1
        if re.search("[\udc80-\udcff]", text.split("\n")[line - 1]):
            raise ScenarioError(f"line {line} is in a code page that cannot be told; save as UTF-8")
    return re.sub("[\udc80-\udcff]", lambda byte: _western(ord(byte[0]) - 0xDC00), text)


def _western(byte: int) -> str:
    return bytes([byte]).decode("cp1252", "replace")


def naming_source(source: object, error: ScenarioError) -> ScenarioError:
    return ScenarioError("\n".join(f"{source}: {line}" for line in str(error).split("\n")))
