"""What an editor does to a scenario. Each edit returns a new, valid one or raises ScenarioError."""

import contextlib
import itertools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from vlcgui._errors import ScenarioError
from vlcgui.scenario.floor import footprint_of
from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.lamps.shapes import has_a_direction
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.lighting import LightTarget, targets_of_task
from vlcgui.scenario.model import Scenario, draft_of, free_ids, random_ue_numbers, traffic_of_ues
from vlcgui.scenario.overrides import set_field
from vlcgui.scenario.parts import ID_PREFIX, Ue
from vlcgui.scenario.paths import places_of, rerouted
from vlcgui.scenario.seats import carried, desks_under, tidy_deg
from vlcgui.scenario.traffic import deadline_ms
from vlcgui.scenario.zones import Zone

Key = tuple[str, str]  # "aps", "ues", "obstacles", "seats", "zones" or "radios", and the id
Fields = Mapping[str, Any]

PREFIX = ID_PREFIX | {"zones": "Zone "}
FIXTURES = ("obstacles", "seats", "zones", "radios")  # the kinds that are in no link graph
WALK_SLOT_MS = 200  # at 1 m/s, a UE then moves a visible 20 cm in a slot
_DECIMALS = 4  # a tenth of a millimetre keeps files readable
# The field that turns each kind.
_ANGLES = {"aps": "azimuth_deg", "obstacles": "rotation_deg", "seats": "azimuth_deg"}
_HANGS_M = 0.5  # a first lamp is so far below the ceiling, as in the default room
_USUAL_HEIGHT_M = 2.5  # but it is no lower than this, unless the ceiling is


def keys_of(scenario: Scenario) -> list[Key]:
    """Return the keys of the APs, the listed UEs and the random UEs."""
    return [("aps", name) for name in scenario.ap_ids] + [("ues", name) for name in scenario.ue_ids]


def all_keys(scenario: Scenario) -> list[Key]:
    """Return the keys of all that can be selected: also obstacles, seats, zones and radios."""
    fixtures = ((kind, each.id) for kind in FIXTURES for each in getattr(scenario, kind))
    return [*keys_of(scenario), *fixtures]


def listed_devices(scenario: Scenario) -> dict[Key, Any]:
    """Return all that the scenario lists, by key. Random UEs are not listed."""
    return {(kind, device.id): device for kind in PREFIX for device in getattr(scenario, kind)}


def seats_at(scenario: Scenario, keys: Collection[Key]) -> set[Key]:
    """Return the seats of the desks among those keys."""
    desks = (each for each in scenario.obstacles if ("obstacles", each.id) in keys)
    return {("seats", seat.id) for seat in desks_under(scenario.seats, desks)}


def add(scenario: Scenario, devices: Mapping[str, Sequence[Fields]]) -> tuple[Scenario, list[Key]]:
    """Return the scenario with more devices, by kind, and their keys.

    They get new names, and are pushed inside the room's box.
    """
    data = draft_of(scenario)
    keys = []
    for kind, entries in devices.items():
        names = free_ids(PREFIX[kind], (device["id"] for device in data[kind]))
        for entry, name in zip(entries, names, strict=False):
            data[kind].append(_as_stored(kind, {**entry, "id": name}))
            keys.append((kind, name))
    return _fitted(data), keys


def like_the_last(scenario: Scenario, kind: str, point_m: Point) -> dict[str, Any]:
    """Return the fields of a new device at a point. A lamp or a radio is like the last one."""
    make = _make_of_a_new_lamp(scenario) if kind == "aps" else {}
    if kind == "radios" and scenario.radios:
        make = scenario.radios[-1].model_dump(exclude={"id"})
    return make | {"x_m": point_m[0], "y_m": point_m[1]}


def _make_of_a_new_lamp(scenario: Scenario) -> dict[str, Any]:
    if scenario.aps:
        # Among lamps of which only some carry data, a new AP is meant to carry some too.
        with_data = [ap for ap in scenario.aps if ap.power_w and ap.luminous_flux_lm != 0]
        return (with_data or scenario.aps)[-1].model_dump(exclude={"id", "band", "cell", "locked"})
    height_m = scenario.room.height_m
    return {"z_m": max(round(height_m - _HANGS_M, _DECIMALS), min(height_m, _USUAL_HEIGHT_M))}


def remove(scenario: Scenario, keys: Collection[Key]) -> Scenario:
    """Return the scenario without those devices. The other random UEs stay where they are.

    Once the last radio is gone, the lamps send again.
    """
    data = draft_of(scenario)
    for kind in PREFIX:
        data[kind] = [device for device in data[kind] if (kind, device["id"]) not in keys]
    if not data["radios"] and scenario.link.steering == "radio_only":
        data["link"]["steering"] = "both"
    names = scenario.ue_ids[len(scenario.ues) :]
    drawn = zip(random_ue_numbers(scenario), names, strict=True)
    gone = [number for number, name in drawn if ("ues", name) in keys]
    data["random_ues"] -= len(gone)
    skipped = sorted([*scenario.skipped_random_ues, *gone])
    data["skipped_random_ues"] = skipped if data["random_ues"] else []
    return Scenario.from_dict(data)


