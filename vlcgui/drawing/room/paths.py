"""The paths of listed UEs: a dashed line from a ring at the start to an arrow at the end."""

import cmath
import itertools
from collections.abc import Iterable, Iterator

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.shapes import Area, Line, Marker, Shape
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Ue
from vlcgui.scenario.paths import length_m, places_of

_ARROW_PX = (0j, -10 + 4.5j, -10 - 4.5j)  # its corners, as pixels ahead + pixels to the left · j
_UNSEEN_PX = 0.5  # a recorded walk has many points, and those that bend it by less are not drawn


def path_shapes(ues: Iterable[Ue], theme: Theme, px_per_m: float) -> Iterator[Shape]:
    """Yield the shapes of each path that leads somewhere."""
    for ue in ues:
        if not (ue.path and length_m(ue)):
            continue
        line = shapely.LineString(places_of(ue)).simplify(_UNSEEN_PX / px_per_m)
        legs = [(start, end) for start, end in itertools.pairwise(line.coords) if start != end]
        for start_m, end_m in legs:
            yield Line(start_m, end_m, theme.ink, width=1.4, dashes=DASHED, casing=theme.paper)
        yield Marker((ue.x_m, ue.y_m), "circle", radius=3, fill=theme.paper, edge=theme.ink)
        if legs:
            yield _arrow(*legs[-1], theme, px_per_m)


def _arrow(start_m: Point, end_m: Point, theme: Theme, px_per_m: float) -> Area:
    """Return an arrow's head at the end of a leg. Points are complex numbers here, x + iy."""
    tip_m = complex(*end_m)
    heading = cmath.rect(1 / px_per_m, cmath.phase(tip_m - complex(*start_m)))
    corners_m = (tip_m + corner * heading for corner in _ARROW_PX)
    ring = tuple((corner.real, corner.imag) for corner in corners_m)
    return Area((ring,), fill=theme.ink, edge=theme.paper)
