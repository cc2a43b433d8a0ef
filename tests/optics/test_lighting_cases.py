"""Illuminance against Radiance, and against the analytical cases of CIE 171:2006.

We do not have that report. The sizes of its rooms and lamps are as we remember them from others'
validations, and could not be checked. Its measuring points, its measured luminaire and its tables
are not used: each expected value here is worked out from the closed form behind the case.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from tests.support.oracles import under_a_diffuse_rectangle
from tests.support.rooms import room
from vlcgui.optics.illuminance import illuminance_lx

FLUX_LM = 10_000
ON_THE_FLOOR = {"receiver__height_m": 0}
BLACK_ROOM = {"width_m": 4, "depth_m": 4, "height_m": 3, "wall_reflectance": 0}
DIFFUSE = {"x_m": 2, "y_m": 2, "z_m": 3, "semi_angle_deg": 60, "luminous_flux_lm": FLUX_LM}
POINTS_M = np.mgrid[0.25:4:0.5, 0.25:4:0.5].reshape(2, -1).T


def _against_radiance(name):
    case = json.loads((Path(__file__).parents[1] / f"reference/lighting/{name}.json").read_text())
    found = vlcgui.channel(vlcgui.Scenario.from_dict(case["scenario"])).illuminance_lx
    return abs(found / case["illuminance_lx"] - 1)


def test_a_bright_room_agrees_with_radiance():
    assert _against_radiance("bright").max() < 0.02


def test_soft_shadows_agree_with_radiance():
    errors = _against_radiance("soft-shadows")
    assert errors[[0, 1, 2, 6, 7]].max() < 0.02
    assert errors[3:6].max() < 0.05  # these see only a part of the first panel


def _measured(candela_at):
    """A luminaire whose intensity is a function of C and γ in radians."""
    c_deg = np.arange(0, 360, 5)
    gamma_deg = np.arange(0, 181, 2.5)
    candela = candela_at(*np.meshgrid(np.radians(c_deg), np.radians(gamma_deg), indexing="ij"))
    table = {"c_deg": c_deg, "gamma_deg": gamma_deg, "candela": candela}
    return {"name": "case"} | {name: values.tolist() for name, values in table.items()}


@pytest.mark.parametrize("lopsidedness", [0, 0.8])
def test_cie_171_case_5_2_a_point_source(lopsidedness):
    """A lamp hangs 3 m above the middle of a black floor of 4 × 4 m, and E = I cos θ / d²."""

    def candela_at(c, gamma):
        leaning = 1 + lopsidedness * np.sin(gamma) * np.cos(c - 1)
        return FLUX_LM / np.pi * np.cos(gamma).clip(0) * leaning

    lamp = DIFFUSE | ({"photometry": "case"} if lopsidedness else {})
    luminaires = [_measured(candela_at)] if lopsidedness else []
    scenario = room([lamp], room=BLACK_ROOM, luminaires=luminaires, **ON_THE_FLOOR)
    x_m, y_m = (POINTS_M - 2).T
    theta = np.arctan(np.hypot(x_m, y_m) / 3)
    expected = candela_at(np.arctan2(y_m, x_m), theta) * np.cos(theta) / (x_m**2 + y_m**2 + 9)
    found = vlcgui.channel(scenario, POINTS_M).illuminance_lx
    np.testing.assert_allclose(found, expected, rtol=2e-3)


def test_cie_171_case_5_3_an_area_source():
    """A diffuse square of 1 × 1 m is in the middle of the ceiling of a black room of 4 × 4 × 3 m.

    The case also has points on a wall, where we measure no illuminance. Points at two other
    heights stand in for them.
    """
    scenario = room([DIFFUSE | {"size_m": [1, 1]}], room=BLACK_ROOM)
    corners_m = [(1.5, 1.5, 3), (2.5, 1.5, 3), (2.5, 2.5, 3), (1.5, 2.5, 3)]
    for height_m in (0, 1.5, 2.75):
        positions_m = np.insert(POINTS_M, 2, height_m, axis=1)
        expected = FLUX_LM * under_a_diffuse_rectangle(corners_m, positions_m)
        np.testing.assert_allclose(illuminance_lx(scenario, positions_m), expected, rtol=5e-3)


@pytest.mark.parametrize("reflectance", [0.05, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95])
def test_cie_171_case_5_8_diffuse_inter_reflection(reflectance):
    """A lamp in the middle of a cube of 4 m shines evenly all round.

    The mean reflected illuminance is flux × ρ / (area × (1 − ρ)), and the same on all six faces.
    """
    surfaces = {f"{name}_reflectance": reflectance for name in ("wall", "floor", "ceiling")}
    cube = BLACK_ROOM | surfaces | {"height_m": 4, "bounces": "all"}
    globe = _measured(lambda c, gamma: np.ones_like(c))
    lamp = DIFFUSE | {"z_m": 2, "photometry": "case"}
    scenario = room([lamp], room=cube, luminaires=[globe], **ON_THE_FLOOR)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    points_m = np.dstack(np.meshgrid(2 + 2 * nodes, 2 + 2 * nodes)).reshape(-1, 2)
    direct_lx = FLUX_LM / (4 * np.pi) * 2 / (((points_m - 2) ** 2).sum(axis=1) + 4) ** 1.5
    reflected_lx = vlcgui.channel(scenario, points_m).illuminance_lx - direct_lx
    mean_lx = np.average(reflected_lx, weights=np.outer(weights, weights).ravel())
    assert mean_lx == pytest.approx(FLUX_LM * reflectance / (96 * (1 - reflectance)), rel=5e-3)
