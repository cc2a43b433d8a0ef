"""A form that edits one small model of its own, such as a dialog's settings."""

from typing import Any, Generic, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import Signal

from vlcgui._errors import ScenarioError
from vlcgui.gui.widgets.form import Form
from vlcgui.scenario.parts import Part
from vlcgui.scenario.validation.messages import explain

Model = TypeVar("Model", bound=Part)


class ModelForm(Form, Generic[Model]):
    """A form for the titled fields of `model`, which each valid edit replaces with a new one."""

    edited = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__(
            {"": {name: f for name, f in type(model).model_fields.items() if f.title}}, self._set
        )
        self.show_model(model)

    def show_model(self, model: Model) -> None:
        self.model = model
        self.show_values({name: [value] for name, value in model})

    def _set(self, name: str, value: Any) -> None:
        try:
            self.show_model(type(self.model)(**dict(self.model) | {name: value}))
        except ValidationError as error:
            raise ScenarioError(explain(error, type(self.model))) from None
        self.edited.emit()
