"""The line-of-sight gain. Solids stand on the floor, so a shadow is all below some height."""

import functools
import math

import numpy as np

from vlcgui._arrays import Floats, Record, Records
from vlcgui._checkpoint import in_chunks
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, dot, minus
from vlcgui.optics.interior import interior_of
from vlcgui.optics.lamps import Lamps, intensity_along
from vlcgui.optics.poses import holders_m
from vlcgui.optics.setting import Optics, Sensor
from vlcgui.scenario.furnishing import BODY_HEIGHT_M, BODY_RADIUS_M, Obstacle
from vlcgui.scenario.parts import Room

# A turned box, or a true cylinder whose radius is the half width.
_SOLID = np.dtype(
    [
        (name, float)
        for name in ("x_m", "y_m", "half_width_m", "half_depth_m", "cos", "sin", "height_m")
    ]
    + [("is_round", bool)],
    align=True,
)
_NOBODY = np.empty((0, 2))
_EDGE_OF_VIEW = 1e-12  # ψ = ψ_F is in view, whichever way it rounds
_TOUCHING_M = 1e-6  # a receiver inside the lamp has no defined gain
_GRAZING = 1e-9  # a line that only starts or ends on a solid is free
_TESTS_PER_CHECK = 20_000_000


def los_gain(optics: Optics, receivers: Records, crowd: int = 0) -> tuple[Floats, Floats]:
    """The gain h and the distance l in metres, each [receiver, AP].

    h = (m+1) A / (2π l²) · cosᵐφ · T · g · cos ψ for ψ ≤ ψ_F, else 0 (Li et al., eq. 1).
    With a `crowd`, receivers are held, and each run of so many is shaded by all of its holders.
    """
    gain = np.zeros((len(receivers), optics.lamp_count))
    distance_m = np.empty_like(gain)
    solids = _solids_of(optics.room, optics.obstacles)
    bodies_m = holders_m(receivers) if crowd else _NOBODY

    def work(part: slice) -> None:
        room = (optics.lamps, optics.sensor, solids, bodies_m, crowd)
        _fill(*room, receivers, *part.indices(len(receivers))[:2], gain, distance_m)

    tests = (1 + optics.lamp_count) * (20 + len(solids) + crowd)
    in_chunks("Computing direct light", len(receivers), _TESTS_PER_CHECK // tests, work)
    return gain, distance_m


@functools.lru_cache(maxsize=4)
def _solids_of(room: Room, obstacles: tuple[Obstacle, ...]) -> Records:
    """Return the obstacles, and the walls that can hide part of the room, the tallest first."""
    rows = []
    for each in obstacles:
        turn = math.radians(each.rotation_deg)
        is_round = each.kind != "box"
        size_m = (each.radius_m, 0) if is_round else (each.width_m / 2, each.depth_m / 2)
        rows.append(
            (each.x_m, each.y_m, *size_m, math.cos(turn), math.sin(turn), each.height_m, is_round)
        )
    surfaces, prisms, *_ = interior_of(room, obstacles)
    for wall in prisms[(prisms["sides"] == 1) & prisms["casts_shadows"]]:
        side = surfaces[wall["first_side"]]
        rows.append(
            (wall["x_m"], wall["y_m"], side["u_length_m"] / 2, 0, *side["u"][:2], 1e6, False)
        )
    solids = np.array(rows, _SOLID)
    return solids[np.argsort(-solids["height_m"], kind="stable")]


@kernel_without_heap
def _fill(
    lamps: Lamps,
    sensor: Sensor,
    solids: Records,
    bodies_m: Floats,
    crowd: int,
    receivers: Records,
    first: int,
    last: int,
    gain: Floats,
    distance_m: Floats,
) -> None:
    """Keep this arithmetic to the bit: `refined` meets exact ties, which these last bits decide."""
    for j in range(first, last):
        receiver = receivers[j]
        first_body = j - j % max(1, crowd)
        for i in range(len(lamps.each)):
            lamp = lamps.each[i]
            ray = minus(receiver.position_m, lamp.position_m)
            length = distance_m[j, i] = math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2)
            if length < _TOUCHING_M:
                continue
            cos_psi = -dot(ray, receiver.axis) / length
            if cos_psi <= 0 or cos_psi < sensor.cos_half_fov - _EDGE_OF_VIEW:
                continue
            if not _is_blocked(
                solids, bodies_m[first_body : first_body + crowd], lamp.position_m, ray
            ):
                intensity = intensity_along(lamp, lamps.patterns, ray, length)
                gain[j, i] = intensity * sensor.collecting_area_m2 * cos_psi / (length * length)


