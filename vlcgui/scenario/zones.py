"""The planner's wishes: where people work, where no lamp may go, and what rate is wanted."""

from typing import Annotated, Literal

from pydantic import Field

from vlcgui.scenario.lighting import HIGHEST_UGR, HasTask, Lighting, LightTarget, Task
from vlcgui.scenario.parts import MAX_CORNERS, MAX_ROOM_M, Label, Number, Part, described

MAX_ZONES = 200  # bounds the time of checking and of drawing them

_Coordinate = Annotated[Number, Field(ge=-MAX_ROOM_M, le=2 * MAX_ROOM_M)]


class Zone(HasTask):
    """An area where people work, or where no lamp may go.

    It may reach past the walls: only what lies on the free floor counts.
    """

    id: Label = described(..., "Name", "", "Unique among the zones.")
    kind: Literal["work", "no_lamps"] = described(
        "work", "Kind", "", "People are in work zones. No lamp is suggested in no_lamps."
    )
    outline_m: tuple[tuple[_Coordinate, _Coordinate], ...] = Field(
        min_length=3, max_length=MAX_CORNERS
    )
    weight: Number = described(1, "Weight", "", "How densely random UEs start in it.", ge=0, le=1e6)
    task: Task | None = described(
        None, "Task", "", "What people do here. It sets typical targets, which can be edited."
    )
    target_lx: Number | None = described(None, "Mean", "lx", "If not the room's.", ge=0, le=1e6)
    target_uniformity: Number | None = described(
        None, "Uniformity", "", "Minimum over mean, if not the room's.", ge=0, le=1
    )
    max_ugr: Number | None = described(
        None, "Glare limit", "", "The highest UGR, if not the room's.", ge=0, le=HIGHEST_UGR
    )

    @property
    def x_m(self) -> float:
        """The x of the middle of its bounding box, by which it is moved."""
        return self._middle_m(0)

    @property
    def y_m(self) -> float:
        """The y of the middle of its bounding box."""
        return self._middle_m(1)

    def _middle_m(self, axis: int) -> float:
        values_m = [corner[axis] for corner in self.outline_m]
        return round((min(values_m) + max(values_m)) / 2, 4)


def light_target_of(lighting: Lighting, zone: Zone | None = None) -> LightTarget:
    """Return a zone's own targets, with the room's in place of those that it does not have."""
    targets = {}
    for name in LightTarget._fields:
        own = getattr(zone, name, None)
        targets[name] = getattr(lighting, name) if own is None else own
    return LightTarget(**targets)


class Requirements(Part):
    """The throughput that a layout must give, and to what share of the people and of the area."""

    throughput_mbps: Number = described(
        20, "Throughput", "Mbit/s", "What each person should get.", ge=0, le=1e9
    )
    satisfied_share: Number = described(
        0.9, "Share of people", "", "Who should get that, all at the same time.", ge=0, le=1
    )
    share: Number = described(
        0.95,
        "Share of area",
        "",
        "On which someone who is alone in the room should get that.",
        ge=0,
        le=1,
    )
