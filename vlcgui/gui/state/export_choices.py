"""The last choices in the export dialogs, kept from one start of the program to the next."""

import contextlib
from typing import TypeVar

from pydantic import ValidationError
from PySide6.QtCore import QSettings

from vlcgui.scenario.parts import Part

Model = TypeVar("Model", bound=Part)


class ExportChoices:
    """A store of small models, by name, as JSON in Qt's settings."""

    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def recalled(self, name: str, default: Model) -> Model:
        """Return the model that was kept under that name, or else the default."""
        with contextlib.suppress(ValidationError):  # there is none, or it is from another version
            return type(default).model_validate_json(str(self._settings.value(f"export/{name}")))
        return default

    def keep(self, name: str, model: Part) -> None:
        self._settings.setValue(f"export/{name}", model.model_dump_json())
