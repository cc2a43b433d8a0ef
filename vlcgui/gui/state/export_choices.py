"""What was last chosen in the export dialogs, from one start of the program to the next."""

import contextlib
from typing import TypeVar

from pydantic import ValidationError
from PySide6.QtCore import QSettings

from vlcgui.scenario.parts import Part

Model = TypeVar("Model", bound=Part)


class ExportChoices:
    def __init__(self, settings: QSettings) -> None:
        self._settings = settings

    def recalled(self, name: str, default: Model) -> Model:
        with contextlib.suppress(ValidationError):  # there is none, or it is from another version
            return type(default).model_validate_json(str(self._settings.value(f"export/{name}")))
        return default

    def keep(self, name: str, model: Part) -> None:
        self._settings.setValue(f"export/{name}", model.model_dump_json())
