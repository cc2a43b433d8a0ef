"""The scenario: everything that decides a simulation, validated and immutable."""

import itertools
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Self, cast

from pydantic import Field, ValidationError, field_validator, model_validator

from vlcgui._errors import ScenarioError
from vlcgui.scenario.drawing import CadDrawing
from vlcgui.scenario.furnishing import MAX_OBSTACLES, MAX_SEATS, FloorPlan, Obstacle, Seat
from vlcgui.scenario.lighting import Lighting, LightTarget
from vlcgui.scenario.link import HANDOVER_FIELDS, OVERHEAD_FIELDS, Link
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.overrides import section_of, set_field
from vlcgui.scenario.parts import (
    ID_PREFIX,
    MAX_APS,
    MAX_UES,
    Ap,
    Count,
    Device,
    Mobility,
    Part,
    Receiver,
    Room,
    Run,
    Traffic,
    Ue,
    corners_of,
    counted_bounces,
    described,
)
from vlcgui.scenario.project import Project
from vlcgui.scenario.radios import MAX_RADIOS, Radio
from vlcgui.scenario.validation import messages
from vlcgui.scenario.validation.embedding import with_luminaires
from vlcgui.scenario.validation.rules import RuledFields, broken_rules
from vlcgui.scenario.validation.use_rules import FieldsOfUse, broken_rules_of_use
from vlcgui.scenario.zones import MAX_ZONES, Requirements, Zone

FORMAT_VERSION = 1  # of the scenario file; a file of a later version is refused
_MOST_ENTRIES = {
    "aps": MAX_APS,
    "ues": MAX_UES,
    "obstacles": MAX_OBSTACLES,
    "seats": MAX_SEATS,
    "radios": MAX_RADIOS,
    "zones": MAX_ZONES,
}
_PREFIX = ID_PREFIX | {"zones": "Z"}
# The fields that a file leaves out while they have their defaults, in whichever part they are.
_ONLY_IF_SET = {
    "seats",
    *("skipped_random_ues", "obstacles", "luminaires", "floor_plan", "lighting", "drawing"),
    *("zones", "requirements", "locked", "scheme", "satisfied_share"),
    *("outline_m", "floor_reflectance", "ceiling_reflectance", "bounces", "orientation", "body"),
    *("tilt_deg", "azimuth_deg", "rotation_deg", "wall_reflectances", "reflectance"),
    *("model", "rate", "subbands", "modulation_depth", "led_bandwidth_mhz", "margin_db"),
    *("ambient_ua", "precoding", "csi", "csi_error_db", "csi_age_slots"),
    *("task", "max_ugr", "maintenance_factor", "dimming", "project"),
    *("traffic", "radios", "pause_s", "tilt_coherence_ms", *OVERHEAD_FIELDS, *HANDOVER_FIELDS),
    *("frames_per_s", "size_spread", "file_mb"),
}
# By an obstacle's kind: the sizes that it does not use.
_OF_OTHER_KINDS: dict[Any, set[str]] = {
    "box": {"radius_m"},
    "person": {"width_m", "depth_m"},
    "cylinder": {"width_m", "depth_m"},
}


def free_ids(prefix: str, taken: Iterable[str], start: int = 1) -> Iterator[str]:
    """Yield the names that are not taken, such as A1, A2 and A4, from the number `start` on."""
    used = set(taken)
    return (name for n in itertools.count(start) if (name := f"{prefix}{n}") not in used)


