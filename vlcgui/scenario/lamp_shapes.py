"""The room that a lamp takes up on the ceiling."""

import math

import shapely
import shapely.affinity

from vlcgui.scenario.lamp_output import luminaire_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap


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
    size_m = body_size_m(scenario, ap)
    if size_m is None:
        return shapely.Point(ap.x_m, ap.y_m)
    luminaire = luminaire_of(scenario, ap)
    shape = shapely.box(-0.5, -0.5, 0.5, 0.5)
    if luminaire and luminaire.is_round:
        shape = shapely.Point(0, 0).buffer(0.5, quad_segs=8)
    length_m = size_m[0] * max(abs(math.cos(math.radians(ap.tilt_deg))), 0.1)  # it has some depth
    shape = shapely.affinity.scale(shape, length_m, size_m[1], origin=(0, 0))
    shape = shapely.affinity.rotate(shape, ap.azimuth_deg, origin=(0, 0))
    return shapely.affinity.translate(shape, ap.x_m, ap.y_m)
