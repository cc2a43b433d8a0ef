"""What a station sees of the room, as pieces of patches, and how much each counts at each tilt.

A station's frame has the axes ahead, aside and up. Its device tilts from up to ahead, which is
where its holder stands.
"""

import math
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui._lanes import LANES, Lanes, any_lane, where
from vlcgui._lanes.packets import in_all_lanes, lane_total, load_packet, store_packet
from vlcgui.optics.arithmetic import Vector, Vectors, dot, minus, vector
from vlcgui.optics.interior import Interior
from vlcgui.optics.real_room.radiosity.mesh import Mesh
from vlcgui.optics.real_room.radiosity.patches import point_on
from vlcgui.optics.real_room.rays import GOLDEN, IDLE, aim_packet, cast_packet, packets_for
from vlcgui.scenario.furnishing import BODY_DISTANCE_M, BODY_HEIGHT_M, BODY_RADIUS_M

PIECE = np.dtype(
    [
        ("patch", np.int64),
        ("along_u", float),  # from the patch's middle to that of what is seen, in patches
        ("along_v", float),
        ("distance_m", float),
        ("share", float),  # the solid angle of what is seen, over π
        ("width_rad", float),  # its side over its distance
        ("ahead", float),  # two components of the direction to it
        ("up", float),
        ("normal_ahead", float),  # two components of its normal
        ("normal_up", float),
        ("facing", float),  # the cosine between its normal and the direction to it
    ]
)

# A lattice of eight points on a square, of which no two share a row or a column.
_SAMPLES_U = np.arange(LANES) / LANES
_SAMPLES_V = 3 * np.arange(LANES) % LANES / LANES
# It is shifted by irrational steps from piece to piece, or a straight edge would cut all alike.
_SHIFTS = (GOLDEN, math.sqrt(2) - 1)
_MOST_CUTS = 24  # along a patch's side, which bounds the work for a device that touches it
_SPARE_PIECES = 4096  # beyond one for each patch; a station that needs more is looked at again


class Scenery(NamedTuple):
    """A room's patches, and how finely a station looks at them."""

    interior: Interior
    mesh: Mesh
    middles_m: Floats  # [patch, 3]
    sides_m: Floats  # [patch]: the longer side of its cell
    widest_rad: Floats  # [patch]: if it looks wider, it is cut into pieces
    cos_half_fov: float
    is_held: bool


class _Eye(NamedTuple):
    """A station's place, and the cosine and the sine of its azimuth."""

    at_m: Vector
    cos: float
    sin: float


def pieces_seen(scenery: Scenery, pose: Record) -> Records:
    """Return the pieces that a receiver at that place and azimuth can see at some tilt."""
    x_m, y_m, z_m = pose["position_m"].tolist()
    eye = _Eye((x_m, y_m, z_m), math.cos(pose["azimuth"]), math.sin(pose["azimuth"]))
    count = len(scenery.middles_m) + _SPARE_PIECES
    while True:
        pieces = np.empty(count, PIECE)
        count = _find_pieces(scenery, eye, packets_for(1), pieces)
        if count <= len(pieces):
            return pieces[:count]


def form_factors(pieces: Records, tilts: Floats, cos_half_fov: float) -> Floats:
    """Return the form factors [piece, tilt]. The tilts, in radians, must fill whole packets."""
    factors = np.empty((len(pieces), len(tilts)))
    _fill_form_factors(pieces, np.sin(tilts), np.cos(tilts), cos_half_fov, factors)
    return factors


@kernel_without_heap
def _find_pieces(scenery: Scenery, eye: _Eye, rays: Records, pieces: Records) -> int:
    """Write as many of the pieces as fit, and return how many places they need."""
    count = 0
    for patch in range(len(scenery.middles_m)):
        normal = scenery.interior.surfaces[scenery.mesh.patches[patch].surface].normal
        step = minus(scenery.middles_m[patch], eye.at_m)
        out_m = -dot(step, normal)
        side_m = scenery.sides_m[patch]
        if out_m <= 0 or not _may_come_into_view(eye, step, side_m, scenery.cos_half_fov):
            continue
        nearest_m = max(out_m, math.sqrt(dot(step, step)) - side_m / 2)
        cuts = math.ceil(min(side_m / (scenery.widest_rad[patch] * nearest_m), _MOST_CUTS))
        for column in range(cuts):
            for row in range(cuts):
                number = (patch * cuts + column) * cuts + row
                a = (column + _shift(number, _SHIFTS[0]) + load_packet(_SAMPLES_U)) / cuts
                b = (row + _shift(number, _SHIFTS[1]) + load_packet(_SAMPLES_V)) / cuts
                piece = pieces[min(count, len(pieces) - 1)]
                is_seen = _look_at(scenery, eye, patch, a, b, cuts, rays[0], piece)
                count += is_seen
    return count


@kernel_inlined
def _shift(number: int, step: float) -> float:
    """Return how far the lattice of that piece is shifted, which is less than one of its rows."""
    turns = 0.5 + number * step
    return (turns - math.floor(turns)) / LANES


