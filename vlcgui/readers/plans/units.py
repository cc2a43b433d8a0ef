"""The weighing of a drawing's unit against its size, doors, desks, walls and rooms."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES
from vlcgui.readers.plans.layer_names import Holds, held_by
from vlcgui.readers.plans.segments import lengths_of
from vlcgui.readers.plans.sketch import Sketch
from vlcgui.readers.plans.spacing import spacing_of
from vlcgui.readers.plans.wall_layers import THICKNESS_M

_SIZES_M = (2.0, 1500.0)  # a plan's longer side is between those of a small room and of a campus
_USUAL_SIZE_M = 25  # where nothing else decides, the unit that comes nearest to this wins
_DOORS_M = (0.55, 1.3)  # the widths of door leaves, and so the radii of their swings
_DESKS_M = (0.6, 3.2)  # their lengths, from a pupil's to a meeting table's
_DESK_SHAPES = (1.35, 3.1)  # length over depth; chairs and tiles are squarer
_ROOMS_M = (1.7, 130.0)  # across a plan's larger rooms, from a cell to a factory
_LEAST_DESKS = 4  # of one size, on a layer whose name does not tell of furniture
_AT_A_JAMB = 0.35  # of a door's width; its hinge and its lock are so near to a wall's corner
_MOST_ARCS = 2000  # that are tried for being doors
_OWN_LAYER = "VLC-WALLS"  # our own export has it, and its unit is right


class _Witness(NamedTuple):
    """Some things in a drawing whose real size is known."""

    words: str  # with a {} for their size
    sizes: Floats  # in the drawing's unit
    usual_m: tuple[float, float]
    weight: float

    def is_content(self, unit: str) -> bool:
        """Return whether at least a third of them have a usual size in that unit."""
        sizes_m = self.sizes * METRES_IN[unit]
        return ((sizes_m >= self.usual_m[0]) & (sizes_m <= self.usual_m[1])).mean() >= 1 / 3

    def objection(self, unit: str) -> str:
        size_m = float(np.median(self.sizes)) * METRES_IN[unit]
        return self.words.format(f"{size_m:,.0f} m" if size_m >= 10 else f"{size_m:.2g} m")


class UnitOpinion(NamedTuple):
    """What a drawing's content says of its unit."""

    likely: list[str]  # the units that fit best, with the likeliest first
    doubt: str  # why the user must be asked, as a clause after "the drawing"; or empty

    @property
    def proposed(self) -> str:
        return self.likely[0] if self.likely else ""


def unit_opinion(sketch: Sketch) -> UnitOpinion:
    """Return the likely units. The stated one is doubted if another fits better."""
    stated = sketch.stated_unit
    if stated and _OWN_LAYER in sketch.layers:
        return UnitOpinion([stated], "")
    size = float(np.ptp(sketch.bounds, axis=0).max())
    witnesses = [each for each in _witnesses(sketch) if len(each.sizes)]
    support = {
        unit: sum(each.weight for each in witnesses if each.is_content(unit))
        for unit, metres in METRES_IN.items()
        if _SIZES_M[0] <= size * metres <= _SIZES_M[1]
    }
    likely = sorted(
        (unit for unit in support if support[unit] == max(support.values())),
        key=lambda unit: (unit != stated, abs(math.log(size * METRES_IN[unit] / _USUAL_SIZE_M))),
    )
    if not stated:
        return UnitOpinion(likely, "states no unit")
    if stated in likely:
        return UnitOpinion(likely, "")
    odd = [each.objection(stated) for each in witnesses if not each.is_content(stated)]
    would_be = ", with ".join([sketch.size_in(METRES_IN[stated]), *odd[:1]])
    return UnitOpinion(
        likely, f"says that it is in {UNIT_NAMES[stated]}, which would make it {would_be}"
    )


def _witnesses(sketch: Sketch) -> Iterator[_Witness]:
    """Yield the witnesses, the most telling first. Doors outweigh any two of the others."""
    layers = sketch.named_as(Holds.WALLS) or sketch.named_as(Holds.UNKNOWN) or sketch.shown
    walls = sketch.segments_of(layers)
    walls = walls[((walls >= sketch.bounds[0]) & (walls <= sketch.bounds[1])).all(axis=(1, 2))]
    yield _Witness("doors {} wide", _door_widths(sketch, walls), _DOORS_M, 4)
    yield _Witness("desks {} long", _desk_lengths(sketch), _DESKS_M, 1.5)
    spacing = spacing_of(walls)
    is_a_face = spacing.is_parallel & (4 * spacing.near < spacing.far) & (spacing.far < np.inf)
    across = np.where(spacing.far < np.inf, spacing.far, spacing.near)
    across = np.sort(across[across < np.inf])
    yield _Witness("rooms {} across", across[len(across) * 3 // 4 :], _ROOMS_M, 2)
    are_double = is_a_face.sum() > len(is_a_face) / 4
    yield _Witness("walls {} thick", spacing.near[is_a_face & are_double], THICKNESS_M, 1)


def _door_widths(sketch: Sketch, walls: Floats) -> Floats:
    """Return the radii of the arcs that are doors' swings, by their layer or by their place."""
    named = sketch.swings_of(sketch.named_as(Holds.DOORS))
    if len(named):
        return lengths_of(named)
    arcs = sketch.swings_of(sketch.named_as(Holds.UNKNOWN, Holds.WALLS, Holds.GLASS))[:_MOST_ARCS]
    radii = lengths_of(arcs)
    corners = walls[lengths_of(walls) > 0]
    if not len(arcs) or not len(corners):
        return np.empty(0)
    # An arc's own chords may be among the walls, so only lines that are longer than those count.
    point, line = shapely.STRtree(shapely.multipoints(corners)).query(
        shapely.points(arcs.reshape(-1, 2)), "dwithin", _AT_A_JAMB * radii.repeat(3)
    )
    is_long = lengths_of(corners)[line] > 1.2 * radii[point // 3]
    at_a_jamb = np.isin(range(3 * len(arcs)), point[is_long]).reshape(-1, 3)
    is_a_door = at_a_jamb[:, 0] & (at_a_jamb[:, 1] != at_a_jamb[:, 2])
    # The round corner of a desk or a room is far smaller than the lines that it joins.
    return radii[is_a_door & (radii > np.median(lengths_of(corners)) / 25)]


def _desk_lengths(sketch: Sketch) -> Floats:
    """Return the lengths of the oblongs of the size that covers the most of the floor."""
    layers = sketch.named_as(Holds.FURNITURE) or sketch.named_as(Holds.UNKNOWN)
    symbols = sketch.symbols_of(layers)
    depths, lengths = np.sort(np.linalg.norm(symbols[:, 1:] - symbols[:, :1], axis=2)).T
    is_oblong = (lengths > _DESK_SHAPES[0] * depths) & (lengths < _DESK_SHAPES[1] * depths)
    is_oblong &= lengths < np.ptp(sketch.bounds, axis=0).max() / 2
    sizes, counts = np.unique(np.exp(np.log(lengths[is_oblong]).round(2)), return_counts=True)
    is_named = any(held_by(name) is Holds.FURNITURE for name in layers)
    # Where some sizes repeat, a single large oblong is a group of furniture or a carpet.
    least = min(_LEAST_DESKS, counts.max(initial=0)) if is_named else _LEAST_DESKS
    covered = (sizes**2 * counts)[counts >= least]
    return sizes[counts >= least][np.argsort(covered)[-1:]]