@kernel_inlined
def _is_blocked(solids: Records, bodies_m: Floats, start_m: Vector, ray: Vector) -> bool:
    lowest_m = start_m[2] + min(0.0, ray[2])
    flat_m2 = ray[0] ** 2 + ray[1] ** 2
    for solid in solids:
        if solid.height_m < lowest_m - _TOUCHING_M:
            break
        x_m = start_m[0] - solid.x_m
        y_m = start_m[1] - solid.y_m
        reach_m = solid.half_width_m + solid.half_depth_m + _TOUCHING_M
        if (x_m * ray[1] - y_m * ray[0]) ** 2 > reach_m**2 * flat_m2:  # the line passes beside it
            continue
        over = (
            _over_disc(solid.half_width_m, x_m, y_m, ray)
            if solid.is_round
            else _over_box(solid, x_m, y_m, ray)
        )
        if _dips_below(solid.height_m, over, start_m, ray):
            return True
    for n in range(len(bodies_m)):
        over = _over_disc(
            BODY_RADIUS_M, start_m[0] - bodies_m[n, 0], start_m[1] - bodies_m[n, 1], ray
        )
        if _dips_below(BODY_HEIGHT_M, over, start_m, ray):
            return True
    return False


@kernel_inlined
def _dips_below(height_m: float, over: tuple[float, float], start_m: Vector, ray: Vector) -> bool:
    enters, leaves = over
    if not (enters <= leaves and leaves > _GRAZING and enters < 1 - _GRAZING):
        return False
    rise_m = height_m - start_m[2]
    # Looking up, the near edge hides most; looking down, the far one.
    return rise_m / (max(enters, 1e-12) if rise_m > 0 else min(leaves, 1.0)) > ray[2] + _GRAZING


@kernel_inlined
def _over_disc(radius_m: float, x_m: float, y_m: float, ray: Vector) -> tuple[float, float]:
    """From which t to which (x, y) + t · ray is over it, with (x, y) from its centre."""
    square = ray[0] ** 2 + ray[1] ** 2
    along = x_m * ray[0] + y_m * ray[1]
    outside = x_m**2 + y_m**2 - radius_m**2
    if square == 0:
        return (-math.inf, math.inf) if outside < 0 else (math.inf, -math.inf)
    spread = along**2 - square * outside
    if spread <= 0:
        return math.inf, -math.inf
    return (-along - math.sqrt(spread)) / square, (-along + math.sqrt(spread)) / square


@kernel_inlined
def _over_box(box: Record, x_m: float, y_m: float, ray: Vector) -> tuple[float, float]:
    cos = box.cos
    sin = box.sin
    enters = -math.inf
    leaves = math.inf
    for start, step, half in (
        (x_m * cos + y_m * sin, ray[0] * cos + ray[1] * sin, box.half_width_m),
        (y_m * cos - x_m * sin, ray[1] * cos - ray[0] * sin, box.half_depth_m),
    ):
        if abs(step) > 1e-12:
            one = (-half - start) / step
            other = (half - start) / step
            enters = max(enters, min(one, other))
            leaves = min(leaves, max(one, other))
        elif abs(start) >= half:
            return math.inf, -math.inf
    return enters, leaves
