"""The bytes and the text of a user's file, in whatever encoding it was saved."""

import contextlib
import json
import locale
import re
from pathlib import Path

from vlcgui._errors import ScenarioError

MAX_FILE_BYTES = 20 * 2**20  # bounds the memory and time that a wrong file can take
COULD_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # such as 1,875 or 3.400

_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of a bad byte


def read_bytes(path: Path, when_missing: str = "no such file", most: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content. Raises ScenarioError if it is missing or over `most` bytes."""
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
    """Return a file's text: as Unicode, or in the system's code page, or else in Windows-1252.

    If `names_matter`, text that does not look Western is refused instead of being garbled.
    """
    for encoding in (json.detect_encoding(raw), locale.getencoding()):
        with contextlib.suppress(UnicodeDecodeError):
            return raw.decode(encoding).lstrip("\ufeff")
    text = raw.decode("utf-8-sig", "surrogateescape")
    # Western words have an accent here and there. Other scripts are all high bytes.
    if names_matter and (high_bytes := re.search("[^\0-\x7f]{4}", raw.decode("latin-1"))):
        line = raw.count(b"\n", 0, high_bytes.start()) + 1
        if _ESCAPED_BYTE.search(text.split("\n")[line - 1]):
            raise ScenarioError(f"line {line} is in a code page that cannot be told; save as UTF-8")
    return _ESCAPED_BYTE.sub(_as_western, text)


def _as_western(escaped: re.Match[str]) -> str:
    byte = escaped[0].encode("utf-8", "surrogateescape")
    return byte.decode("cp1252", "replace")


def naming_source(source: object, error: ScenarioError) -> ScenarioError:
    """Return the error with the file's name before each of its lines."""
    return ScenarioError("\n".join(f"{source}: {line}" for line in str(error).split("\n")))
