"""The lamps and their radiation patterns: Lambertian, or measured in C-planes.

An intensity here is per watt of the lamp and per steradian, so that it integrates to 1.
"""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Record, Records
from vlcgui._kernel import kernel_inlined
from vlcgui._lanes import Lanes, where
from vlcgui._lanes.packets import entry_at, rounded_down
from vlcgui.optics.arithmetic import Vector, dot, rough_atan2
from vlcgui.optics.poses import poses_at
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap

LAMP = np.dtype(
    [
        ("position_m", float, 3),
        ("axis", float, 3),  # γ = 0
        ("ahead", float, 3),  # C0
        ("side", float, 3),  # C90, which stays level as the lamp tilts
        ("order", float),  # Lambertian m
        ("on_axis", float),  # its intensity there, per watt
        ("rows", np.int64),  # of its measured pattern; 0 for a Lambertian lamp
        ("columns", np.int64),
        ("first_entry", np.int64),
        ("beam_sign", float),  # −1 where the light is in a cone against the axis
        ("cos_edge", float),  # of the cone that holds all its light; −1 if there is none
        ("panel_rad", float),  # the widest angle over which four Gauss nodes follow its pattern
    ],
    align=True,
)

WIDEST_PANEL_RAD = 1.0  # of a quadrature panel, seen from a lamp or a receiver; wider is rougher
_DARK = 1e-7  # a beam ends where it has fallen to this share of its peak
_PANEL_IN_BEAM_WIDTHS = 1.6  # cosᵐφ is close to a Gaussian whose standard deviation is 1 / √m
_PANEL_ERROR = 0.007  # the RMS error that a panel of a measured pattern may have, of its light
_DIM = 0.003  # of the pattern's peak; added to a panel's light, so that dark panels do not count
_LINES_TRIED = 24  # meridians of a pattern, and as many rings, that stand for all of them
_NARROWING = 1.25  # from one width of a panel that is tried to the next


class Lamps(NamedTuple):
    """A scenario's lamps, as the kernels read them."""

    each: Records  # [AP], of the type LAMP
    patterns: Floats  # all measured ones in a row: intensity per watt, [C, γ] in equal steps


def lamps_of(scenario: Scenario) -> Lamps:
    """Return the APs' lamps. Each is Lambertian, unless it names a measured luminaire."""
    aps = scenario.aps
    each = np.zeros(len(aps), LAMP)
    _place(each, aps)
    _make_lambertian(each, aps)
    tables = [np.empty(0)]
    for luminaire in scenario.luminaires:
        table, fields = _pattern_of(luminaire)
        uses_it = np.array([ap.photometry == luminaire.name for ap in aps], bool)
        for field, value in fields.items():
            each[field][uses_it] = value
        each["first_entry"][uses_it] = sum(map(len, tables))
        tables.append(table.ravel())
    return Lamps(each, np.concatenate(tables))


def _place(lamps: Records, aps: Sequence[Ap]) -> None:
    """Write each lamp's position, and the three axes of its own frame."""
    given = [(ap.x_m, ap.y_m, ap.z_m, ap.tilt_deg, ap.azimuth_deg) for ap in aps]
    x_m, y_m, z_m, tilt_deg, azimuth_deg = np.reshape(given, (-1, 5)).T
    points_m = np.column_stack([x_m, y_m])
    poses = poses_at(points_m, z_m, np.radians(tilt_deg), np.radians(azimuth_deg), up=-1)
    lamps["position_m"] = poses["position_m"]
    lamps["axis"] = poses["axis"]
    lamps["side"][:, 0] = -np.sin(poses["azimuth"])
    lamps["side"][:, 1] = np.cos(poses["azimuth"])
    lamps["ahead"] = np.cross(lamps["axis"], lamps["side"])


def _make_lambertian(lamps: Records, aps: Sequence[Ap]) -> None:
    """Write each lamp's Lambertian order, m = −1 / log₂ cos φ½, and what follows from it."""
    order = [-1 / math.log2(math.cos(math.radians(ap.semi_angle_deg))) for ap in aps]
    lamps["order"] = order
    lamps["on_axis"] = (lamps["order"] + 1) / (2 * np.pi)
    lamps["beam_sign"] = 1
    lamps["cos_edge"] = np.power(_DARK, np.reciprocal(order))
    lamps["panel_rad"] = np.minimum(WIDEST_PANEL_RAD, _PANEL_IN_BEAM_WIDTHS / np.sqrt(order))


@kernel_inlined
def lambertian(order: Lanes, cos_phi: Lanes) -> Lanes:
    """Return the Lambertian intensity (m+1) / 2π · cosᵐφ, which is 0 behind the lamp."""
    falloff = where(cos_phi > 0, math.exp(order * math.log(abs(cos_phi))), 0.0)
    return (order + 1) / (2 * math.pi) * falloff


