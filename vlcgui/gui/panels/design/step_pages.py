"""What each of Design's steps offers besides its tools and its fields."""

import functools
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from vlcgui.gui.state.design_steps import DesignStep
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import faint_label, plain_label, quiet_button, stack
from vlcgui.gui.widgets.luminaire_picker import LuminairePicker
from vlcgui.gui.widgets.scheme_list import SchemeList
from vlcgui.scenario.lamps.output import luminaire_of
from vlcgui.scenario.luminaire import Luminaire

_CLICK_A_DESK = "Click a desk in the drawing to take all that are like it, with their seats."
_THE_REPORT = "A PDF and a web page, with the verdict, the maps and the list of lamps."


class StepPages(QWidget):
    """The page of one step, or of none. `run` carries out a command by its name."""

    def __init__(self, editor: Editor, schemes: SchemeChoice, run: Callable[[str], object]) -> None:
        super().__init__()
        self._editor = editor
        self._run = run
        self._desk_hint = plain_label(_CLICK_A_DESK, wraps=True, is_bold=True)
        self.picker = LuminairePicker(editor.document, editor.lamps.recent)
        self.picker.picked.connect(self._fit_all)
        self.scheme = SchemeList(schemes, is_for_planners=True)
        self._scheme_line = faint_label()
        contents: dict[DesignStep, list[QWidget | QBoxLayout]] = {
            DesignStep.ROOM: [
                self._buttons({"Rows of desks…": "rows", "Import…": "import"}),
                self._desk_hint,
            ],
            DesignStep.LAMPS: [
                self._buttons({"Suggest…": "suggest", "In a grid…": "arrange"}),
                self.picker,
                plain_label("How lamps work together", is_bold=True),
                self.scheme,
                self._scheme_line,
            ],
            DesignStep.REPORT: [
                plain_label(_THE_REPORT, wraps=True),
                self._buttons({"Write the report…": "report"}),
                self._buttons({"Save the room": "save", "Export…": "export"}),
            ],
        }
        self._pages = {step: QWidget() for step in contents}
        for step, page in self._pages.items():
            stack(page, *contents[step]).setSpacing(6)
        stack(self, *self._pages.values())
        for signal in (editor.document.changed, schemes.changed):
            signal.connect(self._refresh)
        self._refresh()

    def show_step(self, step: DesignStep | None) -> None:
        for each, page in self._pages.items():
            page.setVisible(each is step)
        self.setVisible(step in self._pages)

    def _buttons(self, commands: dict[str, str]) -> QBoxLayout:
        buttons = [quiet_button(k, functools.partial(self._run, v)) for k, v in commands.items()]
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return stack(None, *buttons, across=True)

    def _fit_all(self, luminaire: Luminaire | None) -> None:
        keys = {("aps", name) for name in self._editor.document.scenario.ap_ids}
        self._editor.lamps.fit(luminaire, keys)

    def _refresh(self) -> None:
        document = self._editor.document
        if document.in_gesture:
            return
        scenario = document.scenario
        has_lines = bool(scenario.drawing and scenario.drawing.lines_mm)
        self._desk_hint.setVisible(has_lines and not scenario.seats)
        self._scheme_line.setText(self.scheme.line)
        self.picker.setVisible(bool(scenario.aps))
        kinds = {lamp.photometry for lamp in scenario.aps}
        if len(kinds) > 1:
            self.picker.show_text(f"{len(kinds)} different ones")
        elif kinds == {None}:
            self.picker.show_text("A plain lamp, without a maker's file")
        elif kinds:
            self.picker.show_luminaire(luminaire_of(scenario, scenario.aps[0]), scenario.aps)
