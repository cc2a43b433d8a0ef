"""The shape of a seat, and which seats belong to a desk.

A point of the plane is the complex number x + y · j here, so that turning it is a product.
"""

import cmath
import math
from collections.abc import Iterable

import shapely

from vlcgui.scenario.floor import footprint_of, points_of
from vlcgui.scenario.furnishing import Obstacle, Seat
from vlcgui.scenario.layouts import Point

SEAT_WIDTH_M = 0.42  # of a small chair; seats in a row cannot be closer
SEAT_LENGTH_M = 0.58  # from the device to the back of the chair
# A chair that points at its device, as metres ahead + metres to the left · j.
_LEFT_HALF_M = (-0.18 + 0.21j, -0.46 + 0.21j, -0.545 + 0.175j, -0.58 + 0.09j)
_OUTLINE_M = (0j, *_LEFT_HALF_M, *(corner.conjugate() for corner in reversed(_LEFT_HALF_M)))


def heading_of(angle_deg: float) -> complex:
    """Return the unit vector at that angle. To multiply by it is to turn by the angle."""
    return cmath.rect(1, math.radians(angle_deg))


def seat_outline_m(seat: Seat) -> tuple[Point, ...]:
    """Return the corners of a chair, whose tip is the device and whose back is round."""
    heading = heading_of(seat.azimuth_deg)
    corners_m = (complex(seat.x_m, seat.y_m) + corner * heading for corner in _OUTLINE_M)
    return tuple((corner.real, corner.imag) for corner in corners_m)


def desks_under(seats: tuple[Seat, ...], obstacles: Iterable[Obstacle]) -> dict[Seat, Obstacle]:
    """Return the obstacle that each seat's device is over, for the seats that have one."""
    desks = list(obstacles)
    if not (seats and desks):
        return {}
    tops = shapely.STRtree([footprint_of(desk) for desk in desks])
    pairs = tops.query(points_of(seats), "within").T.tolist()
    return {seats[seat]: desks[desk] for seat, desk in pairs}


def carried(seat: Seat, before: Obstacle, after: Obstacle) -> dict[str, float]:
    """Return the fields of a seat whose desk was moved, turned or resized."""
    offset_m = complex(seat.x_m - before.x_m, seat.y_m - before.y_m)
    offset_m /= heading_of(before.rotation_deg)
    if after.kind == "box":
        along_m = offset_m.real * after.width_m / before.width_m
        offset_m = complex(along_m, offset_m.imag * after.depth_m / before.depth_m)
    else:
        offset_m *= after.radius_m / before.radius_m
    at_m = complex(after.x_m, after.y_m) + offset_m * heading_of(after.rotation_deg)
    return seat_fields(at_m, seat.azimuth_deg + after.rotation_deg - before.rotation_deg)


def seat_fields(at_m: complex, azimuth_deg: float) -> dict[str, float]:
    """Return a seat's fields, rounded so that a file stays readable."""
    return {
        "x_m": round(at_m.real, 4),
        "y_m": round(at_m.imag, 4),
        "azimuth_deg": tidy_deg(azimuth_deg),
    }


def tidy_deg(angle_deg: float) -> float:
    """Return the same direction from 0 to 360°, to a hundredth of a degree."""
    return round(angle_deg % 360, 2) % 360
