"""The column on the left: Design's steps, the tools, and the properties."""

from PySide6.QtWidgets import QWidget

from vlcgui.gui.editor.palette import Palette
from vlcgui.gui.editor.properties import Properties
from vlcgui.gui.panels.design.step_list import StepList
from vlcgui.gui.panels.design.step_pages import StepPages
from vlcgui.gui.state.arrangement import Arrangement
from vlcgui.gui.state.design_steps import DesignStep, DesignSteps
from vlcgui.gui.state.editor import PATH, Editor
from vlcgui.gui.widgets.basics import stack
from vlcgui.gui.widgets.sections import ALL_FIELDS, FIELDS_OF_A_STEP

_TOOLS = {
    DesignStep.ROOM: ("wall", "partition", "desk", "seat", "box", "work"),
    DesignStep.USE: ("ues", PATH, "person"),
    DesignStep.LAMPS: ("aps", "radios", "no_lamps"),
    DesignStep.REPORT: (),
}


class Workbench(QWidget):
    """In Design it shows what belongs to one step. In Explain it shows every tool and field."""

    def __init__(
        self,
        editor: Editor,
        arrangement: Arrangement,
        steps: DesignSteps,
        step_list: StepList,
        pages: StepPages,
        palette: Palette,
        properties: Properties,
    ) -> None:
        super().__init__()
        self._editor = editor
        self._arrangement = arrangement
        self._steps = steps
        self.step_list = step_list
        self.pages = pages
        self._tools = palette
        self._properties = properties
        properties.put_on_top(pages)
        stack(self, step_list, palette, properties).setSpacing(0)
        steps.moved.connect(self._take_up_the_step)
        for signal in (arrangement.changed, editor.document.selection_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _take_up_the_step(self) -> None:
        """Put the tool and the selection away, which would hide the step's own fields."""
        self._editor.set_placing(None)
        self._editor.document.select(())
        self._properties.scenario_form.unfold(False)
        self._refresh()

    def _refresh(self) -> None:
        step = self._steps.current if self._arrangement.is_design else None
        document = self._editor.document
        self.step_list.setVisible(step is not None)
        self._tools.show_only(_TOOLS[step] if step else self._tools.buttons)
        self.pages.show_step(None if document.selection or document.wall is not None else step)
        self._properties.show_fields(FIELDS_OF_A_STEP[step.value] if step else ALL_FIELDS)
