"""The basic parts of a scenario: its room, receiver, mobility, run, APs and UEs.

Each field's title, range and help also build the window's forms and the error messages.
"""

import itertools
import json
import unicodedata
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

MAX_APS = 1_000  # bounds time and memory: a channel has a gain for each AP and UE
MAX_UES = 5_000  # listed and random ones together, for the same reason
MAX_ROOM_M = 1_000  # beyond any hall; a larger size is probably in a wrong unit
MAX_CORNERS = 200  # of an outline; each wall adds to the work of the reflections
MAX_BOUNCES = 20  # that can be counted; each adds to the work of an impulse response
MAX_PATH_POINTS = 10_000  # of one UE; a recorded walk may have many
LUMENS_PER_WATT = 300.0  # of optical power, if a lamp states no flux; typical of white LED light
SMALLEST_LAMP_M = 0.001  # a side of a lamp; no LED that lights a room is smaller
LARGEST_LAMP_M = 20  # a longer side is probably in a wrong unit
ID_PREFIX = {"aps": "A", "ues": "U", "obstacles": "O", "seats": "S", "radios": "W"}
LONGEST_LABEL = 100  # characters; a longer name fits no table

_NOT_TEXT = ("Cc", "Cs", "Zl", "Zp")  # controls, halves of surrogate pairs, and line breaks
_AZIMUTH = "The direction of the tilt, anticlockwise from +x."


def _refuse_boolean(value: Any) -> Any:
    """Return the value, unless it is true or false, which pydantic would take as 1 or 0."""
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _check_label(text: str) -> str:
    if not text.strip() or any(unicodedata.category(char) in _NOT_TEXT for char in text):
        raise ValueError("must be one line of visible text")
    return text


def _explain_bounces(value: Any, check: ValidatorFunctionWrapHandler) -> Any:
    """Return the checked value. A bad one gets one message, and not one for each allowed type."""
    try:
        return check(value)
    except ValidationError:
        given = json.dumps(value, default=str)[:40]
        wanted = f'a whole number from 0 to {MAX_BOUNCES}, or "all"'
        raise ValueError(f"must be {wanted}, not {given}") from None


Number = Annotated[float, BeforeValidator(_refuse_boolean)]
Count = Annotated[int, BeforeValidator(_refuse_boolean)]
Bounces = Annotated[
    Annotated[int, Field(ge=0, le=MAX_BOUNCES), BeforeValidator(_refuse_boolean)] | Literal["all"],
    WrapValidator(_explain_bounces),
]
_LampSide = Annotated[Number, Field(ge=SMALLEST_LAMP_M, le=LARGEST_LAMP_M)]
FaceSize = tuple[_LampSide, _LampSide]  # in metres, along C0 and along C90
Label = Annotated[str, Field(max_length=LONGEST_LABEL), AfterValidator(_check_label)]


def described(default: Any, title: str, unit: str, description: str, **limits: Any) -> Any:
    """Return a pydantic field with the title, unit and help that forms and the schema show.

    A default of `...` makes the field required. The `limits` are pydantic's, such as `ge=0`.
    """
    extra: dict[str, Any] = {"unit": unit} if unit else {}
    return Field(default, title=title, description=description, json_schema_extra=extra, **limits)


class Part(BaseModel):
    """A piece of a scenario. It is immutable, and refuses unknown fields, NaN and infinity."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        validate_default=True,
    )


class Room(Part):
    """The room's shape, and the diffuse reflectances of its surfaces."""

    width_m: Number = described(15, "Width", "m", "Along x.", ge=0.1, le=MAX_ROOM_M)
    depth_m: Number = described(15, "Depth", "m", "Along y.", ge=0.1, le=MAX_ROOM_M)
    height_m: Number = described(3, "Height", "m", "Floor to ceiling.", ge=0.1, le=100)
    wall_reflectance: Number = described(
        0.8,
        "Wall reflectance",
        "",
        "The share of light that a wall scatters back. Click a wall to give it its own.",
        ge=0,
        le=1,
    )

    floor_reflectance: Number = described(
        0, "Floor reflectance", "", "The share scattered back.", ge=0, le=1
    )
    ceiling_reflectance: Number = described(
        0, "Ceiling reflectance", "", "The share scattered back.", ge=0, le=1
    )
    bounces: Bounces = described(
        1,
        "Bounces",
        "",
        f'How often light is reflected at most: 0 to {MAX_BOUNCES}, or "all", until it has faded.',
    )
    # The corners of a room that is no rectangle, within width × depth.
    outline_m: tuple[tuple[Number, Number], ...] | None = Field(
        default=None, min_length=3, max_length=MAX_CORNERS
    )
    # One a wall, from the first corner on. Null stands for `wall_reflectance`.
    wall_reflectances: tuple[Annotated[Number, Field(ge=0, le=1)] | None, ...] | None = Field(
        default=None, max_length=MAX_CORNERS
    )


