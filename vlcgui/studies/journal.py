"""A study's batches on disk, so that a killed one resumes where it stopped."""

import hashlib
import json
from pathlib import Path
from typing import Any

from vlcgui._checkpoint import checkpoint
from vlcgui._errors import WriteError
from vlcgui._files import check_replaceable
from vlcgui._fingerprint import engine_fingerprint


class Journal:
    """A file of results by key, to which entries are only ever appended.

    Each line holds a key, a checksum and JSON, and the last whole line with a key counts. A key
    covers all of a batch's inputs, so no other batch's result can mix in.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._places: dict[str, slice] = {}  # of each entry in the file
        self._unwritten: dict[str, bytes] = {}
        try:
            with path.open("ab+") as stream:
                stream.seek(0)
                for line in iter(stream.readline, b""):
                    checkpoint()
                    key, _, rest = line.partition(b" ")
                    checksum, _, content = rest.strip().partition(b" ")
                    if checksum == _checksum(content):  # else it was cut short
                        end = stream.tell() - (len(line) - len(line.rstrip()))
                        self._places[key.decode(errors="replace")] = slice(end - len(content), end)
        except OSError as error:
            raise self._refusal(error) from error

    @staticmethod
    def key_of(*inputs: object) -> str:
        """Return a digest of those inputs and of the engine's code."""
        return hashlib.sha256(json.dumps([engine_fingerprint(), *inputs]).encode()).hexdigest()

    def __contains__(self, key: str) -> bool:
        """Return whether the file held that key when it was opened."""
        return key in self._places

    def __len__(self) -> int:
        """Return the number of entries that the file held when it was opened."""
        return len(self._places)

    def read(self, key: str) -> Any:
        place = self._places[key]
        try:
            with self._path.open("rb") as stream:
                stream.seek(place.start)
                return json.loads(stream.read(place.stop - place.start))
        except OSError as error:
            raise self._refusal(error) from error

    def write(self, key: str, entry: Any) -> None:
        """Append the entry. If another program holds the file, it is written with the next one."""
        content = json.dumps(entry, separators=(",", ":")).encode()
        self._unwritten[key] = b"\n" + b" ".join((key.encode(), _checksum(content), content))
        try:
            with self._path.open("ab") as stream:
                stream.writelines(self._unwritten.values())
        except PermissionError:  # it could be opened at the start
            return
        except OSError as error:
            raise WriteError(f"{self._path}: cannot be written: {error.strerror}") from error
        self._unwritten.clear()

    def _refusal(self, error: OSError) -> WriteError:
        """Return the error in the user's words."""
        try:
            check_replaceable([self._path])  # which can tell that another program holds it
        except WriteError as refusal:
            return refusal
        return WriteError(f"{self._path}: cannot be used: {error.strerror}")


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest()[:16].encode()