class Scenario(Part):
    """A room with its APs and UEs, and how to simulate it. Its attributes mirror the file."""

    version: Count = Field(default=FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    name: str = described("", "Name", "", "Shown in titles and exports.", max_length=1000)
    scheme: str = described(
        "greedy",
        "Scheme",
        "",
        "The one that the window, check, compare and plan use unless they are told another. "
        "It may name a plug-in, but never loads one.",
        min_length=1,
        max_length=200,
    )
    room: Room = Room()
    receiver: Receiver = Receiver()
    link: Link = Link()
    aps: tuple[Ap, ...] = Field(max_length=MAX_APS)
    ues: tuple[Ue, ...] = Field(default=(), max_length=MAX_UES)
    random_ues: Count = described(
        0, "Random UEs", "", "Drawn anew for each snapshot.", ge=0, le=MAX_UES
    )
    # Lets one random UE be pinned or deleted while the others stay where they are.
    skipped_random_ues: tuple[Annotated[Count, Field(ge=1, le=10**6)], ...] = ()
    mobility: Mobility = Mobility()
    traffic: Traffic = Traffic()
    radios: tuple[Radio, ...] = ()
    run: Run = Run()
    obstacles: tuple[Obstacle, ...] = ()
    seats: tuple[Seat, ...] = ()
    zones: tuple[Zone, ...] = ()
    lighting: Lighting = Lighting()
    requirements: Requirements = Requirements()
    luminaires: tuple[Luminaire, ...] = ()  # the tables that APs name in `photometry`
    project: Project = Project()
    floor_plan: FloorPlan | None = None
    drawing: CadDrawing | None = None

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build a scenario from the content of a file. Raises ScenarioError."""
        return cast(Self, validated(data))

    def to_dict(self) -> dict[str, Any]:
        """Return the content of the scenario's file."""
        return _without_unused(self, self.model_dump(mode="json"))

    def with_fields(self, fields: Mapping[str, Any]) -> Self:
        """Return a copy with some fields replaced. Raises ScenarioError.

        The fields are given by their paths: `{"receiver.half_fov_deg": 55, "aps.*.power_w": 9}`.
        """
        if not fields:
            return self
        data = draft_of(self, {section_of(path) for path in fields})
        for path, value in fields.items():
            set_field(data, path, value)
        return self.from_dict(data)

    @property
    def ap_ids(self) -> tuple[str, ...]:
        return tuple(ap.id for ap in self.aps)

    @property
    def ue_ids(self) -> tuple[str, ...]:
        """The names of the listed UEs and then of the random ones: the order of per-UE results."""
        listed = [ue.id for ue in self.ues]
        taken = set(listed)
        drawn = (f"R{number}" for number in random_ue_numbers(self))
        return (*listed, *(name + "′" if name in taken else name for name in drawn))

    @field_validator("name", mode="before")
    @classmethod
    def _null_is_no_name(cls, name: Any) -> Any:
        return "" if name is None else name

    @field_validator(*_PREFIX, mode="before")
    @classmethod
    def _fill_in_ids(cls, devices: Any, info: Any) -> Any:
        """Return a list's entries with a name for each that has none. Too many are refused."""
        if not isinstance(devices, list | tuple):
            return devices
        if len(devices) > (limit := _MOST_ENTRIES[info.field_name]):
            raise ValueError(f"may hold at most {limit} entries, not {len(devices)}")
        if all(issubclass(kind, Device) for kind in set(map(type, devices))):
            return devices
        taken = {str(device.get("id")) for device in devices if isinstance(device, dict)}
        named = []
        for number, device in enumerate(devices, start=1):
            if isinstance(device, dict) and device.get("id") is None:
                device = {**device, "id": next(free_ids(_PREFIX[info.field_name], taken, number))}
                taken.add(device["id"])
            named.append(device)
        return named

    @model_validator(mode="before")
    @classmethod
    def _embed_luminaires(cls, data: Any, info: Any) -> Any:
        return with_luminaires(data, (info.context or {}).get("folder", Path()))

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        fields = RuledFields(**{name: getattr(self, name) for name in RuledFields._fields})
        if problems := broken_rules(fields) or broken_rules_of_use(self._fields_of_use()):
            raise ValueError("\n".join(problems))
        return self

    def _fields_of_use(self) -> FieldsOfUse:
        return FieldsOfUse(**{name: getattr(self, name) for name in FieldsOfUse._fields})


def validated(data: Any, folder: Path = Path()) -> Scenario:
    """Return the scenario of a file's content, or raise a ScenarioError in plain words.

    Photometric files are looked for in `folder`.
    """
    if not isinstance(data, Mapping):
        raise ScenarioError('must be a JSON object, such as {"version": 1, "aps": []}')
    if "version" not in data:
        raise ScenarioError(f'version: is missing; add "version": {FORMAT_VERSION}')
    version = data["version"]
    if isinstance(version, int | float) and version >= FORMAT_VERSION + 1:
        raise ScenarioError(
            f"version: {version} is from a newer vlcgui; this one reads version {FORMAT_VERSION}"
        )
    content = {key: value for key, value in data.items() if key != "$schema"}
    try:
        return Scenario.model_validate(content, context={"folder": folder})
    except ValidationError as error:
        raise ScenarioError(messages.explain(error, Scenario)) from None
    except UnicodeEncodeError as error:  # the validator cannot hold a message that quotes it
        raise ScenarioError(f"a text has a broken character: {error.object[:80]!a}") from None


def draft_of(scenario: Scenario, sections: Collection[str] | None = None) -> dict[str, Any]:
    """Return a scenario's fields as a dict, to be changed and then validated again.

    Only the `sections` (all by default) are copied, and may be changed in place. The others, and
    the luminaires' large tables, are shared with the scenario and are not checked again.
    """
    changing = set(Scenario.model_fields if sections is None else sections) - {"luminaires"}
    shared = dict(scenario) | {"luminaires": list(scenario.luminaires)}
    return shared | scenario.model_dump(mode="json", include=changing)


def without_the_floor_plan(scenario: Scenario) -> Scenario:
    """Return the scenario without the picture and the CAD drawing that it was traced from."""
    return scenario.model_copy(update={"floor_plan": None, "drawing": None})


def without_plans(scenario: Scenario) -> Scenario:
    """Return the scenario without its picture, CAD drawing and project, which change no result."""
    return without_the_floor_plan(scenario).model_copy(update={"project": Project()})


def with_another_seed(scenario: Scenario, step: int = 1) -> Scenario:
    """Return the scenario with a seed that is so much higher. It wraps round at the largest."""
    run = scenario.run.model_copy(update={"seed": (scenario.run.seed + step) % 2**64})
    return scenario.model_copy(update={"run": run})


def is_real_room(scenario: Scenario) -> bool:
    """Return whether it has anything that the paper's empty box and Lambertian lamps have not."""
    room = scenario.room
    is_furnished = room.outline_m or scenario.obstacles or scenario.receiver.body != "none"
    is_diffuse = room.floor_reflectance or room.ceiling_reflectance or counted_bounces(room) > 1
    return bool(is_furnished or is_diffuse or scenario.luminaires)


def _without_unused(part: Part, data: dict[str, Any]) -> dict[str, Any]:
    """Return a part's data without its optional defaults, so that a plain room's file is short."""
    if isinstance(part, Seat):
        return data
    for name, value in part:
        if isinstance(value, Part):
            data[name] = _without_unused(value, data[name])
        elif value and isinstance(value, tuple) and isinstance(value[0], Part):
            data[name] = list(map(_without_unused, value, data[name]))
    fields = type(part).model_fields
    unused = (_ONLY_IF_SET | _OF_OTHER_KINDS.get(data.get("kind"), set())) & fields.keys()
    if isinstance(part, Device | Zone | Luminaire | Project | Traffic):
        unused |= {name for name in fields if data[name] is None}
    if data.get("task"):  # a target that is left out would be read as the task's
        unused -= set(LightTarget._fields)
    return {
        name: value
        for name, value in data.items()
        if name not in unused or getattr(part, name) != fields[name].default
    }


def seated_count(scenario: Scenario) -> int:
    """Return how many UEs have a seat. They are the first of the random ones."""
    return min(scenario.random_ues, len(scenario.seats))


def has_moving_ues(scenario: Scenario) -> bool:
    """Return whether anyone walks. Those who have a seat stay there whatever the speed."""
    on_foot = len(scenario.ues) + scenario.random_ues - seated_count(scenario)
    is_roaming = on_foot > 0 and scenario.mobility.speed_m_per_s > 0
    return is_roaming or any(ue.path for ue in scenario.ues)


def has_trembling_ues(scenario: Scenario) -> bool:
    """Return whether devices are held in hands that are not still."""
    receiver = scenario.receiver
    return receiver.tilt_coherence_ms is not None and receiver.orientation != "upright"


def has_a_changing_channel(scenario: Scenario) -> bool:
    """Return whether any device walks, or trembles in a hand."""
    return has_trembling_ues(scenario) or has_moving_ues(scenario)


def traffic_of_ues(scenario: Scenario) -> list[Traffic]:
    """Return each UE's traffic: a listed UE's own, or else the scenario's."""
    listed = [ue.traffic or scenario.traffic for ue in scenario.ues]
    return listed + [scenario.traffic] * scenario.random_ues


def has_frames(scenario: Scenario) -> bool:
    """Return whether any of the scenario's UEs has frames or files, and so a queue."""
    return any(each.kind != "full" for each in traffic_of_ues(scenario))


def has_the_same_walls(one: Scenario, other: Scenario) -> bool:
    return corners_of(one.room) == corners_of(other.room)


def random_ue_numbers(scenario: Scenario) -> list[int]:
    """Return which draws of a snapshot's random sequence are in use, counted from 1."""
    skipped = set(scenario.skipped_random_ues)
    in_use = (number for number in itertools.count(1) if number not in skipped)
    return list(itertools.islice(in_use, scenario.random_ues))
