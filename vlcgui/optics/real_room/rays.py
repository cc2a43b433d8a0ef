"""Ray casting, and the cosine-weighted directions of Lambertian (diffuse) reflection.

Rays are cast in packets of eight, one in each lane. A kernel aims many, casts them all, and then
reads where each has ended. A ray is the points start + t · step, for t up to its reach.
"""

import math

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, load_packet, store_packet
from vlcgui.optics.arithmetic import Vector, Vectors, along, dot, load_vectors, minus
from vlcgui.optics.interior import CEILING, FLOOR, SKIN_M, Interior

GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples fill a turn evenly, however many are taken
IDLE = -1.0  # the reach of a lane that holds no ray

_PACKET = np.dtype(
    [
        ("start_m", float, (3, LANES)),
        ("step", float, (3, LANES)),
        ("reach", float, LANES),  # the t at which it ends; 0 from inside a solid
        ("surface", float, LANES),  # the number of the one that ends it, or NONE
        # These three are filled by `patches.locate`.
        ("patch", float, LANES),  # on which it ends, or NONE
        ("along_u", float, LANES),  # how far from the middle of that cell it ends, in cells
        ("along_v", float, LANES),
    ]
)
_NEVER_ZERO = 1e-100  # added to a divisor, for a ray that is parallel to a plane


