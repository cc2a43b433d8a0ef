"""The rules that span several fields of a scenario."""

from collections.abc import Iterator
from typing import NamedTuple

from vlcgui.scenario.furnishing import Obstacle, Seat
from vlcgui.scenario.parts import ID_PREFIX, MAX_UES, Ap, Receiver, Room, Ue, corners_of
from vlcgui.scenario.radios import Radio
from vlcgui.scenario.validation import messages
from vlcgui.scenario.zones import Zone

_ON_THE_WALL_M = 1e-9  # so that rounding cannot put a device on a wall outside it
_LEAST_ZONE_M2 = 1e-3  # less free floor than this is a sliver
_LEAST_FREE_SHARE = 1e-3  # of the room's box; random UEs would hardly ever fall on less


class RuledFields(NamedTuple):
    """The fields of a scenario that the rules are about."""

    room: Room
    receiver: Receiver
    aps: tuple[Ap, ...]
    ues: tuple[Ue, ...]
    random_ues: int
    obstacles: tuple[Obstacle, ...]
    seats: tuple[Seat, ...]
    radios: tuple[Radio, ...]
    zones: tuple[Zone, ...]


_last_good: list[RuledFields] = []  # most edits, and most points of a sweep, move nothing


def broken_rules(fields: RuledFields) -> list[str]:
    """Return a message for each broken rule. Later rules are checked once the earlier ones hold."""
    problems = []
    placed = fields._replace(random_ues=0)
    is_furnished = fields.room.outline_m or fields.obstacles
    if placed not in _last_good:
        problems += [
            *_outside_the_box(fields),
            *_repeated_ids(fields),
            *_walls_miscounted(fields.room),
        ]
        if not problems and is_furnished:
            problems += _off_the_floor(fields)
        if not problems and fields.zones:
            problems += _broken_zones(fields)
        if not problems:
            _last_good[:] = [placed]
    if len(fields.ues) + fields.random_ues > MAX_UES:
        problems.append(f"random_ues: with the listed UEs, must be at most {MAX_UES}")
    if not problems and is_furnished and fields.random_ues:
        problems += _without_free_floor(fields)
    return problems


def _outside_the_box(fields: RuledFields) -> Iterator[str]:
    """Yield a message for each coordinate beyond the room's width, depth or height."""
    room = fields.room
    sizes_m = {"x_m": room.width_m, "y_m": room.depth_m, "z_m": room.height_m}
    if fields.receiver.height_m > room.height_m:
        yield messages.outside("receiver.height_m", fields.receiver.height_m, room.height_m)
    for index, corner in enumerate(room.outline_m or ()):
        for value_m, size_m in zip(corner, sizes_m.values(), strict=False):
            if not 0 <= value_m <= size_m:
                yield messages.outside(f"room.outline_m[{index}]", value_m, size_m)
    for kind in ID_PREFIX:
        for index, device in enumerate(getattr(fields, kind)):
            for axis, size_m in sizes_m.items():
                value_m = vars(device).get(axis) or 0
                if not 0 <= value_m <= size_m:
                    yield messages.outside(f"{kind}[{index}].{axis} ({device.id})", value_m, size_m)


def _walls_miscounted(room: Room) -> Iterator[str]:
    corners = corners_of(room)
    given = room.wall_reflectances
    count = len(corners) - (corners[0] == corners[-1])  # an outline may end where it began
    if given is not None and len(given) not in (count, len(corners)):
        yield f"room.wall_reflectances: there are {count} walls, but {len(given)} entries"


def _repeated_ids(fields: RuledFields) -> Iterator[str]:
    for kind in (*ID_PREFIX, "zones"):
        first_use: dict[str, int] = {}
        for index, device in enumerate(getattr(fields, kind)):
            if (first := first_use.setdefault(device.id, index)) != index:
                yield f'{kind}[{index}].id: must be unique; {kind}[{first}] is "{device.id}" too'


def _off_the_floor(fields: RuledFields) -> Iterator[str]:
    """Yield messages for a bad outline, for what is outside it, and for what is in an obstacle."""
    import shapely  # only a furnished room needs it, and it would delay the window's start

    from vlcgui.scenario.floor import footprint_of, outline_of, points_of

    room = fields.room
    receiver = fields.receiver
    if room.outline_m and (
        len(set(room.outline_m)) < 3 or not shapely.Polygon(room.outline_m).is_valid
    ):
        yield "room.outline_m: must enclose an area, with walls that neither cross nor touch"
        return
    for kind in ID_PREFIX:
        devices = getattr(fields, kind)
        is_inside = shapely.dwithin(outline_of(room), points_of(devices), _ON_THE_WALL_M)
        for index in (~is_inside).nonzero()[0]:
            yield f"{kind}[{index}] ({devices[index].id}): must be inside the room's outline"
    footprints = shapely.STRtree([footprint_of(each) for each in fields.obstacles])
    for index, number in sorted(footprints.query(points_of(fields.ues), "within").T.tolist()):
        ue = fields.ues[index]
        obstacle = fields.obstacles[number]
        if (receiver.height_m if ue.z_m is None else ue.z_m) < obstacle.height_m:
            yield f"ues[{index}] ({ue.id}): is in {obstacle.id}; it must be beside or above"
    for index, number in sorted(footprints.query(points_of(fields.seats), "within").T.tolist()):
        obstacle = fields.obstacles[number]
        if obstacle.height_m >= receiver.height_m:
            yield (
                f"seats[{index}] ({fields.seats[index].id}): is in {obstacle.id}, which reaches "
                f"the receivers' height of {receiver.height_m:g} m; it must be beside or above"
            )


def _broken_zones(fields: RuledFields) -> Iterator[str]:
    """Yield messages for zones that cross themselves, and for work zones that nobody can be in."""
    import shapely

    from vlcgui.scenario.floor import floor_to_judge

    floor = floor_to_judge(fields.room, fields.obstacles, fields.receiver.height_m)
    for index, zone in enumerate(fields.zones):
        shape = shapely.Polygon(zone.outline_m)
        name = f"zones[{index}].outline_m ({zone.id})"
        if not shape.is_valid:
            yield f"{name}: must enclose an area, with sides that neither cross nor touch"
        elif zone.kind == "work" and (shape & floor).area < _LEAST_ZONE_M2:
            yield f"{name}: must hold some free floor, inside the room and beside its obstacles"
    weights = [zone.weight for zone in fields.zones if zone.kind == "work"]
    if weights and not any(weights):
        yield "zones: at least one work zone must have a weight above 0"


def _without_free_floor(fields: RuledFields) -> Iterator[str]:
    """Yield a message if there is next to no floor for random UEs."""
    from vlcgui.scenario.floor import free_floor

    room = fields.room
    free = free_floor(room, fields.obstacles, fields.receiver.height_m)
    if free.area < _LEAST_FREE_SHARE * room.width_m * room.depth_m:
        yield "random_ues: must be 0, because there is next to no free floor to put them on"
