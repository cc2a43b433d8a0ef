"""The luminaires that were used lately. They are kept whole, so their files may move or go."""

import functools
import zlib
from pathlib import Path

from pydantic import ValidationError
from PySide6.QtCore import QByteArray, QSettings

from vlcgui.scenario.luminaire import Luminaire

_MOST_KEPT = 8  # as many as "Open recent" has files
_FOLDER = "luminaires/folder"


class RecentLuminaires:
    """The last luminaires, and the folder of the last file. Without settings, none are kept."""

    def __init__(self, settings: QSettings | None) -> None:
        self._settings = settings

    @property
    def all(self) -> list[Luminaire]:
        """The luminaires, the latest first. One that was damaged in the settings is left out."""
        stored = (self._value(_key_of(number)) for number in range(_MOST_KEPT))
        found = (_unpacked(bytes(each.data())) for each in stored if isinstance(each, QByteArray))
        return [each for each in found if each]

    @property
    def folder(self) -> Path | None:
        """The folder that the last file came from, if it is still there."""
        name = self._value(_FOLDER)
        return Path(name) if isinstance(name, str) and Path(name).is_dir() else None

    def add(self, luminaire: Luminaire, path: Path | None = None) -> None:
        """Put a luminaire first. `path` is its file, if it has just been read."""
        if self._settings is None:
            return
        if path:
            self._settings.setValue(_FOLDER, str(path.absolute().parent))
        kept = self.all
        twins = [each for each in kept if each.is_the_product_of(luminaire)]
        first = twins[0] if twins and luminaire.is_bare else luminaire
        others = [each for each in kept if each not in twins]
        for number in range(_MOST_KEPT):
            self._settings.remove(_key_of(number))
        for number, each in enumerate([first, *others][:_MOST_KEPT]):
            packed = zlib.compress(each.model_dump_json(exclude_none=True).encode())
            self._settings.setValue(_key_of(number), QByteArray(packed))

    def _value(self, key: str) -> object:
        return None if self._settings is None else self._settings.value(key)


def _key_of(number: int) -> str:
    return f"luminaires/recent_{number}"


@functools.lru_cache(maxsize=2 * _MOST_KEPT)
def _unpacked(packed: bytes) -> Luminaire | None:
    try:
        return Luminaire.model_validate_json(zlib.decompress(packed))
    except (zlib.error, ValidationError):
        return None