def packets_for(ray_count: int) -> Records:
    """Return empty packets that can hold so many rays."""
    return np.zeros(ray_count // LANES + 1, _PACKET)


@kernel_inlined
def aim(rays: Records, n: int, start_m: Vector, step: Vector, reach: float) -> None:
    """Set the ray of that number."""
    packet = rays[n // LANES]
    lane = n % LANES
    for axis in range(3):
        packet.start_m[axis, lane] = start_m[axis]
        packet.step[axis, lane] = step[axis]
    packet.reach[lane] = reach


@kernel_inlined
def aim_packet(packet: Record, start_m: Vectors, step: Vectors, reach: Lanes) -> None:
    """Set all eight rays of a packet."""
    for axis in range(3):
        store_packet(packet.start_m[axis], start_m[axis])
        store_packet(packet.step[axis], step[axis])
    store_packet(packet.reach, reach)


@kernel_inlined
def cast(interior: Interior, rays: Records, count: int) -> None:
    """End each of the first `count` rays at the first surface within its reach."""
    for lane in range(count % LANES, LANES):
        rays[count // LANES].reach[lane] = IDLE
    for number in range((count + LANES - 1) // LANES):
        cast_packet(interior, rays[number])


@kernel_inlined
def reach_of(rays: Records, n: int) -> float:
    """Return the t at which a cast ray ends."""
    return float(rays[n // LANES].reach[n % LANES])


@kernel_inlined
def end_of(rays: Records, n: int) -> tuple[int, float, Vector, Vector]:
    """Return the surface that a cast ray has met, its reach, its step, and where it ends."""
    packet = rays[n // LANES]
    lane = n % LANES
    start_m = packet.start_m[0, lane], packet.start_m[1, lane], packet.start_m[2, lane]
    step = packet.step[0, lane], packet.step[1, lane], packet.step[2, lane]
    reach = packet.reach[lane]
    return int(packet.surface[lane]), reach, step, along(start_m, reach, step)


@kernel_without_heap
def cast_packet(interior: Interior, packet: Record) -> None:
    """End the rays of one packet: at the floor or the ceiling, unless they meet a prism first.

    The prisms are found through the bounding volume hierarchy of `bounding_boxes.py`.
    """
    start_m = load_vectors(packet.start_m)
    step = load_vectors(packet.step)
    reach = load_packet(packet.reach)
    is_rising = step[2] > 0
    to_plane = (where(is_rising, interior.height_m, 0.0) - start_m[2]) / step[2]
    is_nearer = (to_plane >= 0) & (to_plane < reach)
    surface = where(is_nearer, where(is_rising, CEILING, FLOOR), NONE)
    reach = where(is_nearer, to_plane, reach)
    per_m = 1 / (step[0] + _NEVER_ZERO), 1 / (step[1] + _NEVER_ZERO), 1 / (step[2] + _NEVER_ZERO)
    number = 0
    while number < len(interior.boxes):
        box = interior.boxes[number]
        number += 1
        enters = in_all_lanes(0.0)  # the slab test
        leaves = reach
        for axis in range(3):
            to_low = (box.low_m[axis] - start_m[axis]) * per_m[axis]
            to_high = (box.high_m[axis] - start_m[axis]) * per_m[axis]
            enters = max(enters, min(to_low, to_high))
            leaves = min(leaves, max(to_low, to_high))
        if not any_lane(enters <= leaves):
            number += box.boxes_inside
        elif box.prism != NONE:
            face, to_face = _intersect_prism(
                interior.prisms[box.prism], interior.surfaces, start_m, step
            )
            # In a corner the lower number wins, whichever box comes first.
            is_nearer = (to_face < reach) | ((to_face <= reach) & (face < surface))
            surface = where(is_nearer, face, surface)
            reach = min(reach, to_face)
    store_packet(packet.surface, surface)
    store_packet(packet.reach, reach)


@kernel_inlined
def _intersect_prism(
    prism: Record, surfaces: Records, start_m: Vectors, step: Vectors
) -> tuple[Lanes, Lanes]:
    """Return the face through which each ray enters, and its t, which is infinite if it misses.

    A wall is one face. An obstacle is convex, so the ray is clipped by the plane of each face.
    """
    if prism.sides == 1:
        wall = surfaces[prism.first_side]
        from_corner_m = minus(start_m, wall.corner_m)
        closing = -dot(step, wall.normal)
        t = dot(from_corner_m, wall.normal) / closing
        u_m = dot(from_corner_m, wall.u) + t * dot(step, wall.u)
        is_met = (closing > 0) & (t >= 0) & (u_m >= -SKIN_M) & (u_m <= wall.u_length_m + SKIN_M)
        return in_all_lanes(prism.first_side), where(is_met, t, math.inf)
    face = in_all_lanes(NONE)
    enters = in_all_lanes(0.0)
    leaves = in_all_lanes(math.inf)
    last_face = prism.first_side + prism.sides + math.isfinite(prism.height_m) - 1
    for number in range(last_face, prism.first_side - 1, -1):
        surface = surfaces[number]
        closing = -dot(step, surface.normal) - _NEVER_ZERO
        t = dot(minus(start_m, surface.corner_m), surface.normal) / closing
        is_entry = (closing > 0) & (t > enters)
        face = where(is_entry, number, face)
        enters = where(is_entry, t, enters)
        leaves = where(closing < 0, min(leaves, t), leaves)
    return face, where(enters <= leaves, enters, math.inf)


@kernel_inlined
def in_frame(u: Vector, v: Vector, axis: Vector, local: Vector) -> Vector:
    """Return a vector, or eight, that is given by its components along those three."""
    return along(along(along((0.0, 0.0, 0.0), local[0], u), local[1], v), local[2], axis)


def spread_over_cone(count: int, sin_squared: float) -> Floats:
    """Return unit vectors [count, 3] around z, each for an equal share of ∫ cos ψ dω.

    They lie on a Fibonacci spiral, out to the cone whose half angle has that squared sine.
    """
    steps = np.arange(count, dtype=float)
    return diffuse_directions(sin_squared * (steps + 0.5) / count, 2 * np.pi * GOLDEN * steps)


def in_neighbourly_order(directions: Floats) -> Ints:
    """Return an order of `spread_over_cone`, ring by ring, in which a packet's rays stay close."""
    ring_count = math.ceil(math.sqrt(len(directions)) / 5)
    rings = np.arange(len(directions)) * ring_count // len(directions)
    return np.lexsort((np.arctan2(directions[:, 1], directions[:, 0]), rings))


def diffuse_directions(sine_squared: Floats, turn_rad: Floats) -> Floats:
    """Return unit vectors [ray, 3] around z. Uniform arguments give Lambert's cosine law."""
    sine = np.sqrt(sine_squared)
    return np.column_stack([sine * np.cos(turn_rad), sine * np.sin(turn_rad), np.sqrt(1 - sine**2)])