@kernel_inlined
def measured(lamp: Record, patterns: Floats, c: Lanes, gamma: Lanes) -> Lanes:
    """Return a measured lamp's intensity by bilinear interpolation, for C from −π to π."""
    row = where(c < 0, c + 2 * math.pi, c) * (0.5 / math.pi) * (lamp.rows - 1)
    column = gamma * (1 / math.pi) * (lamp.columns - 1)
    # The bounds come first, so that an idle lane, which may hold no number, stays in the table.
    row_below = min(lamp.rows - 2.0, rounded_down(row))
    column_below = min(lamp.columns - 2.0, rounded_down(column))
    corner = lamp.first_entry + row_below * lamp.columns + column_below
    near = _between_entries(patterns, corner, column - column_below)
    far = _between_entries(patterns, corner + lamp.columns, column - column_below)
    return near + (row - row_below) * (far - near)


@kernel_inlined
def _between_entries(table: Floats, place: Lanes, share: Lanes) -> Lanes:
    before = entry_at(table, place)
    return before + share * (entry_at(table[1:], place) - before)


@kernel_inlined
def intensity_along(lamp: Record, patterns: Floats, ray: Vector, length: float) -> float:
    """Return the intensity along one ray of that length, with its angles found exactly."""
    down = dot(ray, lamp.axis)
    if not lamp.rows:
        cos_phi = down / length
        return (lamp.order + 1) / (2 * math.pi) * cos_phi**lamp.order if cos_phi > 0 else 0.0
    ahead = dot(ray, lamp.ahead)
    side = dot(ray, lamp.side)
    gamma = math.atan2(math.hypot(side, ahead), down)
    return float(measured(lamp, patterns, math.atan2(side, ahead), gamma))


@kernel_inlined
def quick_intensity(
    lamp: Record, patterns: Floats, ahead: Lanes, side: Lanes, down: Lanes, length: Lanes
) -> Lanes:
    """Return the intensity along rays in the lamp's own frame, with angles from `rough_atan2`."""
    if not lamp.rows:
        return lambertian(lamp.order, down / length)
    gamma = rough_atan2(math.sqrt(ahead * ahead + side * side), down)
    return measured(lamp, patterns, rough_atan2(side, ahead), gamma)


@functools.lru_cache(maxsize=32)
def _pattern_of(luminaire: Luminaire) -> tuple[Floats, dict[str, float]]:
    """Return a luminaire's table of intensities [C, γ], and the fields of a LAMP that follow."""
    table = luminaire.grid_cd / luminaire.flux_lm
    gamma = np.linspace(0, np.pi, table.shape[1])
    lit = np.flatnonzero(table.max(axis=0) > _DARK * table.max())
    # It fades out until the next angle, unless the measurement simply ends.
    ends = np.radians([luminaire.gamma_deg[0], luminaire.gamma_deg[-1]])
    first, last = gamma[(lit[[0, -1]] + (-1, 1)).clip(0, len(gamma) - 1)].clip(*ends)
    beam_sign = 1 if last <= np.pi - first else -1
    edge = min(last, np.pi - first)
    cos_edge = max(math.cos(edge), 0) if edge < np.pi / 2 + 1e-9 else -1
    inside = (gamma >= first - 1e-9) & (gamma <= last + 1e-9)
    panel_rad = _panel_rad(table[:, inside], gamma[inside])
    return table, {
        "rows": len(table),
        "columns": table.shape[1],
        "on_axis": table[0, 0],
        "beam_sign": beam_sign,
        "cos_edge": cos_edge,
        "panel_rad": panel_rad,
    }


def _panel_rad(table: Floats, gamma: Floats) -> float:
    """Return the widest panel that four Gauss nodes integrate well, along meridians and rings."""
    dim = _DIM * table.max()
    some = slice(None, None, max(1, len(gamma) // _LINES_TRIED))
    c_step = 2 * np.pi / (len(table) - 1)
    gamma_step = gamma[1] - gamma[0]
    rings = zip(table.T[some], np.sin(gamma[some]), strict=True)
    lines = [(table[:: max(1, len(table) // _LINES_TRIED)], gamma_step)]
    lines += [(np.tile(ring[:-1], 2)[None], c_step * sine) for ring, sine in rings if sine > 1e-3]
    panel_rad = WIDEST_PANEL_RAD
    while panel_rad > 4 * gamma_step and not all(
        _is_followed(rows, panel_rad / step, dim) for rows, step in lines
    ):
        panel_rad /= _NARROWING
    return panel_rad


def _is_followed(rows: Floats, steps: float, dim: float) -> bool:
    """Return whether the Gauss rule integrates stretches of that many steps along the rows."""
    width = int(min(max(steps, 1), rows.shape[1] - 1))
    starts = np.arange(0, rows.shape[1] - width, max(1, width // 4))
    sums = np.cumsum(rows, axis=1) - rows / 2
    exact = (sums[:, starts + width] - sums[:, starts]) / width
    nodes, weights = np.polynomial.legendre.leggauss(4)
    places = starts[:, None] + width * (nodes + 1) / 2
    below = places.astype(int)
    values = rows[:, below] + (places - below) * (rows[:, below + 1] - rows[:, below])
    errors = abs(values @ weights / 2 - exact) / (exact + dim)
    return bool(np.sqrt((errors**2).mean()) <= _PANEL_ERROR)
