"""The solids that stand between a receiver and a lamp's face, or may do so."""

from typing import NamedTuple

from vlcgui._arrays import Floats, Record, Records
from vlcgui._kernel import kernel_inlined, kernel_without_heap
from vlcgui.optics.arithmetic import Vector, along, minus
from vlcgui.optics.solids import is_blocked

IN_THE_UMBRA = -1  # in place of a number of solids, if one of them hides the whole face
_TOUCHING_M = 1e-9  # what only touches a solid is not hidden by it


class Face(NamedTuple):
    """A luminous rectangle, by its centre and the steps from there to two of its edges."""

    centre_m: Vector
    half_length_m: Vector
    half_width_m: Vector


@kernel_without_heap
def find_shading(solids: Records, nobody: Floats, face: Face, at_m: Vector, found: Records) -> int:
    """Write into `found` the solids that may hide part of the face, and return their number.

    The solids come tallest first, and `nobody` is an empty array of bodies.
    """
    lowest_m = face.centre_m[2] - abs(face.half_length_m[2]) - abs(face.half_width_m[2])
    count = 0
    for n in range(len(solids)):
        height_m = solids[n].height_m
        if height_m <= min(lowest_m, at_m[2]) + _TOUCHING_M:
            break
        # Beyond this share of the way, all lines to the face pass over the solid.
        share = (height_m - at_m[2]) / (lowest_m - at_m[2]) if lowest_m > height_m else 1.0
        if not _is_aside(solids[n], face, at_m, share):
            if _hides_all(solids[n : n + 1], nobody, face, at_m):
                return IN_THE_UMBRA
            found[count] = solids[n]
            count += 1
    return count


@kernel_inlined
def _is_aside(solid: Record, face: Face, at_m: Vector, share: float) -> bool:
    """Return whether, seen from above, that share of each line to the face misses a solid.

    It is a separating axis test along the solid's sides and across the line to the face's centre.
    A cylinder counts as the box around it.
    """
    half_depth_m = solid.half_width_m if solid.is_round else solid.half_depth_m
    ray = minus(face.centre_m, at_m)
    for x, y in ((-ray[1], ray[0]), (solid.cos, solid.sin), (-solid.sin, solid.cos)):
        start = x * (at_m[0] - solid.x_m) + y * (at_m[1] - solid.y_m)
        end = start + share * (x * ray[0] + y * ray[1])
        spread = share * abs(x * face.half_length_m[0] + y * face.half_length_m[1])
        spread += share * abs(x * face.half_width_m[0] + y * face.half_width_m[1])
        extent = solid.half_width_m * abs(x * solid.cos + y * solid.sin)
        extent += half_depth_m * abs(y * solid.cos - x * solid.sin)
        gap = max(min(start, end - spread), -max(start, end + spread)) - extent
        if gap > -_TOUCHING_M * (abs(x) + abs(y)):
            return True
    return False


@kernel_inlined
def _hides_all(solid: Records, nobody: Floats, face: Face, at_m: Vector) -> bool:
    """Return whether one solid hides all four corners. It is convex, so it then hides the rest."""
    for u, v in ((-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (1.0, -1.0)):
        corner_m = along(along(face.centre_m, u, face.half_length_m), v, face.half_width_m)
        if not is_blocked(solid, nobody, corner_m, minus(at_m, corner_m)):
            return False
    return True
