"""The rules on how a room is used: on paths, traffic, sounding and steering."""

import functools
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from vlcgui.scenario.furnishing import Obstacle
from vlcgui.scenario.link import Link
from vlcgui.scenario.parts import Receiver, Room, Run, Traffic, Ue
from vlcgui.scenario.radios import Radio
from vlcgui.scenario.traffic import deadline_ms, frames_per_s

if TYPE_CHECKING:
    import shapely

_GRAZING_M = 1e-6  # a path may run along a wall, or round the very corner of a cupboard
_MOST_WAITING_FRAMES = 10_000  # of one UE within a deadline; each costs time in every slot


class FieldsOfUse(NamedTuple):
    """The fields of a scenario that these rules are about."""

    room: Room
    receiver: Receiver
    link: Link
    run: Run
    traffic: Traffic
    ues: tuple[Ue, ...]
    obstacles: tuple[Obstacle, ...]
    radios: tuple[Radio, ...]


class _Barriers(NamedTuple):
    """What a path at some height must stay inside of, and what it must stay out of."""

    inside: "shapely.Geometry"
    solids: "shapely.STRtree"
    names: list[str]  # of the solids


def broken_rules_of_use(fields: FieldsOfUse) -> list[str]:
    """Return a message for each broken rule."""
    problems = [*_of_the_link(fields), *_of_traffic("traffic", fields.traffic, fields.run)]
    barriers_at = functools.cache(functools.partial(_barriers_at, fields))
    for index, ue in enumerate(fields.ues):
        if ue.traffic:
            problems += _of_traffic(f"ues[{index}].traffic", ue.traffic, fields.run)
        if ue.path:
            barriers = barriers_at(fields.receiver.height_m if ue.z_m is None else ue.z_m)
            problems += itertools.islice(_of_a_path(f"ues[{index}].path", ue, barriers), 1)
    return problems


def _of_the_link(fields: FieldsOfUse) -> Iterator[str]:
    link = fields.link
    if link.sounding_ms is not None and link.sounding_cost_ms >= link.sounding_ms:
        yield (
            f"link.sounding_cost_ms: must be below the sounding's period of {link.sounding_ms:g} "
            f"ms, or no time is left for data; it is {link.sounding_cost_ms:g}"
        )
    if link.steering == "radio_only" and not fields.radios:
        yield 'link.steering: "radio_only" needs a WiFi radio, and the room has none'


def _of_traffic(name: str, traffic: Traffic, run: Run) -> Iterator[str]:
    if traffic.kind == "full":
        return
    allowed_ms = deadline_ms(traffic)
    if allowed_ms < run.slot_ms:
        yield (
            f"{name}.deadline_ms: must be at least a slot of {run.slot_ms:g} ms, or no frame can "
            f"be on time; it is {allowed_ms:g}"
        )
    if (waiting := frames_per_s(traffic) * allowed_ms / 1000) > _MOST_WAITING_FRAMES:
        yield (
            f"{name}: {waiting:,.0f} frames would arrive within one deadline, and at most "
            f"{_MOST_WAITING_FRAMES:,} may; use larger frames or a shorter deadline"
        )


def _barriers_at(fields: FieldsOfUse, height_m: float) -> _Barriers:
    import shapely  # only a path needs it here, and it would delay the window's start

    from vlcgui.scenario.floor import footprint_of, outline_of

    taller = [each for each in fields.obstacles if each.height_m > height_m]
    return _Barriers(
        inside=outline_of(fields.room).buffer(_GRAZING_M, join_style="mitre"),
        solids=shapely.STRtree([footprint_of(each).buffer(-_GRAZING_M) for each in taller]),
        names=[each.id for each in taller],
    )


def _of_a_path(name: str, ue: Ue, barriers: _Barriers) -> Iterator[str]:
    """Yield a message for each leg of a path that goes back in time, or through something."""
    import shapely

    points = [(0.0, ue.x_m, ue.y_m), *(ue.path or ())]
    for number, (before, point) in enumerate(itertools.pairwise(points)):
        is_the_start = number == 0 and point == before
        if point[0] <= before[0] and not is_the_start:
            yield (
                f"{name}[{number}] ({ue.id}): its time must be after {before[0]:g} s, "
                f"not {point[0]:g} s"
            )
    legs = shapely.linestrings([(a[1:], b[1:]) for a, b in itertools.pairwise(points)])
    for number in (~shapely.covers(barriers.inside, legs)).nonzero()[0]:
        yield f"{name}[{number}] ({ue.id}): the way there goes through a wall of the room"
    for number, solid in sorted(barriers.solids.query(legs, "intersects").T.tolist()):
        yield f"{name}[{number}] ({ue.id}): the way there goes through {barriers.names[solid]}"
