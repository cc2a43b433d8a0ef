"""The lamps, and how intense each is in any direction."""

import functools
import math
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

WIDEST_PANEL_RAD = 1.0
_DARK = 1e-7  # a beam ends where it has fallen to this share of its peak
_PANEL_ERROR, _DIM = 0.007, 0.003  # of a panel's light, or of that share of the pattern's peak


class Lamps(NamedTuple):
    each: Records
    patterns: Floats  # all measured ones in a row: intensity per watt, [C, γ] in equal steps


def lamps_of(scenario: Scenario) -> Lamps:
    aps = scenario.aps
    each = np.zeros(len(scenario.aps), LAMP)
    given = [(a.x_m, a.y_m, a.z_m, a.tilt_deg, a.azimuth_deg, a.semi_angle_deg) for a in aps]
    places_m, (tilt, azimuth, semi_angle) = np.split(np.reshape(given, (-1, 6)).T, 2)
    poses = poses_at(places_m[:2].T, places_m[2], np.radians(tilt), np.radians(azimuth), up=-1)
    each["position_m"], each["axis"] = poses["position_m"], poses["axis"]
    each["side"][:, 0], each["side"][:, 1] = -np.sin(poses["azimuth"]), np.cos(poses["azimuth"])
    each["ahead"] = np.cross(each["axis"], each["side"])
    order = each["order"] = [-1 / math.log2(math.cos(math.radians(a))) for a in semi_angle]
    each["beam_sign"], each["cos_edge"] = 1, np.power(_DARK, np.reciprocal(order))
    each["panel_rad"] = np.minimum(WIDEST_PANEL_RAD, 1.6 / np.sqrt(order))
    each["on_axis"] = (each["order"] + 1) / (2 * np.pi)
    tables = [np.empty(0)]
    for luminaire in scenario.luminaires:
        table, beam = _pattern_of(luminaire)
        is_one = np.array([ap.photometry == luminaire.name for ap in aps], bool)
        place = {
            "rows": len(table),
            "columns": table.shape[1],
            "first_entry": sum(map(len, tables)),
        }
        for field, value in (beam | place).items():
            each[field][is_one] = value
        tables.append(table.ravel())
    return Lamps(each, np.concatenate(tables))


@kernel_inlined
def lambertian(order: Lanes, cos_phi: Lanes) -> Lanes:
    """Return (m+1) / 2π · cosᵐφ, per watt and steradian."""
    falloff = where(cos_phi > 0, math.exp(order * math.log(abs(cos_phi))), 0.0)
    return (order + 1) / (2 * math.pi) * falloff


@kernel_inlined
def measured(lamp: Record, patterns: Floats, c: Lanes, gamma: Lanes) -> Lanes:
    """Return the intensity per watt and steradian, for C from −π to π."""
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
    """Return it for the nodes of an integral, along rays that are given in the lamp's own frame."""
    if not lamp.rows:
        return lambertian(lamp.order, down / length)
    gamma = rough_atan2(math.sqrt(ahead * ahead + side * side), down)
    return measured(lamp, patterns, rough_atan2(side, ahead), gamma)


@functools.lru_cache(maxsize=32)
def _pattern_of(luminaire: Luminaire) -> tuple[Floats, dict[str, float]]:
    """Its table, and the fields of a LAMP that follow from it."""
    table = luminaire.grid_cd / luminaire.flux_lm
    gamma = np.linspace(0, np.pi, table.shape[1])
    lit = np.flatnonzero(table.max(axis=0) > _DARK * table.max())
    # It fades out until the next angle, unless the measurement simply ends.
    ends = np.radians([luminaire.gamma_deg[0], luminaire.gamma_deg[-1]])
    first, last = gamma[(lit[[0, -1]] + (-1, 1)).clip(0, len(gamma) - 1)].clip(*ends)
    beam_sign, edge = (1, last) if last <= np.pi - first else (-1, np.pi - first)
    cos_edge = max(math.cos(edge), 0) if edge < np.pi / 2 + 1e-9 else -1
    inside = (gamma >= first - 1e-9) & (gamma <= last + 1e-9)
    panel_rad = _panel_rad(table[:, inside], gamma[inside])
    return table, {
        "on_axis": table[0, 0],
        "beam_sign": beam_sign,
        "cos_edge": cos_edge,
        "panel_rad": panel_rad,
    }


def _panel_rad(table: Floats, gamma: Floats) -> float:
    """Tried along meridians and around rings."""
    dim = _DIM * table.max()
    some = slice(None, None, max(1, len(gamma) // 24))
    c_step = 2 * np.pi / (len(table) - 1)
    gamma_step = gamma[1] - gamma[0]
    rings = zip(table.T[some], np.sin(gamma[some]), strict=True)
    lines = [(table[:: max(1, len(table) // 24)], gamma_step)]
    lines += [(np.tile(ring[:-1], 2)[None], c_step * sine) for ring, sine in rings if sine > 1e-3]
    panel_rad = WIDEST_PANEL_RAD
    while panel_rad > 4 * gamma_step and not all(
        _is_followed(rows, panel_rad / step, dim) for rows, step in lines
    ):
        panel_rad /= 1.25
    return panel_rad


def _is_followed(rows: Floats, steps: float, dim: float) -> bool:
    """Whether the Gauss rule integrates stretches of that many steps, wherever they start."""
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
