"""What Properties has on the selected UEs below their numbers: their traffic, and a path."""

import functools
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vlcgui._errors import ScenarioError
from vlcgui.gui.editor.use_choices import ACTIVITY_TITLES
from vlcgui.gui.state.editor import PATH, Editor
from vlcgui.gui.widgets.basics import plain_label, quiet_button, stack
from vlcgui.gui.widgets.form import Form
from vlcgui.gui.widgets.word_choice import WordChoice
from vlcgui.scenario import paths, uses
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.shapes.path_shapes import with_speed
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Number, Part, Traffic, Ue, described
from vlcgui.scenario.relevance import affects_traffic

_AS_THE_ROOM = "room"
_SLOWEST_M_PER_S = 0.01  # a slower walk would need snapshots of hours
_FASTEST_M_PER_S = 100  # beyond anything that moves indoors


class _PathFields(Part):
    """The form of a path."""

    speed_m_per_s: Number = described(
        1, "Speed", "m/s", "Of the whole path.", ge=_SLOWEST_M_PER_S, le=_FASTEST_M_PER_S
    )


class UeChoices(QWidget):
    """The selected UEs' own traffic and, for one UE, its path."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._document = editor.document
        self._ues: list[Ue] = []
        titles = {_AS_THE_ROOM: "as the room"} | ACTIVITY_TITLES
        self.activity = WordChoice("What this device does", titles, self._choose_activity)
        self.traffic_form = Form(
            {"": Traffic.model_fields}, self._set_traffic_field, Traffic.model_fields.keys()
        )
        self.path_note = plain_label(wraps=True)
        self.path_form = Form({"": _PathFields.model_fields}, self._set_speed)
        self.draw = quiet_button("", functools.partial(editor.set_placing, PATH))
        self.erase = quiet_button("Remove the path", self._remove_paths)
        for button in (self.draw, self.erase):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        activity_row = stack(None, plain_label("Doing"), self.activity, across=True)
        activity_row.setStretch(1, 1)
        path_widgets = (self.path_note, self.path_form, self.draw, self.erase)
        stack(self, activity_row, self.traffic_form, *path_widgets)

    def show_ues(self, ues: list[Ue]) -> None:
        """Show the traffic and the path of those UEs. Without any, all is hidden."""
        self._ues = ues
        self.setVisible(bool(ues))
        if ues:
            self._show_traffic()
            self._show_path()

    def _show_traffic(self) -> None:
        own = [ue.traffic for ue in self._ues if ue.traffic]
        names = {uses.activity_of(ue.traffic) if ue.traffic else _AS_THE_ROOM for ue in self._ues}
        if len(names) == 1:
            self.activity.show_choice(names.pop())
        else:
            self.activity.show_choice(None, "mixed")
        self.traffic_form.setVisible(len(own) == len(self._ues))
        self.traffic_form.show_values(
            {name: [getattr(each, name) for each in own] for name in self.traffic_form.inputs}
        )
        for name, widget in self.traffic_form.inputs.items():
            widget.setEnabled(any(affects_traffic(name, each) for each in own))

    def _show_path(self) -> None:
        ue = self._ues[0]
        is_alone = len(self._document.selection) == 1
        speed = paths.walking_speed(ue) if is_alone else None
        self.draw.setVisible(is_alone)
        self.draw.setText("Go on with the path" if ue.path else "Draw a path")
        self.erase.setVisible(any(each.path for each in self._ues))
        self.path_note.setVisible(speed is not None)
        self.path_form.setVisible(speed is not None)
        if speed is not None:
            self.path_note.setText(_path_words(self._document.scenario, ue))
            self.path_form.show_values({"speed_m_per_s": [float(f"{speed:.3g}")]})

    def _choose_activity(self, name: str) -> None:
        traffic = None if name == _AS_THE_ROOM else uses.ACTIVITIES[name].traffic
        try:
            self._editor.set_device_field([("ues", ue.id) for ue in self._ues], "traffic", traffic)
        except ScenarioError as error:
            self._editor.refused.emit(str(error))
            self._show_traffic()

    def _set_traffic_field(self, name: str, value: Any) -> None:
        """Set a field of each UE's own traffic. Another kind starts from typical values."""
        changes = {}
        for ue in self._ues:
            fields = dict(ue.traffic or Traffic())
            if name == "kind" and value != fields["kind"]:
                fields = dict(uses.typical_traffic(value))
            changes["ues", ue.id] = {"traffic": fields | {name: value}}
        self._document.apply("Edit the traffic", edits.update(self._document.scenario, changes))

    def _set_speed(self, _: str, speed_m_per_s: float) -> None:
        if not _SLOWEST_M_PER_S <= speed_m_per_s <= _FASTEST_M_PER_S:
            raise ScenarioError(f"value: must be from {_SLOWEST_M_PER_S} to {_FASTEST_M_PER_S}")
        scenario = with_speed(self._document.scenario, self._ues[0], speed_m_per_s)
        self._document.apply("Set the speed", scenario)

    def _remove_paths(self) -> None:
        changes = {("ues", ue.id): {"path": None} for ue in self._ues if ue.path}
        self._editor.attempt("Remove the path", lambda now: edits.update(now, changes))


def _path_words(scenario: Scenario, ue: Ue) -> str:
    """Return a sentence on the path, and a second one if a snapshot ends before it does."""
    run = scenario.run
    snapshot_s = run.slots * run.slot_ms / 1000
    words = f"It walks {paths.length_m(ue):.1f} m in {paths.duration_s(ue):.1f} s."
    if round(snapshot_s, 1) < round(paths.duration_s(ue), 1):
        words += f" A snapshot ends after {snapshot_s:g} s: more slots would show all of it."
    return words
