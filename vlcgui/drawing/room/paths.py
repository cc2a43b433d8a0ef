"""The paths of listed UEs: a dashed line from a ring at the start to an arrow at the end."""

import cmath
import functools
import itertools
from collections.abc import Iterable, Iterator

import shapely

from vlcgui.drawing.colours import DASHED, Theme
from vlcgui.drawing.shapes import Area, Line, Marker, Shape
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.parts import Ue
from vlcgui.scenario.paths import places_of

_ARROW_PX = (0j, -10 + 4.5j, -10 - 4.5j)  # its corners, as pixels ahead + pixels to the left · j
_KEPT_PATHS = 512  # whose shapes are remembered, since each slot's picture has the same ones
_UNSEEN_PX = 0.5  # a recorded walk has many points, and those that bend it by less are not drawn


def path_shapes(ues: Iterable[Ue], theme: Theme, px_per_m: float) -> Iterator[Shape]:
    """Yield the shapes of each path that leads somewhere."""
    for ue in ues:
        if ue.path:
            yield from _shapes_of(ue, theme, px_per_m)


@functools.lru_cache(maxsize=_KEPT_PATHS)
def _shapes_of(ue: Ue, theme: Theme, px_per_m: float) -> tuple[Shape, ...]:
    line = shapely.LineString(places_of(ue)).simplify(_UNSEEN_PX / px_per_m)
    legs = [(start, end) for start, end in itertools.pairwise(line.coords) if start != end]
    if not legs:
        return ()
    lines = (Line(*leg, theme.ink, width=1.4, dashes=DASHED, casing=theme.paper) for leg in legs)
    ring = Marker((ue.x_m, ue.y_m), "circle", radius=3, fill=theme.paper, edge=theme.ink)
    return (*lines, ring, _arrow(*legs[-1], theme, px_per_m))


def _arrow(start_m: Point, end_m: Point, theme: Theme, px_per_m: float) -> Area:
    """Return an arrow's head at the end of a leg. Points are complex numbers here, x + iy."""
    tip_m = complex(*end_m)
    heading = cmath.rect(1 / px_per_m, cmath.phase(tip_m - complex(*start_m)))
    corners_m = (tip_m + corner * heading for corner in _ARROW_PX)
    ring = tuple((corner.real, corner.imag) for corner in corners_m)
    return Area((ring,), fill=theme.ink, edge=theme.paper)
