"""The units that the user gave to drawings, kept from one start of the program to the next."""

import contextlib
import math

from PySide6.QtCore import QSettings


class DrawingUnits:
    """A store of each drawing's unit in metres, by the drawing's fingerprint."""

    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def recalled_m(self, fingerprint: str) -> float | None:
        with contextlib.suppress(ValueError):  # there is none
            unit_m = float(str(self._settings.value(f"drawing_units/{fingerprint}")))
            return unit_m if 0 < unit_m < math.inf else None
        return None

    def keep(self, fingerprint: str, unit_m: float) -> None:
        self._settings.setValue(f"drawing_units/{fingerprint}", repr(unit_m))
