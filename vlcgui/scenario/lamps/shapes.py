"""The room that a lamp takes up on the ceiling."""

import functools
import math

import shapely
import shapely.affinity

from vlcgui.scenario.lamps.output import luminaire_of
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import MAX_APS, Ap


def body_size_m(scenario: Scenario, ap: Ap) -> tuple[float, float] | None:
    """Return a lamp's size along C0 and along C90, or None if nothing tells it.

    It is the larger of its luminous face and its luminaire's housing. A luminaire has its size
    also where its light is computed as that of a point.
    """
    luminaire = luminaire_of(scenario, ap)
    of_the_file = luminaire and (luminaire.body_m or luminaire.size_m)
    sizes_m = [size_m for size_m in (ap.size_m, of_the_file) if size_m]
    if not sizes_m:
        return None
    lengths_m, widths_m = zip(*sizes_m, strict=True)
    return max(lengths_m), max(widths_m)


def lamp_footprint(scenario: Scenario, ap: Ap) -> shapely.Geometry:
    """Return a lamp as seen from above: a rectangle, an ellipse, or a point if it has no size."""
    corners_m = [(ap.x_m + x_m, ap.y_m + y_m) for x_m, y_m in lamp_corners_m(scenario, ap)]
    return shapely.Polygon(corners_m) if corners_m else shapely.Point(ap.x_m, ap.y_m)


def lamp_corners_m(scenario: Scenario, ap: Ap) -> tuple[Point, ...]:
    """Return the corners of a lamp's footprint around its centre, or none if it has no size."""
    size_m = body_size_m(scenario, ap)
    if size_m is None:
        return ()
    luminaire = luminaire_of(scenario, ap)
    is_round = bool(luminaire and luminaire.is_round)
    return _corners_m(size_m, is_round, ap.tilt_deg, ap.azimuth_deg)


@functools.lru_cache(maxsize=2 * MAX_APS)
def _corners_m(
    size_m: tuple[float, float], is_round: bool, tilt_deg: float, azimuth_deg: float
) -> tuple[Point, ...]:
    shape = shapely.box(-0.5, -0.5, 0.5, 0.5)
    if is_round:
        shape = shapely.Point(0, 0).buffer(0.5, quad_segs=8)
    length_m = size_m[0] * max(abs(math.cos(math.radians(tilt_deg))), 0.1)  # it has some depth
    shape = shapely.affinity.scale(shape, length_m, size_m[1], origin=(0, 0))
    shape = shapely.affinity.rotate(shape, azimuth_deg, origin=(0, 0))
    return tuple(shape.exterior.coords[:-1])


def has_a_direction(ap: Ap) -> bool:
    """Return whether turning a lamp can change anything. An upright, ideal point has none."""
    return bool(ap.size_m or ap.photometry or ap.tilt_deg)
