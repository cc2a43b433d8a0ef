"""The conversion of photometric type B, in which floodlights are measured, to C-γ coordinates.

The vertical angle V turns a plane about the lamp's lateral axis, and the horizontal angle H is
taken within that plane. V = H = 0 is the lamp's axis. Once the lamp is tilted, V rises towards C0,
and H goes to the right as seen from behind it, which is C270.
"""

from collections.abc import Sequence

import numpy as np

from vlcgui._arrays import Floats
from vlcgui._errors import ScenarioError
from vlcgui.readers.photometry.table import Photometry

_C_DEG = np.arange(0, 360, 2.5)  # the planes of the result; more would make a larger table
_STEPS_IN_AN_INTERVAL = 2  # one more γ between each two of the file's angles


def from_type_b(
    horizontal_deg: Sequence[float], vertical_deg: Sequence[float], rows: Sequence[list[float]]
) -> Photometry:
    """Return the intensities `rows` [H, V] in C-γ coordinates, by bilinear interpolation.

    Directions outside the measured angles get no light.
    """
    from scipy.interpolate import RegularGridInterpolator  # slow to import, and seldom needed

    h_deg, candela = _both_sides("horizontal", horizontal_deg, np.array(rows))
    v_deg, by_vertical = _both_sides("vertical", vertical_deg, candela.T)
    gamma_deg = _gammas_deg(h_deg, v_deg)
    c, gamma = np.meshgrid(np.radians(_C_DEG), np.radians(gamma_deg), indexing="ij")
    v = np.arctan2(np.sin(gamma) * np.cos(c), np.cos(gamma) + 1e-12)
    h = np.arcsin(-np.sin(gamma) * np.sin(c))
    table = RegularGridInterpolator((v_deg, h_deg), by_vertical, bounds_error=False, fill_value=0)
    found = table((np.degrees(v).round(6), np.degrees(h).round(6)))
    planes = tuple(tuple(float(f"{value:.5g}") for value in plane) for plane in found.tolist())
    return Photometry(tuple(_C_DEG.tolist()), tuple(gamma_deg.tolist()), planes)


def _both_sides(what: str, angles_deg: Sequence[float], rows: Floats) -> tuple[Floats, Floats]:
    """Return the angles and their rows, with their mirror images if they start or end at 0."""
    angles = np.array(angles_deg)
    most = 90 if what == "horizontal" else 180
    if len(angles) < 2 or (np.diff(angles) <= 0).any() or abs(angles).max() > most:
        raise ScenarioError(f"in type B, there must be {what} angles that rise, within ±{most}°")
    if angles[0] == 0:
        return np.append(-angles[:0:-1], angles), np.vstack([rows[:0:-1], rows])
    if angles[-1] == 0:
        return np.append(angles, -angles[-2::-1]), np.vstack([rows, rows[-2::-1]])
    return angles, rows


def _gammas_deg(h_deg: Floats, v_deg: Floats) -> Floats:
    """Return the γ angles of the result: every degree, and more where the file's are closer."""
    given = np.unique(abs(np.concatenate([[0], h_deg, v_deg])))
    places = np.arange(0, len(given) - 1, 1 / _STEPS_IN_AN_INTERVAL)
    between = np.interp(places, np.arange(len(given)), given)
    degrees = np.arange(91 if abs(v_deg).max() <= 90 else 181)
    return np.unique((np.concatenate([given, between, degrees]) * 10).round()) / 10
