"""The properties of the selection, or of the room when nothing is selected."""

import functools
import math
import operator
from typing import Any

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from vlcgui._wording import counted
from vlcgui.gui.editor.lamp_choices import LampChoices
from vlcgui.gui.editor.ue_choices import UeChoices
from vlcgui.gui.editor.use_choices import UseChoices
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.editor import NOUNS, Editor
from vlcgui.gui.widgets.basics import ErrorLabel, plain_label, quiet_button, stack
from vlcgui.gui.widgets.form import Form
from vlcgui.gui.widgets.polar_view import PolarView
from vlcgui.gui.widgets.sections import (
    ALL_FIELDS,
    DEVICE_MODELS,
    FOLDED_IN_A_DEVICE,
    PROPERTIES_SECTIONS,
    USE_HEADING,
    ShownFields,
    section_of,
)
from vlcgui.gui.widgets.word_choice import WordChoice
from vlcgui.scenario.editing import edits
from vlcgui.scenario.editing.seating.desks import occupancy
from vlcgui.scenario.editing.shapes.outline import own_reflectances
from vlcgui.scenario.furnishing import FloorPlan, Obstacle
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.link import applies, as_used, measure_of
from vlcgui.scenario.parts import Ap, Number, Part, Room, Ue, described, walls_of
from vlcgui.scenario.relevance import has_an_effect
from vlcgui.scenario.zones import Zone

_LAYOUT_DELAY_MS = 50  # lets a new label get its place before it is scrolled to
_OF_A_RANDOM_PLACE = (
    "This person's place is drawn anew for each trial. Editing the device fixes it there, "
    "and so does moving it, unless the person sits: then the seat moves."
)
_STEERING_TITLES = {
    "both": "Both at once",
    "fallback": "WiFi where no lamp is seen",
    "radio_only": "WiFi alone",
}


class _WallFields(Part):
    """The form of one wall of the room's outline."""

    reflectance: Number | None = described(
        None, "Reflectance", "", "Of this wall alone.", ge=0, le=1
    )