class Receiver(Part):
    """The optical front end that every UE has, and how it is held."""

    height_m: Number = described(
        0.85, "Height", "m", "Of every UE, and of the map, above the floor.", ge=0, le=100
    )
    half_fov_deg: Number = described(
        60,
        "Half FOV",
        "°",
        "From the receiver's axis to the edge of its view. The paper quotes twice this angle.",
        ge=0.1,
        le=90,
    )
    area_cm2: Number = described(1, "Area", "cm²", "Of the photodiode.", ge=1e-6, le=1e4)
    refractive_index: Number | None = described(
        1.5, "Refractive index", "", "Of the concentrator; none means no concentrator.", ge=1, le=10
    )
    filter_gain: Number = described(1, "Filter gain", "", "Of the optical filter.", gt=0, le=100)
    responsivity_a_per_w: Number = described(
        0.53, "Responsivity", "A/W", "Photocurrent per watt of light.", gt=0, le=1e4
    )

    orientation: Literal["upright", "sitting", "walking"] = described(
        "upright", "Held", "", "Sitting and walking draw a tilt for each UE in each snapshot."
    )
    body: Literal["none", "holder"] = described(
        "none", "Body", "", "Whether its holder's body stands beside each UE, and casts shadows."
    )
    tilt_coherence_ms: Number | None = described(
        None,
        "Trembling",
        "ms",
        "How long a held device keeps its tilt. Measured: 373 sitting, and 134 walking.",
        gt=0,
        le=1e9,
    )
    ambient_ua: Number = described(
        0,
        "Daylight",
        "µA",
        "Its photocurrent, which adds shot noise to the practical link.",
        ge=0,
        le=1e9,
    )


class Mobility(Part):
    """How the UEs move that have neither a seat nor a path of their own."""

    speed_m_per_s: Number = described(1, "Speed", "m/s", "Of those who walk.", ge=0, le=1000)
    model: Literal["bounce", "waypoint"] = described(
        "bounce",
        "Walk",
        "",
        "bounce: straight on, and back from walls. waypoint: from place to place, with rests.",
    )
    pause_s: Number = described(10, "Rest", "s", "The mean stay at a waypoint.", ge=0, le=1e6)


class Traffic(Part):
    """The data that a UE asks for. A stream and files both come in frames, each with a deadline."""

    kind: Literal["full", "stream", "files"] = described(
        "full",
        "Traffic",
        "",
        "full: always wants more. stream: frames at a steady pace. files: at random times.",
    )
    rate_mbps: Number | None = described(
        None, "Rate", "Mbit/s", "The mean of a stream or of files.", gt=0, le=1e6
    )
    frames_per_s: Number = described(60, "Frames", "1/s", "Of a stream.", ge=1e-3, le=10_000)
    size_spread: Number = described(
        0.105, "Size spread", "", "The standard deviation of a frame over its mean.", ge=0, le=1
    )
    file_mb: Number = described(0.5, "File", "MB", "The size of each.", gt=0, le=1e6)
    deadline_ms: Number | None = described(
        None, "Deadline", "ms", "If not 50 for a frame, and 2000 for a file.", gt=0, le=1e7
    )

    @model_validator(mode="after")
    def _needs_a_rate(self) -> Self:
        if self.kind != "full" and self.rate_mbps is None:
            raise ValueError(f'rate_mbps must be given for the kind "{self.kind}"')
        return self


class Run(Part):
    """The length of a Monte Carlo run, its seed, and the scheduler's settings."""

    snapshots: Count = described(
        50, "Snapshots", "", "Independent repetitions, each with new random UEs.", ge=1, le=10**6
    )
    slots: Count = described(50, "Slots", "", "In each snapshot.", ge=1, le=10**8)
    slot_ms: Number = described(1, "Slot length", "ms", "The time between slots.", gt=0, le=1e6)
    pf_window_slots: Number = described(
        50, "PF window", "slots", "The memory of the proportional-fair average.", ge=1, le=1e9
    )
    seed: Count = described(1, "Seed", "", "Decides the UEs' positions and paths.", ge=0, lt=2**64)
    search_budget_nodes: Count = described(
        2_000_000,
        "Search budget",
        "nodes",
        "What the exhaustive scheme may examine in a slot before it settles for the best so far.",
        ge=1,
        le=10**12,
    )


