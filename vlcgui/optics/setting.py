"""All that the light depends on, apart from where the receivers are."""

import functools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from vlcgui._arrays import Floats
from vlcgui.optics.interior import Interior, interior_of
from vlcgui.optics.lamps import Lamps, lamps_of
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.model import Scenario, is_real_room
from vlcgui.scenario.parts import Room


class Sensor(NamedTuple):
    """A receiver's photodiode, with its filter and its concentrator."""

    cos_half_fov: float
    collecting_area_m2: float  # A · T · g


LUX_METER = Sensor(0.0, 1.0)  # bare, of 1 m², and sees a whole half-space


@dataclass(frozen=True, eq=False)
class Optics:
    """A scenario's room, obstacles, lamps and sensor. Caches tell two apart by identity."""

    room: Room
    obstacles: tuple[Obstacle, ...]
    lamps: Lamps
    sensor: Sensor
    is_empty_box: bool  # the paper's: ideal lamps, and one bounce off four walls
    is_draft: bool = False  # later bounces are rough but quick, for a picture that says so
    lamps_in_the_room: int = 0  # where `with_lamps` has chosen some of them
    # [lamp, along C0 or C90], with 0 for a point. Only the optics for illuminance have any.
    face_sizes_m: Floats | None = None

    @staticmethod
    @functools.lru_cache(maxsize=4)
    def of(scenario: Scenario) -> "Optics":
        """Return a scenario's optics. The concentrator gain is g = n² / sin² ψ_F."""
        receiver = scenario.receiver
        half_fov = math.radians(receiver.half_fov_deg)
        index = receiver.refractive_index
        concentrator_gain = 1.0 if index is None else (index / math.sin(half_fov)) ** 2
        area_m2 = receiver.area_cm2 * 1e-4 * receiver.filter_gain * concentrator_gain
        return Optics(
            room=scenario.room,
            obstacles=scenario.obstacles,
            lamps=lamps_of(scenario),
            sensor=Sensor(math.cos(half_fov), area_m2),
            is_empty_box=not is_real_room(scenario),
        )

    @functools.cached_property
    def interior(self) -> Interior:
        return interior_of(self.room, self.obstacles)

    @property
    def lamp_count(self) -> int:
        return len(self.lamps.each)

    @property
    def has_faces(self) -> bool:
        """Whether any lamp is an area source."""
        return self.face_sizes_m is not None and bool(self.face_sizes_m.any())

    def with_lamps(self, indices: list[int]) -> Self:
        """Return the same room with only the lamps of those indices."""
        lamps = self.lamps._replace(each=self.lamps.each[indices])
        in_the_room = max(self.lamps_in_the_room, self.lamp_count)
        sizes_m = None if self.face_sizes_m is None else self.face_sizes_m[indices]
        return replace(self, lamps=lamps, lamps_in_the_room=in_the_room, face_sizes_m=sizes_m)

    def as_draft(self) -> Self:
        """Return the same optics, with later bounces that are rough but quick."""
        return replace(self, is_draft=True)

    def as_lux_meter(self) -> Self:
        """Return the same optics, with a sensor whose gain is the illuminance per lumen."""
        return replace(self, sensor=LUX_METER)
