"""The size of the radiosity patches, and the warning where they are too coarse."""

import math

from vlcgui.scenario.parts import Room, counted_bounces, walls_of

_PATCHES_IN_A_SPAN = 18  # more would follow the light better, and take longer
_MOST_PATCHES = 40_000  # bounds the memory and the time of a very large room
_FEWEST_IN_A_SPAN = 3  # with these, the manual's accuracy of 3% still holds


def patch_size_m(room: Room) -> float:
    """Return the side of a patch.

    Light that has bounced twice varies over the distance between facing surfaces, so the side is a
    share of that, unless the room would then have too many patches.
    """
    floor_m2, perimeter_m = _floor_m2_and_perimeter_m(room)
    area_m2 = 2 * floor_m2 + perimeter_m * room.height_m
    return max(_narrowest_span_m(room) / _PATCHES_IN_A_SPAN, math.sqrt(area_m2 / _MOST_PATCHES))


def accuracy_notes(*rooms: Room) -> tuple[str, ...]:
    """Return a warning if any room's gains are less accurate than the manual says, or else none."""
    sizes_m = [
        patch_size_m(room)
        for room in set(rooms)
        if counted_bounces(room) > 1
        and patch_size_m(room) > _narrowest_span_m(room) / _FEWEST_IN_A_SPAN
    ]
    note = (
        "In a room this large, light that bounces more than once is rough: its patches are "
        "{:.2g} m wide, and it may be off by more than 3%."
    )
    return (note.format(max(sizes_m)),) if sizes_m else ()


def _narrowest_span_m(room: Room) -> float:
    """Return the room's height, or its hydraulic diameter if that is less, as in a corridor."""
    floor_m2, perimeter_m = _floor_m2_and_perimeter_m(room)
    return min(room.height_m, 4 * floor_m2 / perimeter_m)


def _floor_m2_and_perimeter_m(room: Room) -> tuple[float, float]:
    walls = walls_of(room)
    twice_m2 = math.fsum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1), _ in walls)
    return abs(twice_m2) / 2, math.fsum(math.dist(start, end) for start, end, _ in walls)
