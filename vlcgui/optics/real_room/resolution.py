"""The limits of radiosity: the size of its patches, the whitest room, and warnings on both."""

import math

from vlcgui.scenario.parts import Room, counted_bounces, walls_of

_PATCHES_IN_A_SPAN = 18  # more would follow the light better, and take longer
_MOST_PATCHES = 40_000  # bounds the memory and the time of a very large room
_FEWEST_IN_A_SPAN = 3  # with these, the manual's accuracy of 3% still holds
_WHITEST = 0.98  # the reflectance up to which the sum of all bounces is still well determined


def patch_size_m(room: Room) -> float:
    """Return the side of a patch.

    Light that has bounced twice varies over the distance between facing surfaces, so the side is a
    share of that, unless the room would then have too many patches.
    """
    floor_m2, perimeter_m = _floor_m2_and_perimeter_m(room)
    area_m2 = 2 * floor_m2 + perimeter_m * room.height_m
    return max(_narrowest_span_m(room) / _PATCHES_IN_A_SPAN, math.sqrt(area_m2 / _MOST_PATCHES))


def highest_reflectance(room: Room) -> float:
    """Return the most that a surface may reflect in the sum of all bounces, so that it is finite.

    All light can reach the ceiling, so it fades in any room whose ceiling takes some of it.
    """
    return _WHITEST if room.bounces == "all" and room.ceiling_reflectance > _WHITEST else 1.0


def accuracy_notes(*rooms: Room) -> tuple[str, ...]:
    """Return a warning for each way in which some room's gains are less accurate than usual."""
    return (*_notes_on_wide_patches(rooms), *_notes_on_endless_light(rooms))


def _notes_on_endless_light(rooms: tuple[Room, ...]) -> tuple[str, ...]:
    note = (
        "Under a ceiling this white, light may never fade, so the sum of all bounces need not "
        f"converge. In it, no surface reflects more than {_WHITEST:.0%}. Real white paint reflects "
        "up to about 90%."
    )
    return (note,) if any(highest_reflectance(room) < 1 for room in rooms) else ()


def _notes_on_wide_patches(rooms: tuple[Room, ...]) -> tuple[str, ...]:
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
