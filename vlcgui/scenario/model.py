"""The scenario: everything that decides a simulation, validated and immutable."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from vlcgui._errors import ScenarioError
from vlcgui.scenario import messages
from vlcgui.scenario.overrides import set_field
from vlcgui.scenario.parts import (
    MAX_APS,
    MAX_UES,
    Ap,
    Count,
    Link,
    Mobility,
    Part,
    Receiver,
    Room,
    Run,
    Ue,
    described,
)

FORMAT_VERSION = 1
ID_PREFIX = {"aps": "A", "ues": "U"}


def free_ids(prefix: str, taken: Iterable[str], start: int = 1) -> Iterator[str]:
    used = set(taken)
    return (name for n in itertools.count(start) if (name := f"{prefix}{n}") not in used)


class Scenario(Part):
    """A room with its APs and UEs, and how to simulate it. Its attributes mirror the file."""

    version: Count = Field(default=FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    name: str = described("", "Name", "", "Shown in titles and exports.", max_length=1000)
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
    run: Run = Run()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build a scenario from the content of a file. Raises ScenarioError."""
        if not isinstance(data, Mapping):
            raise ScenarioError('must be a JSON object, such as {"version": 1, "aps": []}')
        if "version" not in data:
            raise ScenarioError(f'version: is missing; add "version": {FORMAT_VERSION}')
        version = data["version"]
        if isinstance(version, int | float) and version >= FORMAT_VERSION + 1:
            raise ScenarioError(
                f"version: {version} is from a newer vlcgui; "
                f"this one reads version {FORMAT_VERSION}"
            )
        try:
            return cls.model_validate(dict(data))
        except ValidationError as error:
            raise ScenarioError(messages.explain(error, cls)) from None

    def to_dict(self) -> dict[str, Any]:
        """The content of the scenario's file."""
        data = self.model_dump(mode="json")
        data["aps"] = [ap.model_dump(exclude_none=True) for ap in self.aps]
        if not self.skipped_random_ues:
            del data["skipped_random_ues"]
        return data

    def with_fields(self, fields: Mapping[str, Any]) -> Self:
        """A copy with fields replaced: `{"receiver.half_fov_deg": 55, "aps.*.power_w": 9}`."""
        data = self.to_dict()
        for path, value in fields.items():
            set_field(data, path, value)
        return self.from_dict(data)

    @property
    def ap_ids(self) -> tuple[str, ...]:
        return tuple(ap.id for ap in self.aps)

    @property
    def ue_ids(self) -> tuple[str, ...]:
        """The listed UEs and then the random ones: the order of every per-UE result."""
        listed = [ue.id for ue in self.ues]
        taken = set(listed)
        drawn = (f"R{number}" for number in random_ue_numbers(self))
        return (*listed, *(name + "′" if name in taken else name for name in drawn))

    @field_validator("name", mode="before")
    @classmethod
    def _null_is_no_name(cls, name: Any) -> Any:
        return "" if name is None else name

    @field_validator("aps", "ues", mode="before")
    @classmethod
    def _fill_in_ids(cls, devices: Any, info: Any) -> Any:
        if not isinstance(devices, list | tuple):
            return devices
        if len(devices) > (limit := MAX_APS if info.field_name == "aps" else MAX_UES):
            raise ValueError(f"may hold at most {limit} entries, not {len(devices)}")
        taken = {str(device.get("id")) for device in devices if isinstance(device, dict)}
        named = []
        for number, device in enumerate(devices, start=1):
            if isinstance(device, dict) and device.get("id") is None:
                device = {**device, "id": next(free_ids(ID_PREFIX[info.field_name], taken, number))}
                taken.add(device["id"])
            named.append(device)
        return named

    @model_validator(mode="after")
    def _check_fit(self) -> Self:
        problems = [*self._outside_the_room(), *self._repeated_ids()]
        if len(self.ues) + self.random_ues > MAX_UES:
            problems.append(f"random_ues: with the listed UEs, must be at most {MAX_UES}")
        if problems:
            raise ValueError("\n".join(problems))
        return self

    def _outside_the_room(self) -> Iterator[str]:
        room = self.room
        sizes_m = {"x_m": room.width_m, "y_m": room.depth_m, "z_m": room.height_m}
        if self.receiver.height_m > room.height_m:
            yield messages.outside("receiver.height_m", self.receiver.height_m, room.height_m)
        for kind in ID_PREFIX:
            for index, device in enumerate(getattr(self, kind)):
                for axis, size_m in sizes_m.items():
                    value_m = getattr(device, axis, 0)
                    if not 0 <= value_m <= size_m:
                        field = f"{kind}[{index}].{axis} ({device.id})"
                        yield messages.outside(field, value_m, size_m)

    def _repeated_ids(self) -> Iterator[str]:
        for kind in ID_PREFIX:
            first_use: dict[str, int] = {}
            for index, device in enumerate(getattr(self, kind)):
                first = first_use.setdefault(device.id, index)
                if first != index:
                    yield (
                        f'{kind}[{index}].id: must be unique, but {kind}[{first}] is "{device.id}"'
                        " too"
                    )


def random_ue_numbers(scenario: Scenario) -> list[int]:
    """Which draws of a snapshot's random sequence are in use, counted from 1."""
    skipped = set(scenario.skipped_random_ues)
    in_use = (number for number in itertools.count(1) if number not in skipped)
    return list(itertools.islice(in_use, scenario.random_ues))
