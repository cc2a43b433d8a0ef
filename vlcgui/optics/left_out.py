"""A quick estimate of the illuminance that comes after the last of the room's bounces.

In a real room it is the difference between two drafts. The paper's empty room must do without the
kernels of radiosity, so there photons are traced in plain NumPy, from wall to wall.
"""

from dataclasses import replace

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui.optics.poses import poses_at
from vlcgui.optics.real_room.radiosity.photon_tracing import photon_directions
from vlcgui.optics.real_room.rays import diffuse_directions
from vlcgui.optics.reflected import first_reflection, later_reflections
from vlcgui.optics.setting import Optics
from vlcgui.scenario.lamps.output import fluxes_lm
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room, counted_bounces, walls_of

_PHOTONS = 2**14  # from all lamps together, which leaves a few percent of noise
_FEWEST_PHOTONS = 64  # from one lamp
_LAST_BOUNCE = 100  # by then, the black floor and ceiling have taken the light, even in a shaft
_COLUMNS = 16  # of a wall's cells, in which photons are counted
_ROWS = 4  # likewise, above the receivers
_SEED = 0
_TINY = 1e-12  # keeps a divisor from being 0


def illuminance_left_out_lx(scenario: Scenario, points_m: Floats) -> Floats:
    """Return what is left out at the points [point, 2], at the height of the receivers."""
    meter = Optics.of(scenario).as_lux_meter().as_draft()
    height_m = scenario.receiver.height_m
    fluxes = fluxes_lm(scenario)
    if not fluxes.any() or height_m >= scenario.room.height_m:
        return np.zeros(len(points_m))
    if meter.is_empty_box:
        return _seen_from(points_m, scenario.room, height_m, _late_lm(meter, fluxes, height_m))
    poses = poses_at(points_m, height_m)
    unlimited = replace(meter, room=meter.room.model_copy(update={"bounces": "all"}))
    gain = later_reflections(unlimited, poses) - later_reflections(meter, poses)
    if not meter.room.bounces:
        gain += first_reflection(unlimited, poses)
    return gain @ fluxes


def _late_lm(meter: Optics, fluxes: Floats, height_m: float) -> Floats:
    """Return the flux [wall, column, row] that leaves the box's walls after the last bounce.

    The walls are those at x = 0, y = 0, x = width and y = depth. Their rows are above `height_m`.
    """
    room = meter.room
    size_m = np.array([room.width_m, room.depth_m, room.height_m])
    south, east, north, west = (wall.reflectance for wall in walls_of(room))
    reflectances = np.array([west, south, east, north])
    at_m, steps, lumens = _photons_of(meter, fluxes)
    rng = np.random.default_rng(_SEED)
    found = np.zeros((4, _COLUMNS, _ROWS))
    for bounce in range(1, _LAST_BOUNCE + 1):
        to_planes = abs(np.where(steps > 0, size_m, 0) - at_m) / (abs(steps) + _TINY)
        axes = to_planes.argmin(axis=1)
        at_m = at_m + steps * to_planes.min(axis=1, keepdims=True)
        walls = axes + 2 * (steps[np.arange(len(axes)), axes] > 0)
        is_on_a_wall = (axes < 2) & (to_planes.min(axis=1) > 0)
        if not is_on_a_wall.any():
            break
        at_m = at_m[is_on_a_wall]
        walls = walls[is_on_a_wall]
        lumens = lumens[is_on_a_wall] * reflectances[walls]
        if bounce > counted_bounces(room):
            along = np.where(walls % 2, at_m[:, 0] / room.width_m, at_m[:, 1] / room.depth_m)
            ranges = [(0, 4), (0, 1), (height_m, room.height_m)]
            places = [walls, along, at_m[:, 2]]
            found += np.histogramdd(places, found.shape, ranges, weights=lumens)[0]
        steps = _scattered(walls, rng)
    return found


def _photons_of(meter: Optics, fluxes: Floats) -> tuple[Floats, Floats, Floats]:
    """Return where the photons start and their directions, each [photon, 3], and their lumens."""
    lit = np.flatnonzero(fluxes).tolist()
    lamps = meter.lamps.each[lit]
    count = max(_FEWEST_PHOTONS, _PHOTONS // len(lit))
    frames = np.stack([lamps["ahead"], lamps["side"], lamps["axis"]], axis=1)
    steps = np.array([photon_directions(meter.lamps, number, count) for number in lit]) @ frames
    starts_m = np.repeat(lamps["position_m"], count, axis=0)
    return starts_m, steps.reshape(-1, 3), np.repeat(fluxes[lit] / count, count)


def _scattered(walls: Ints, rng: np.random.Generator) -> Floats:
    """Return a direction [photon, 3] off each of those walls, by Lambert's cosine law."""
    sine_squared, turn = rng.random((2, len(walls)))
    along, up, out = diffuse_directions(sine_squared, 2 * np.pi * turn).T
    out = np.where(walls < 2, out, -out)
    return np.column_stack([np.where(walls % 2, along, out), np.where(walls % 2, out, along), up])


def _seen_from(points_m: Floats, room: Room, height_m: float, lumens: Floats) -> Floats:
    """Return the illuminance [point] from the flux [wall, column, row] that leaves the walls.

    An upright rectangle at the distance d, which starts level with the point and straight ahead of
    it, and reaches aside by u and up by h, has the view factor (atan(u / d) − d / s · atan(u / s))
    / 2π, with s² = d² + h². A cell's follows from those to its four corners.
    """
    size_m = (room.width_m, room.depth_m)
    rise_m = room.height_m - height_m
    lux = np.zeros(len(points_m))
    for wall, of_cells in enumerate(lumens):
        is_far, axis = divmod(wall, 2)
        length_m = size_m[1 - axis]
        away_m = abs(points_m[:, axis, None, None] - (size_m[axis] if is_far else 0)) + _TINY
        aside_m = (
            np.linspace(0, length_m, _COLUMNS + 1)[:, None] - points_m[:, 1 - axis, None, None]
        )
        slant_m = np.hypot(away_m, np.linspace(0, rise_m, _ROWS + 1))
        to_corners = -away_m / slant_m * np.arctan(aside_m / slant_m) / (2 * np.pi)
        view_factors = np.diff(np.diff(to_corners, axis=1), axis=2)  # the first term cancels
        cell_m2 = length_m * rise_m / of_cells.size
        lux += (view_factors * of_cells).sum(axis=(1, 2)) / cell_m2
    return lux