class Device(Part):
    """Something with a name and a place in the room: an AP, a UE, an obstacle or a seat."""

    id: Label = described(..., "Name", "", "Unique among the devices of its kind.")
    x_m: Number = described(..., "x", "m", "From the left wall.")
    y_m: Number = described(..., "y", "m", "From the bottom wall.")


class Ap(Device):
    """An access point (AP): a lamp that sends data."""

    z_m: Number = described(2.5, "Height", "m", "Above the floor.")
    power_w: Number = described(
        20,
        "Optical power",
        "W",
        "Of the data signal. It is not the electrical power.",
        ge=0,
        le=1e6,
    )
    semi_angle_deg: Number = described(
        70, "Semi-angle", "°", "Where the beam falls to half its intensity.", ge=0.1, lt=90
    )
    band: Count | None = described(
        None, "FR-2 band", "", "Its half-band under FR-2; automatic if not given.", ge=0, le=1
    )
    cell: Count | None = described(
        None, "Cell", "", "APs with one number are one cell of nc_ct and nc_vt.", ge=0, le=10**6
    )
    luminous_flux_lm: Number | None = described(
        None,
        "Luminous flux",
        "lm",
        "If not the photometric file's, or 300 lm for a watt of optical power.",
        ge=0,
        le=1e9,
    )
    tilt_deg: Number = described(0, "Tilt", "°", "From straight down.", ge=0, le=180)
    azimuth_deg: Number = described(
        0,
        "Azimuth",
        "°",
        "The direction of C0 and the tilt, anticlockwise from +x.",
        ge=-360,
        le=360,
    )
    photometry: str | None = described(
        None,
        "Photometry",
        "",
        "An IES or LDT file, whose pattern replaces the Lambertian one.",
        max_length=4096,
    )
    size_m: FaceSize | None = described(
        None, "Luminous face", "m", "Along C0 and along C90. Without it, the lamp is a point."
    )
    input_w: Number | None = described(
        None, "Electrical power", "W", "If not that of the photometric file.", ge=0, le=1e6
    )
    price: Number | None = described(None, "Price", "", "In any one currency.", ge=0, le=1e12)
    locked: StrictBool = described(
        False, "Locked in Suggest", "", "Suggest keeps it. It can still be dragged."
    )


class Ue(Device):
    """A user equipment (UE): a receiver that the scenario lists with its place."""

    z_m: Number | None = described(None, "Height", "m", "If not that of all receivers.")
    tilt_deg: Number | None = described(None, "Tilt", "°", "From straight up.", ge=0, le=180)
    azimuth_deg: Number | None = described(None, "Azimuth", "°", _AZIMUTH, ge=-360, le=360)
    # Each point is (t_s, x_m, y_m). The UE goes straight from its own place to each by that time.
    path: tuple[tuple[Number, Number, Number], ...] | None = Field(
        default=None, max_length=MAX_PATH_POINTS
    )
    traffic: Traffic | None = None  # if not that of the scenario


class Wall(NamedTuple):
    start_m: tuple[float, float]
    end_m: tuple[float, float]
    reflectance: float


def counted_bounces(room: Room) -> int:
    """Return how many bounces are followed one by one. Under "all", that is the most allowed."""
    return MAX_BOUNCES if room.bounces == "all" else room.bounces


def corners_of(room: Room) -> tuple[tuple[float, float], ...]:
    """Return the (x, y) of the room's corners in metres: its outline's, or else its box's."""
    width_m = room.width_m
    depth_m = room.depth_m
    return room.outline_m or ((0, 0), (width_m, 0), (width_m, depth_m), (0, depth_m))


def walls_of(room: Room) -> list[Wall]:
    """Return the walls in the order of the corners. One between equal corners has no length."""
    corners = corners_of(room)
    own = itertools.chain(room.wall_reflectances or (), itertools.repeat(None))
    return [
        Wall(start, end, room.wall_reflectance if reflectance is None else reflectance)
        for start, end, reflectance in zip(corners, corners[1:] + corners[:1], own, strict=False)
    ]
