"""A study's batches on disk, so that a killed one resumes where it stopped."""

import hashlib
import json
from pathlib import Path
from typing import Any

from vlcgui._checkpoint import checkpoint
from vlcgui._errors import WriteError
from vlcgui._fingerprint import engine_fingerprint


class Journal:
    """One line an entry, and the last with a key counts.

    A key covers all of a batch's inputs, so no other's result can mix in.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._places: dict[str, slice] = {}  # of each entry in the file
        try:
            with path.open("ab+") as stream:
                stream.seek(0)
                for line in iter(stream.readline, b""):
                    checkpoint()
                    key, _, rest = line.partition(b" ")
                    check, _, content = rest.strip().partition(b" ")
                    if check == _checksum(content):  # else it was cut short
                        end = stream.tell() - (len(line) - len(line.rstrip()))
                        self._places[key.decode(errors="replace")] = slice(end - len(content), end)
        except OSError as error:
            raise WriteError(f"{path}: cannot be used: {error.strerror}") from error

    @staticmethod
    def key_of(*inputs: object) -> str:
        return hashlib.sha256(json.dumps([engine_fingerprint(), *inputs]).encode()).hexdigest()

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def __len__(self) -> int:
        """The entries that it held when it was opened."""
        return len(self._places)

    def read(self, key: str) -> Any:
        place = self._places[key]
        with self._path.open("rb") as stream:
            stream.seek(place.start)
            return json.loads(stream.read(place.stop - place.start))

    def write(self, key: str, entry: Any) -> None:
        content = json.dumps(entry, separators=(",", ":")).encode()
        try:
            with self._path.open("ab") as stream:
                stream.write(b"\n" + b" ".join((key.encode(), _checksum(content), content)))
        except OSError as error:
            raise WriteError(f"{self._path}: cannot be written: {error.strerror}") from error


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest()[:16].encode()
