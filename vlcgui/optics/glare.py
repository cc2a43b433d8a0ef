"""Discomfort glare, as the unified glare rating (UGR) of CIE 117.

    UGR = 8 log₁₀(0.25 / L_b · Σ L² ω / p²)

The sum is over the lamps whose centre the eye sees. L is a lamp's luminance, ω its solid angle, and
p Guth's position index. L_b is the luminance of the background. Lamps are as new, and not dimmed.
An eye is a pose that looks horizontally.
"""

import numpy as np
from numpy.typing import ArrayLike

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._wording import named
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.reflected import is_reflecting, reflected_gain
from vlcgui.optics.setting import Optics
from vlcgui.scenario.floor import direction_of_walls_deg
from vlcgui.scenario.lamps.output import luminaire_of, rated_fluxes_lm
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Room

EYE_HEIGHT_M = 1.2  # of someone who sits, as in CIE 117
# CIE 117's table of the position index ends here. Both are ratios to the distance ahead.
_FURTHEST_ASIDE = 3.0
_FURTHEST_UP = 1.9
_LEAST_SEEN_SHARE = 0.01  # of a face that is seen edge on, so that its luminance stays finite
_DARKEST_CD_PER_M2 = 1e-6  # of a background, so that the rating stays finite
_MOST_LINKS = 500_000  # eyes × lamps in one chunk, which bounds the memory


def why_glare_is_unknown(scenario: Scenario) -> str:
    """Return what keeps a layout's glare from being rated, or nothing if it can be."""
    is_lit = rated_fluxes_lm(scenario) > 0
    points = [n for n in np.flatnonzero(is_lit).tolist() if scenario.aps[n].size_m is None]
    if not is_lit.any():
        return "no lamp gives light"
    if points:
        lamps = "the lamps" if len(points) == is_lit.sum() > 1 else named(scenario.ap_ids, points)
        return f"the size of {lamps} is not given"
    if not is_reflecting(Optics.of(scenario)):
        return "no light is reflected, so there is no background to see the lamps against"
    return ""


def eyes_at(points_m: Floats, azimuth_deg: ArrayLike, height_m: float = EYE_HEIGHT_M) -> Records:
    """Return the eyes at the floor positions [eye, 2], which look along those azimuths."""
    return poses_at(points_m, height_m, tilt=np.pi / 2, azimuth=np.radians(azimuth_deg))


def viewing_azimuths_deg(room: Room) -> Floats:
    """Return the four directions along the room's walls, in which someone without a seat looks."""
    return direction_of_walls_deg(room) + np.array([0, 90, 180, 270])


def ugr_of(source_sum: Floats, background_cd_per_m2: Floats) -> Floats:
    """Return the UGR from its two terms. It is never below 0, which is that of no lamp in view."""
    ratio = 0.25 * source_sum / np.maximum(background_cd_per_m2, _DARKEST_CD_PER_M2)
    return 8 * np.log10(np.maximum(ratio, 1))


def ugr_at(scenario: Scenario, eyes: Records) -> Floats:
    """Return the UGR of each eye, in a layout whose glare can be rated."""
    return ugr_of(source_sum_at(scenario, eyes), background_cd_per_m2(scenario, eyes))


def background_cd_per_m2(scenario: Scenario, eyes: Records, is_draft: bool = False) -> Floats:
    """Return L_b [eye]: the reflected illuminance on a vertical plane at the eye, over π."""
    terms = (background_terms(scenario, chunk, is_draft) for chunk in _chunks_of(scenario, eyes))
    return np.concatenate([each.sum(axis=1) for each in terms])


def background_terms(scenario: Scenario, eyes: Records, is_draft: bool) -> Floats:
    """Return each lamp's share of L_b, [eye, lamp]."""
    meter = Optics.of(scenario).as_lux_meter()
    meter = meter.as_draft() if is_draft else meter
    return reflected_gain(meter, eyes) * rated_fluxes_lm(scenario) / np.pi


def source_sum_at(scenario: Scenario, eyes: Records) -> Floats:
    """Return Σ L² ω / p² [eye], over the lamps that each eye sees."""
    terms = (source_terms(scenario, chunk) for chunk in _chunks_of(scenario, eyes))
    return np.concatenate([each.sum(axis=1) for each in terms])