class Properties(QScrollArea):
    """The Properties panel. It holds every form, and shows those that suit the selection."""

    def __init__(self, editor: Editor, appearance: Appearance) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._editor = editor
        self._document = editor.document
        self._has_own_precoder = False
        self._fields = ALL_FIELDS
        self.use = UseChoices(editor)
        self.scenario_form = Form(
            PROPERTIES_SECTIONS,
            editor.set_field,
            ALL_FIELDS.folded,
            {USE_HEADING: self.use.rows},
        )
        self.device_forms = {
            kind: Form(
                {"": {name: f for name, f in model.model_fields.items() if _has_a_row(name, f)}},
                functools.partial(self._set_on_selection, kind),
                FOLDED_IN_A_DEVICE.get(kind, ()),
            )
            for kind, model in DEVICE_MODELS.items()
        }
        self.plan_form = Form({"Floor plan": section_of("floor_plan", FloorPlan)}, editor.set_field)
        self.wall_form = Form(
            {"": _WallFields.model_fields}, lambda _, value: editor.set_wall_reflectance(value)
        )
        self._wall_heading = plain_label(is_bold=True)
        self._wall_note = plain_label(wraps=True)
        self.lamp_choices = LampChoices(editor)
        self.ue_choices = UeChoices(editor)
        self.steering = WordChoice("Steering", _STEERING_TITLES, self._steer)
        self._steering_note = plain_label("How all devices use the light and WiFi:", wraps=True)
        self.polar = PolarView(appearance)
        self._headings = {kind: plain_label(is_bold=True) for kind in DEVICE_MODELS}
        self._note = plain_label(_OF_A_RANDOM_PLACE, wraps=True)
        self.occupancy = plain_label(wraps=True)
        self.fill = quiet_button("One person per seat", editor.match_the_seats)
        self.fill.setToolTip("Set the number of people to that of the seats")
        self.fill.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._too_high = ErrorLabel()
        self._back = QPushButton("Done")
        self._back.setToolTip("Select nothing, and put the tool away (Esc)")
        self._back.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._back.clicked.connect(self._put_all_away)
        self._lay_out()
        self._document.changed.connect(self._refresh)
        self._document.selection_changed.connect(self._refresh)
        for signal in (self._document.selection_changed, self._document.replaced):
            signal.connect(lambda: self.verticalScrollBar().setValue(0))
        self._refresh()
        self._fit_the_width()

    def _lay_out(self) -> None:
        page = QWidget()
        devices: list[QWidget] = []
        above: dict[str, list[QWidget]] = {"aps": [self.lamp_choices]}
        below: dict[str, list[QWidget]] = {
            "aps": [self.polar],
            "ues": [self.ue_choices],
            "radios": [self._steering_note, self.steering],
        }
        for kind, form in self.device_forms.items():
            devices += [self._headings[kind], *above.get(kind, ()), form, *below.get(kind, ())]
        self._column = stack(
            page,
            self.occupancy,
            self.fill,
            self.scenario_form,
            self.plan_form,
            self._wall_heading,
            self.wall_form,
            self._wall_note,
            *devices,
            self._note,
            self._too_high,
            self._back,
            None,
            margin=8,
        )
        self.setWidget(page)
        self.device_forms["aps"].set_when_empty("size_m", "a point")
        for target in LightTarget._fields:
            self.device_forms["zones"].set_when_empty(target, "the room's")
        for form in page.findChildren(Form):
            form.complained.connect(self._bring_into_view)
            form.more.clicked.connect(self._fit_the_width, Qt.ConnectionType.QueuedConnection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def put_on_top(self, widget: QWidget) -> None:
        self._column.insertWidget(0, widget)

    def show_fields(self, fields: ShownFields) -> None:
        """Show only those of the scenario's own fields."""
        if fields != self._fields:
            self._fields = fields
            self.scenario_form.show_only(*fields)
            self._refresh()
            self._fit_the_width()

    def set_has_own_precoder(self, has_own_precoder: bool) -> None:
        """Note whether the scheme makes its own precoder.

        If so, the fields that it ignores are disabled: the precoding and the interference.
        """
        if has_own_precoder != self._has_own_precoder:
            self._has_own_precoder = has_own_precoder
            self._refresh()

    def _put_all_away(self) -> None:
        self._editor.set_placing(None)
        self._document.select(())

    def _fit_the_width(self) -> None:
        """Make the panel as wide as what is unfolded, since it does not scroll sideways."""
        page = self.widget()
        assert page is not None
        self.setMinimumWidth(
            page.minimumSizeHint().width() + self.verticalScrollBar().sizeHint().width()
        )

    def _bring_into_view(self, label: QWidget) -> None:
        QTimer.singleShot(_LAYOUT_DELAY_MS, self, lambda: self.ensureWidgetVisible(label))

    def _set_on_selection(self, kind: str, name: str, value: Any) -> None:
        keys = [key for key in self._document.selection if key[0] == kind]
        self._editor.set_device_field(keys, name, value)

    def _steer(self, name: str) -> None:
        self._editor.attempt("Steering", lambda now: now.with_fields({"link.steering": name}))

    def _show_steering(self) -> None:
        """Show the room's steering while a radio is selected."""
        has_a_radio = any(kind == "radios" for kind, _ in self._document.selection)
        self._steering_note.setVisible(has_a_radio)
        self.steering.setVisible(has_a_radio)
        self.steering.show_choice(self._document.scenario.link.steering)

    def _show_wall(self, room: Room, number: int | None) -> None:
        """Show the form of the outline's wall with that number, or hide it for None."""
        for widget in (self._wall_heading, self.wall_form, self._wall_note):
            widget.setVisible(number is not None)
        if number is not None:
            start_m, end_m, _ = walls_of(room)[number]
            self._wall_heading.setText(f"Wall {number + 1}, {math.dist(start_m, end_m):.2f} m long")
            self._wall_note.setText(
                f"If not set, it is that of the room's walls, {room.wall_reflectance:g}."
            )
            self.wall_form.show_values({"reflectance": [own_reflectances(room)[number]]})

    def _show_occupancy(self, is_room: bool) -> None:
        """Say how full the seats are, if the room, a seat or a desk with seats is selected."""
        scenario = self._document.scenario
        selection = self._document.selection
        has_seat = any(kind == "seats" for kind, _ in selection)
        is_apt = is_room or has_seat or bool(edits.seats_at(scenario, selection))
        is_shown = is_apt and bool(scenario.seats)
        self.occupancy.setText(f"The room has {occupancy(scenario)}")
        self.occupancy.setVisible(is_shown)
        self.fill.setVisible(is_shown and len(scenario.seats) != scenario.random_ues)

    def _refresh(self) -> None:
        """Show the forms that suit the selection, with their present values."""
        scenario = self._document.scenario
        is_room = not self._document.selection and self._document.wall is None
        self.scenario_form.setVisible(is_room)
        self._back.setVisible(not is_room)
        has_the_size = "room.width_m" in self._fields.first
        self.plan_form.setVisible(is_room and has_the_size and scenario.floor_plan is not None)
        self._show_wall(scenario.room, self._document.wall)
        self._show_occupancy(is_room and "random_ues" in self._fields.first)
        self._show_scenario()
        self._show_devices()
        self._show_steering()

    def _show_scenario(self) -> None:
        """Fill the scenario's own forms, and disable the fields that have no effect."""
        scenario = self._document.scenario
        for form in (self.scenario_form, self.plan_form):
            if not form.isHidden():
                form.show_values({p: [operator.attrgetter(p)(scenario)] for p in form.inputs})
        for path, widget in self.scenario_form.inputs.items():
            suits_the_link = applies(path, scenario.link, self._has_own_precoder)
            widget.setEnabled(suits_the_link and has_an_effect(path, scenario))
        self.use.refresh()
        used = as_used(scenario.link, self._has_own_precoder)
        self.scenario_form.inputs["link.interference"].show_text(measure_of(used))

    def _show_the_luminaire(self) -> None:
        """Show what the selected lamps are, and in grey the figures that their file gives."""
        self.lamp_choices.refresh()
        luminaire = self.lamp_choices.luminaire
        self.polar.show_luminaire(luminaire)
        flux = f"{luminaire.flux_lm:.0f} (file)" if luminaire else "automatic"
        watts = "not known"
        if luminaire and luminaire.input_w:
            watts = f"{luminaire.input_w:g} (file)"
        elif not luminaire and any(lamp.photometry for lamp in self._editor.lamps.selected):
            watts = "each file's"
        self.device_forms["aps"].set_when_empty("luminous_flux_lm", flux)
        self.device_forms["aps"].set_when_empty("input_w", watts)

    def _show_devices(self) -> None:
        """Show a form for each kind of device in the selection, with the notes that apply."""
        scenario = self._document.scenario
        selection = self._document.selection
        devices = edits.listed_devices(scenario)
        self._show_the_luminaire()
        random_m = self._editor.points_m(selection - devices.keys())
        devices |= {key: Ue(id=key[1], x_m=x, y_m=y) for key, (x, y) in random_m.items()}
        self._note.setVisible(bool(random_m))
        self.ue_choices.show_ues([devices[key] for key in sorted(selection) if key[0] == "ues"])
        tops_m = (devices[key].height_m for key in selection if key[0] == "obstacles")
        is_too_high = max(tops_m, default=0) > scenario.room.height_m
        self._too_high.say(
            "It is higher than the room, and so ends at the ceiling." if is_too_high else ""
        )
        for kind, form in self.device_forms.items():
            chosen = [devices[key] for key in selection if key[0] == kind]
            form.setVisible(bool(chosen))
            self._headings[kind].setVisible(bool(chosen))
            if chosen:
                self._headings[kind].setText(f"{counted(len(chosen), NOUNS[kind])} selected")
                form.show_values({n: [getattr(d, n) for d in chosen] for n in form.inputs})
                for name, widget in form.inputs.items():
                    suits = any(_applies(name, device) for device in chosen)
                    widget.setEnabled(len(chosen) == 1 if name == "id" else suits)


def _has_a_row(name: str, field: FieldInfo) -> bool:
    """Return whether a device's field is in its form. The picker stands for `photometry`."""
    return bool(field.title) and name != "photometry"


def _applies(field: str, device: Part) -> bool:
    """Return whether the field has any effect on this device, given its other fields."""
    if isinstance(device, Obstacle) and field in ("width_m", "depth_m", "rotation_deg", "radius_m"):
        return (device.kind == "box") != (field == "radius_m")
    if isinstance(device, Zone):
        return field in ("id", "kind") or device.kind == "work"
    return not (isinstance(device, Ap) and device.photometry and field == "semi_angle_deg")