def pin(scenario: Scenario, points_m: Mapping[Key, Point]) -> tuple[Scenario, dict[Key, Key]]:
    """Return the scenario with the random UEs among these listed, and each device's new key."""
    listed = listed_devices(scenario)
    random = [key for key in points_m if key not in listed]
    renamed = {key: key for key in points_m}
    if random:
        entries = [like_the_last(scenario, "ues", points_m[key]) for key in random]
        scenario, keys = add(remove(scenario, set(random)), {"ues": entries})
        renamed.update(zip(random, keys, strict=True))
    return scenario, renamed


def update(scenario: Scenario, changes: Mapping[Key, Fields]) -> Scenario:
    """Return the scenario with some devices' fields changed.

    A desk takes its seats along. A UE's path starts at its new place, and keeps its points.
    """
    changes = _of_carried_seats(scenario, changes) | dict(changes)
    changes |= _of_moved_walkers(scenario, changes)
    data = draft_of(scenario, ())
    for kind in {kind for kind, _ in changes}:
        data[kind] = [
            _as_stored(kind, dict(device) | _with_its_targets(changes[kind, device.id]))
            if (kind, device.id) in changes
            else device
            for device in data[kind]
        ]
    return Scenario.from_dict(data)


def place(scenario: Scenario, points_m: Mapping[Key, Point]) -> Scenario:
    """Return the scenario with those devices at those points, held inside the room's box."""
    room = scenario.room
    return update(
        scenario,
        {
            key: {"x_m": _inside(x_m, room.width_m), "y_m": _inside(y_m, room.depth_m)}
            for key, (x_m, y_m) in points_m.items()
        },
    )


def set_fields(scenario: Scenario, fields: Fields) -> Scenario:
    """Return what `Scenario.with_fields` does, but a room that shrinks pushes its devices along."""
    if not any(path.startswith("room.") for path in fields):
        return scenario.with_fields(fields)
    data = draft_of(scenario)
    for path, value in fields.items():
        set_field(data, path, value)
    # Check the room by itself first, so that a bad size is not blamed on a device.
    bare = {"version": 1, "aps": [], "receiver": {"height_m": 0}}
    plain = {"outline_m": None, "wall_reflectances": None}
    room = Scenario.from_dict(bare | {"room": data["room"] | plain}).room
    for obstacle in data["obstacles"]:
        if obstacle["height_m"] == scenario.room.height_m:  # a wall goes on reaching the ceiling
            obstacle["height_m"] = room.height_m
    if scenario.room.outline_m and "room.outline_m" not in fields:  # it stretches with the room
        x_scale = room.width_m / scenario.room.width_m
        y_scale = room.depth_m / scenario.room.depth_m
        data["room"]["outline_m"] = [
            (_inside(x_m * x_scale, room.width_m), _inside(y_m * y_scale, room.depth_m))
            for x_m, y_m in scenario.room.outline_m
        ]
    return _fitted(data)


def shifted(scenario: Scenario, points_m: Mapping[Key, Point], by_m: Point) -> dict[Key, Point]:
    """Return the points moved together. All stop when one meets a wall, and so keep their shape."""
    xs, ys = zip(*points_m.values(), strict=True)
    dx_m = min(max(by_m[0], -min(xs)), scenario.room.width_m - max(xs))
    dy_m = min(max(by_m[1], -min(ys)), scenario.room.depth_m - max(ys))
    return {key: (x_m + dx_m, y_m + dy_m) for key, (x_m, y_m) in points_m.items()}


def turned(scenario: Scenario, keys: Collection[Key], by_deg: float) -> Scenario:
    """Return the scenario with those lamps, seats and obstacles turned, each about itself.

    The seats of a desk turn about the desk.
    """
    keys = set(keys) - seats_at(scenario, keys)
    keys -= {("aps", ap.id) for ap in scenario.aps if not has_a_direction(ap)}
    changes = {
        key: {name: tidy_deg(getattr(device, name) + by_deg)}
        for key, device in listed_devices(scenario).items()
        if key in keys and (name := _ANGLES.get(key[0]))
    }
    return update(scenario, changes)


def aligned(points_m: Mapping[Key, Point], axis: int, share: float) -> dict[Key, Point]:
    """Return the points with one coordinate made equal, where axis 0 is x.

    `share` is 0 for the lowest of their coordinates, 0.5 for the middle and 1 for the highest.
    """
    values = [point[axis] for point in points_m.values()]
    line_m = min(values) + share * (max(values) - min(values))
    return _with_coordinates(points_m, points_m, axis, itertools.repeat(line_m))


