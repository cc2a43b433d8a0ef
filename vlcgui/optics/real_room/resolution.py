"""How finely later bounces are computed, and where that is not fine enough."""

import math

from vlcgui.scenario.parts import Room, walls_of

_PATCHES_IN_A_CLEARANCE = 18
_MOST_PATCHES = 40_000
_FEWEST_IN_A_CLEARANCE = 3  # with these, 3% still holds


def patch_size_m(room: Room) -> float:
    """Light that has bounced twice varies over the distance between facing surfaces."""
    floor_m2, around_m = _floor_m2_and_perimeter_m(room)
    area_m2 = 2 * floor_m2 + around_m * room.height_m
    return max(_clearance_m(room) / _PATCHES_IN_A_CLEARANCE, math.sqrt(area_m2 / _MOST_PATCHES))


def accuracy_notes(*rooms: Room) -> tuple[str, ...]:
    """Empty where the gains are as accurate as the manual says."""
    sizes_m = [
        patch_size_m(room)
        for room in set(rooms)
        if room.bounces > 1 and patch_size_m(room) > _clearance_m(room) / _FEWEST_IN_A_CLEARANCE
    ]
    note = (
        "In a room this large, light that bounces more than once is rough: its patches are "
        "{:.2g} m wide, and it may be off by more than 3%."
    )
    return (note.format(max(sizes_m)),) if sizes_m else ()


def _clearance_m(room: Room) -> float:
    floor_m2, around_m = _floor_m2_and_perimeter_m(room)
    return min(room.height_m, 4 * floor_m2 / around_m)


def _floor_m2_and_perimeter_m(room: Room) -> tuple[float, float]:
    walls = walls_of(room)
    twice_m2 = math.fsum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1), _ in walls)
    return abs(twice_m2) / 2, math.fsum(math.dist(start, end) for start, end, _ in walls)