def guth_index(ahead_m: Floats, aside_m: Floats, up_m: Floats) -> Floats:
    """Return Guth's position index p of lamps at those offsets from an eye, by Levin's formula."""
    sigma_deg = np.degrees(np.arctan2(np.hypot(aside_m, up_m), ahead_m))  # off the line of sight
    tau_deg = np.degrees(np.arctan2(abs(aside_m), abs(up_m)))  # round it, from straight up
    linear = 35.2 - 0.31889 * tau_deg - 1.22 * np.exp(-2 * tau_deg / 9)
    quadratic = 21 + 0.26667 * tau_deg - 0.002963 * tau_deg**2
    return np.exp(linear * sigma_deg / 1e3 + quadratic * sigma_deg**2 / 1e5)


def _chunks_of(scenario: Scenario, eyes: Records) -> list[Records]:
    return np.array_split(eyes, 1 + len(eyes) * len(scenario.aps) // _MOST_LINKS)


def source_terms(scenario: Scenario, eyes: Records) -> Floats:
    """Return L² ω / p² [eye, lamp], which is 0 for a lamp that does not count.

    With the intensity I and the projected area A_p, L = I / A_p and ω = A_p / r².
    """
    meter = Optics.of(scenario).as_lux_meter()
    lamps = meter.lamps.each
    to_lamp_m = lamps["position_m"] - eyes["position_m"][:, None]  # [eye, lamp, 3]
    gaze = eyes["axis"][:, None]
    ahead_m = to_lamp_m[..., 0] * gaze[..., 0] + to_lamp_m[..., 1] * gaze[..., 1]
    aside_m = to_lamp_m[..., 1] * gaze[..., 0] - to_lamp_m[..., 0] * gaze[..., 1]
    up_m = to_lamp_m[..., 2]
    gain, distance_m = los_gain(meter, eyes)
    lux = gain * rated_fluxes_lm(scenario)  # 0 where the lamp's centre is hidden
    is_in_the_table = (up_m <= _FURTHEST_UP * ahead_m) & (abs(aside_m) <= _FURTHEST_ASIDE * ahead_m)
    seen = np.nonzero((lux > 0) & (up_m > 0) & is_in_the_table)
    r_m = distance_m[seen]
    intensity_cd = lux[seen] * r_m**3 / ahead_m[seen]  # since E = I cos ψ / r²
    area_m2 = _projected_areas_m2(scenario, lamps, seen[1], -to_lamp_m[seen] / r_m[:, None])
    index = guth_index(ahead_m[seen], aside_m[seen], up_m[seen])
    terms = np.zeros_like(lux)
    terms[seen] = (intensity_cd / (r_m * index)) ** 2 / area_m2
    return terms


def _projected_areas_m2(
    scenario: Scenario, lamps: Records, numbers: Ints, to_eye: Floats
) -> Floats:
    """Return A_p [link]: the face and the luminous sides of those lamps, seen along `to_eye`."""
    sizes_m = np.array([ap.size_m or (0, 0) for ap in scenario.aps]).reshape(-1, 2)
    length_m, width_m = sizes_m[numbers].T  # along C0, and along C90
    c0_m, c90_m, c180_m, c270_m = _side_heights_m(scenario)[numbers].T
    towards_c0 = (to_eye * lamps["ahead"][numbers]).sum(axis=1)
    towards_c90 = (to_eye * lamps["side"][numbers]).sum(axis=1)
    cos_gamma = (to_eye * lamps["axis"][numbers]).sum(axis=1)
    face_m2 = length_m * width_m * np.maximum(abs(cos_gamma), _LEAST_SEEN_SHARE)
    end_m2 = width_m * np.where(towards_c0 > 0, c0_m, c180_m) * abs(towards_c0)
    flank_m2 = length_m * np.where(towards_c90 > 0, c90_m, c270_m) * abs(towards_c90)
    return face_m2 + end_m2 + flank_m2


def _side_heights_m(scenario: Scenario) -> Floats:
    """Return the heights [lamp, 4] of the luminous sides, which are 0 unless a file gives them."""
    heights_m = np.zeros((len(scenario.aps), 4))
    for number, ap in enumerate(scenario.aps):
        luminaire = luminaire_of(scenario, ap)
        if luminaire and luminaire.side_heights_m:
            heights_m[number] = luminaire.side_heights_m
    return heights_m