@kernel_inlined
def _may_come_into_view(eye: _Eye, step: Vector, side_m: float, cos_half_fov: float) -> bool:
    """Return whether a patch may be in view at a tilt up to 90°. It errs only towards yes."""
    ahead_m = step[0] * eye.cos + step[1] * eye.sin
    up_m = step[2]
    on_axis_m = math.sqrt(ahead_m**2 + up_m**2) if min(ahead_m, up_m) > 0 else max(ahead_m, up_m)
    return on_axis_m + side_m > cos_half_fov * (math.sqrt(dot(step, step)) - side_m)


@kernel_inlined
def _look_at(
    scenery: Scenery,
    eye: _Eye,
    patch: int,
    a: Lanes,
    b: Lanes,
    cuts: int,
    packet: Record,
    piece: Record,
) -> bool:
    """Return whether any of eight points on a patch is seen, and if so write their piece."""
    interior = scenery.interior
    step = minus(point_on(interior, scenery.mesh, patch, a, b), eye.at_m)
    is_seen = in_all_lanes(True)
    if scenery.is_held:
        is_seen = _passes_the_holder(eye, step)
    if not interior.is_bare and any_lane(is_seen):
        x_m, y_m, z_m = eye.at_m
        start_m = in_all_lanes(x_m), in_all_lanes(y_m), in_all_lanes(z_m)
        aim_packet(packet, start_m, step, where(is_seen, 1.0, IDLE))
        cast_packet(interior, packet)
        is_seen = load_packet(packet.reach) >= 1
    normal = vector(interior.surfaces[scenery.mesh.patches[patch].surface].normal)
    per_m = 1 / math.sqrt(dot(step, step))
    weights = where(is_seen, max(-dot(step, normal), 0.0) * per_m * per_m * per_m, 0.0)
    total = lane_total(weights)
    if not total > 0:
        return False
    weights = weights * (1 / total)
    x_m = lane_total(weights * step[0])
    y_m = lane_total(weights * step[1])
    z_m = lane_total(weights * step[2])
    distance_m = math.sqrt(x_m**2 + y_m**2 + z_m**2)
    area_m2 = scenery.mesh.patches[patch].area_m2 / cuts**2
    piece.patch = patch
    piece.along_u = lane_total(weights * a) - 0.5
    piece.along_v = lane_total(weights * b) - 0.5
    piece.distance_m = distance_m
    piece.share = total * area_m2 / (LANES * math.pi)
    piece.width_rad = math.sqrt(area_m2) / distance_m
    piece.ahead = (x_m * eye.cos + y_m * eye.sin) / distance_m
    piece.up = z_m / distance_m
    piece.normal_ahead = normal[0] * eye.cos + normal[1] * eye.sin
    piece.normal_up = normal[2]
    piece.facing = dot((x_m, y_m, z_m), normal) / distance_m
    return True


@kernel_inlined
def _passes_the_holder(eye: _Eye, step: Vectors) -> Lanes:
    """Return whether each line of sight ends before the holder, or goes beside or over them."""
    flat_m2 = step[0] * step[0] + step[1] * step[1]
    towards_m2 = BODY_DISTANCE_M * (step[0] * eye.cos + step[1] * eye.sin)
    discriminant = towards_m2 * towards_m2 - flat_m2 * (BODY_DISTANCE_M**2 - BODY_RADIUS_M**2)
    is_beside = (discriminant <= 0) | (towards_m2 <= 0)
    if not any_lane(1 - is_beside):
        return is_beside
    root = math.sqrt(abs(discriminant))
    enters = (towards_m2 - root) / flat_m2
    leaves = min((towards_m2 + root) / flat_m2, 1.0)
    lowest_m = eye.at_m[2] + min(enters * step[2], leaves * step[2])
    return is_beside | (enters >= 1) | (lowest_m >= BODY_HEIGHT_M)


@kernel_without_heap
def _fill_form_factors(
    pieces: Records, sines: Floats, cosines: Floats, cos_half_fov: float, factors: Floats
) -> None:
    """Write share · cos ψ, times the part of each piece that is inside the edge of the view.

    Across a piece, cos ψ changes by its width times the gradient of cos ψ along its surface.
    """
    for n in range(len(pieces)):
        piece = pieces[n]
        row = factors[n]
        for first in range(0, len(sines), LANES):
            sin = load_packet(sines[first:])
            cos = load_packet(cosines[first:])
            cos_psi = piece.ahead * sin + piece.up * cos
            inside = cos_psi - cos_half_fov
            part = where(inside > 0, 1.0, 0.0)
            if any_lane(abs(inside) < piece.width_rad / 2):
                across = piece.normal_ahead * sin + piece.normal_up * cos - cos_psi * piece.facing
                gradient = math.sqrt(max(1 - cos_psi * cos_psi - across * across, 1e-12))
                part = min(max(0.5 + inside / (piece.width_rad * gradient), 0.0), 1.0)
            store_packet(row[first:], piece.share * part * max(cos_psi, 0.0))