def distributed(points_m: Mapping[Key, Point], axis: int) -> dict[Key, Point]:
    """Return the points with equal gaps along an axis. The outermost two stay."""
    order = sorted(points_m, key=lambda key: points_m[key][axis])
    first_m = points_m[order[0]][axis]
    last_m = points_m[order[-1]][axis]
    gap_m = (last_m - first_m) / max(1, len(order) - 1)
    return _with_coordinates(points_m, order, axis, itertools.count(first_m, gap_m))


def _of_carried_seats(scenario: Scenario, changes: Mapping[Key, Fields]) -> dict[Key, Fields]:
    """Return the changes of the seats whose desks these changes move, turn or resize."""
    changed = (each for each in scenario.obstacles if ("obstacles", each.id) in changes)
    moves: dict[Key, Fields] = {}
    for seat, desk in desks_under(scenario.seats, changed).items():
        # A bad value is left for the scenario to refuse, in its own words.
        with contextlib.suppress(ValidationError):
            after = Obstacle(**dict(desk) | dict(changes["obstacles", desk.id]))
            if footprint_of(after) != footprint_of(desk):
                moves["seats", seat.id] = carried(seat, desk, after)
    return moves


def _of_moved_walkers(scenario: Scenario, changes: Mapping[Key, Fields]) -> dict[Key, Fields]:
    """Return the changes of the UEs that have a path, with that path timed from the new place."""
    timed: dict[Key, Fields] = {}
    for ue in scenario.ues:
        fields = changes.get(("ues", ue.id))
        if ue.path and fields and "path" not in fields:
            start_m = fields.get("x_m", ue.x_m), fields.get("y_m", ue.y_m)
            timed["ues", ue.id] = {**fields, "path": rerouted(ue, [start_m, *places_of(ue)[1:]])}
    return timed


def _with_coordinates(
    points_m: Mapping[Key, Point], keys: Iterable[Key], axis: int, values: Iterable[float]
) -> dict[Key, Point]:
    """Return the points of those keys, each with the next value as its coordinate on the axis."""
    return {
        key: (points_m[key][0], value) if axis else (value, points_m[key][1])
        for key, value in zip(keys, values, strict=False)
    }


def _with_its_targets(fields: Fields) -> dict[str, Any]:
    """Return changes with the targets of the task that they set. With none, they are the room's."""
    if "task" not in fields:
        return dict(fields)
    return dict.fromkeys(LightTarget._fields) | targets_of_task(fields["task"]) | dict(fields)


def _as_stored(kind: str, entry: dict[str, Any]) -> dict[str, Any]:
    """Return an entry as the file has it. A zone has no x and y, so its outline is moved there."""
    if kind != "zones" or "x_m" not in entry:
        return entry
    zone = Zone.model_construct(**entry)
    dx_m = entry.pop("x_m") - zone.x_m
    dy_m = entry.pop("y_m") - zone.y_m
    moved_m = [(round(x + dx_m, _DECIMALS), round(y + dy_m, _DECIMALS)) for x, y in zone.outline_m]
    return entry | {"outline_m": moved_m}


def _inside(value_m: float, size_m: float) -> float:
    return min(max(round(value_m, _DECIMALS), 0.0), size_m)


def _fitted(data: dict[str, Any]) -> Scenario:
    """Return the scenario of a draft, whose devices and paths are first pushed into its box."""
    room = data["room"]
    sizes_m = {"x_m": room["width_m"], "y_m": room["depth_m"], "z_m": room["height_m"]}
    data["receiver"]["height_m"] = min(data["receiver"]["height_m"], room["height_m"])
    for entry in data["ues"]:
        if entry.get("path"):
            ue = Ue.model_construct(**entry)
            inside_m = [
                (min(max(x_m, 0.0), room["width_m"]), min(max(y_m, 0.0), room["depth_m"]))
                for x_m, y_m in places_of(ue)
            ]
            entry["path"] = rerouted(ue, inside_m)
    for device in itertools.chain.from_iterable(data[kind] for kind in ID_PREFIX):
        for axis, size_m in sizes_m.items():
            if device.get(axis) is not None:
                device[axis] = min(max(device[axis], 0.0), size_m)
    return Scenario.from_dict(data)


def walking(scenario: Scenario) -> Scenario:
    """Return the scenario with UEs that move, and with slots long enough to see that."""
    if any(0 < deadline_ms(each) < WALK_SLOT_MS for each in traffic_of_ues(scenario)):
        raise ScenarioError(
            f"Walk mode has slots of {WALK_SLOT_MS} ms, in which no frame of this traffic can be "
            'on time. Choose "walking" under "How is the room used?" instead.'
        )
    speed = scenario.mobility.speed_m_per_s or 1
    return scenario.with_fields(
        {"run.slot_ms": max(WALK_SLOT_MS, scenario.run.slot_ms), "mobility.speed_m_per_s": speed}
    )
