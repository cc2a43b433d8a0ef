"""The parts that furnish a room: obstacles, seats, and a picture of its plan."""

from typing import Any, Literal

from pydantic import Field, model_validator

from vlcgui.scenario.parts import MAX_ROOM_M, MAX_UES, Device, Number, Part, described

MAX_OBSTACLES = 500  # bounds the time of the optics, as each adds surfaces and shadows
MAX_SEATS = MAX_UES
# A person is a cylinder, with the sizes of doi:10.1109/LWC.2024.3521192.
BODY_RADIUS_M = 0.15  # of that cylinder
BODY_HEIGHT_M = 1.65  # of that cylinder
BODY_DISTANCE_M = 0.36  # from a device to the axis of its holder's cylinder

_SIZE: dict[str, Any] = {"ge": 0.001, "le": MAX_ROOM_M}  # the limits of each size of an obstacle


class Obstacle(Device):
    """A box, a cylinder or a person that stands on the floor, with its centre at (x, y)."""

    kind: Literal["box", "person", "cylinder"] = described(
        "box", "Kind", "", "A person is a cylinder of a person's size."
    )
    width_m: Number = described(1, "Width", "m", "Of a box, along x before it is turned.", **_SIZE)
    depth_m: Number = described(1, "Depth", "m", "Of a box, along y before it is turned.", **_SIZE)
    radius_m: Number = described(BODY_RADIUS_M, "Radius", "m", "Of a cylinder.", **_SIZE)
    height_m: Number = described(2, "Height", "m", "Of its top above the floor.", **_SIZE)
    rotation_deg: Number = described(0, "Rotation", "°", "Anticlockwise.", ge=-360, le=360)
    reflectance: Number = described(0, "Reflectance", "", "Of its sides and its top.", ge=0, le=1)

    @model_validator(mode="before")
    @classmethod
    def _a_persons_height(cls, data: Any) -> Any:
        is_person = isinstance(data, dict) and data.get("kind") == "person"
        return {"height_m": BODY_HEIGHT_M, **data} if is_person else data


class Seat(Device):
    """A place that one random UE can take. The device is at (x, y), and its holder behind it."""

    azimuth_deg: Number = described(
        0, "Faces", "°", "Where the person looks, anticlockwise from +x.", ge=-360, le=360
    )


class FloorPlan(Part):
    """A picture under the room. It changes no result."""

    image_base64: str = Field(max_length=12_000_000, repr=False)  # PNG or JPEG
    width_m: Number = described(..., "Width", "m", "Of the whole picture.", ge=0.01, le=1e5)
    x_m: Number = described(0, "x", "m", "Of its lower left corner.", ge=-1e5, le=1e5)
    y_m: Number = described(0, "y", "m", "Of its lower left corner.", ge=-1e5, le=1e5)
