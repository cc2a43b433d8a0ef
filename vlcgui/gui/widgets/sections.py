"""The scenario's fields, grouped as forms show them."""

import copy
from collections.abc import Collection
from typing import NamedTuple

from pydantic.fields import FieldInfo

from vlcgui.scenario.furnishing import Obstacle, Seat
from vlcgui.scenario.lighting import HOW_LAMPS_ARE_RUN, Lighting, LightTarget
from vlcgui.scenario.link import HANDOVER_FIELDS, OVERHEAD_FIELDS, PRACTICAL_FIELDS, Link
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap, Mobility, Part, Receiver, Room, Run, Traffic, Ue
from vlcgui.scenario.radios import Radio
from vlcgui.scenario.zones import Requirements, Zone

DEVICE_MODELS: dict[str, type[Part]] = {
    "aps": Ap,
    "ues": Ue,
    "obstacles": Obstacle,
    "seats": Seat,
    "zones": Zone,
    "radios": Radio,
}
_PRECODING = ("precoding", "csi", "csi_error_db", "csi_age_slots")
_IN_OWN_SECTIONS = {*PRACTICAL_FIELDS, *_PRECODING, *OVERHEAD_FIELDS, *HANDOVER_FIELDS}


def section_of(name: str, model: type[Part]) -> dict[str, FieldInfo]:
    """Return the model's titled fields, by their dotted paths under `name`."""
    return {f"{name}.{key}": field for key, field in model.model_fields.items() if field.title}


def _only(name: str, model: type[Part], keys: Collection[str]) -> dict[str, FieldInfo]:
    """Return those of a section's fields that have these keys, in the model's order."""
    fields = section_of(name, model)
    return {path: field for path, field in fields.items() if path.partition(".")[2] in keys}


def _retitled(field: FieldInfo, title: str) -> FieldInfo:
    field = copy.copy(field)
    field.title = title
    return field


USE_HEADING = "How is the room used?"
SCENARIO_SECTIONS = {
    "Name": {"name": Scenario.model_fields["name"]},
    "Room": section_of("room", Room),
    "UEs": {"random_ues": Scenario.model_fields["random_ues"], **section_of("mobility", Mobility)},
    "Traffic": section_of("traffic", Traffic),
    "Lighting target": _only("lighting", Lighting, {"task", *LightTarget._fields}),
    "Lamps' output": _only("lighting", Lighting, HOW_LAMPS_ARE_RUN),
    "Data requirement": section_of("requirements", Requirements),
    "Receivers": section_of("receiver", Receiver),
    "Link": _only("link", Link, Link.model_fields.keys() - _IN_OWN_SECTIONS),
    "Practical link": _only("link", Link, PRACTICAL_FIELDS),
    "Precoding and feedback": _only("link", Link, _PRECODING),
    "Overheads": _only("link", Link, OVERHEAD_FIELDS),
    "Handover and WiFi": _only("link", Link, HANDOVER_FIELDS),
    "Run": section_of("run", Run),
}
# Properties asks for the number of random UEs in people's words, with the rest of the use.
PROPERTIES_SECTIONS = {
    "Name": SCENARIO_SECTIONS["Name"],
    "Room": SCENARIO_SECTIONS["Room"],
    USE_HEADING: {"random_ues": _retitled(Scenario.model_fields["random_ues"], "People")},
    "Walking": section_of("mobility", Mobility),
    **{heading: fields for heading, fields in SCENARIO_SECTIONS.items() if heading != "UEs"},
}


class ShownFields(NamedTuple):
    """The paths of the fields that Properties shows at once, and after "More settings"."""

    first: Collection[str]
    folded: Collection[str]


def _shown(first: Collection[str], *headings: str, besides: Collection[str] = ()) -> ShownFields:
    paths = {path for heading in headings for path in PROPERTIES_SECTIONS[heading]}
    return ShownFields(first, (paths | set(besides)) - set(first))


_SIZE = ("name", "room.width_m", "room.depth_m", "room.height_m")
_OF_A_LINK = ("link.model", "link.bandwidth_mhz", "link.led_bandwidth_mhz", "link.mac_efficiency")
# These are by the titles of Design's steps. What only a researcher sets is in none of them.
FIELDS_OF_A_STEP = {
    "Room": _shown(_SIZE, "Room"),
    "Use": _shown(
        ("random_ues", "lighting.task"),
        *("Walking", "Traffic", "Lighting target", "Data requirement", "Receivers"),
    ),
    "Lamps": _shown((), "Lamps' output", besides=_OF_A_LINK),
    "Report": _shown(("name",)),
}
_OF_THE_PAPER = ("receiver.half_fov_deg", "link.blocking_probability", "mobility.speed_m_per_s")
_OF_A_SCHEME = ("link.model", "link.precoding", "link.csi", "run.pf_window_slots")
ALL_FIELDS = _shown((*_SIZE, "random_ues", *_OF_THE_PAPER, *_OF_A_SCHEME), *PROPERTIES_SECTIONS)
FOLDED_IN_A_DEVICE = {
    "aps": ("band", "cell", "tilt_deg", "azimuth_deg"),
    "radios": ("streams", "power_dbm", "airtime", "wall_loss_db"),
}
