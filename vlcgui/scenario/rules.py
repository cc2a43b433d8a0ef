"""The rules that span several fields of a scenario."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from vlcgui.scenario import messages
from vlcgui.scenario.parts import ID_PREFIX, MAX_UES

if TYPE_CHECKING:
    from vlcgui.scenario.model import Scenario

_ON_THE_WALL_M = 1e-9


def broken_rules(scenario: "Scenario") -> list[str]:
    problems = [*_outside_the_box(scenario), *_repeated_ids(scenario)]
    if len(scenario.ues) + scenario.random_ues > MAX_UES:
        problems.append(f"random_ues: with the listed UEs, must be at most {MAX_UES}")
    if not problems and (scenario.room.outline_m or scenario.obstacles):
        problems += _off_the_floor(scenario)
    return problems


def _outside_the_box(scenario: "Scenario") -> Iterator[str]:
    room = scenario.room
    sizes_m = {"x_m": room.width_m, "y_m": room.depth_m, "z_m": room.height_m}
    if scenario.receiver.height_m > room.height_m:
        yield messages.outside("receiver.height_m", scenario.receiver.height_m, room.height_m)
    for index, corner in enumerate(room.outline_m or ()):
        for value_m, size_m in zip(corner, sizes_m.values(), strict=False):
            if not 0 <= value_m <= size_m:
                yield messages.outside(f"room.outline_m[{index}]", value_m, size_m)
    for kind in ID_PREFIX:
        for index, device in enumerate(getattr(scenario, kind)):
            for axis, size_m in sizes_m.items():
                value_m = vars(device).get(axis) or 0
                if not 0 <= value_m <= size_m:
                    yield messages.outside(f"{kind}[{index}].{axis} ({device.id})", value_m, size_m)


def _repeated_ids(scenario: "Scenario") -> Iterator[str]:
    for kind in ID_PREFIX:
        first_use: dict[str, int] = {}
        for index, device in enumerate(getattr(scenario, kind)):
            if (first := first_use.setdefault(device.id, index)) != index:
                yield f'{kind}[{index}].id: must be unique; {kind}[{first}] is "{device.id}" too'


def _off_the_floor(scenario: "Scenario") -> Iterator[str]:
    import shapely  # only a furnished room needs it, and it would delay the window's start

    from vlcgui.scenario.floor import footprint_of, free_floor, outline_of

    room, receiver = scenario.room, scenario.receiver
    if room.outline_m and (
        len(set(room.outline_m)) < 3 or not shapely.Polygon(room.outline_m).is_valid
    ):
        yield "room.outline_m: must enclose an area, with walls that neither cross nor touch"
        return
    for kind in ID_PREFIX:
        for index, device in enumerate(getattr(scenario, kind)):
            if not shapely.dwithin(
                outline_of(room), shapely.Point(device.x_m, device.y_m), _ON_THE_WALL_M
            ):
                yield f"{kind}[{index}] ({device.id}): must be inside the room's outline"
    for index, ue in enumerate(scenario.ues):
        for obstacle in scenario.obstacles:
            is_lower = (receiver.height_m if ue.z_m is None else ue.z_m) < obstacle.height_m
            if is_lower and shapely.contains_xy(footprint_of(obstacle), ue.x_m, ue.y_m):
                yield f"ues[{index}] ({ue.id}): is in {obstacle.id}; it must be beside or above"
    if scenario.random_ues:
        free = free_floor(room, scenario.obstacles, receiver.height_m)
        if free.area < 1e-3 * room.width_m * room.depth_m:
            yield "random_ues: must be 0, because there is next to no free floor to put them on"
