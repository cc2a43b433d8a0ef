"""The highest unified glare rating (UGR) in each judged area."""

import functools

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Records
from vlcgui._checkpoint import doing
from vlcgui.optics.glare import (
    background_cd_per_m2,
    eyes_at,
    source_sum_at,
    ugr_of,
    viewing_azimuths_deg,
    why_glare_is_unknown,
)
from vlcgui.planning.areas import judged_areas, points_over
from vlcgui.scenario.floor import outline_of, points_of
from vlcgui.scenario.lamps.output import rated_fluxes_lm
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Receiver

GRID_M = 1.0  # between the observers of an area that has no seats
_MOST_EXACT_GAINS = 1000  # eyes × lamps; beyond that, most backgrounds are estimated first
_SAMPLE_CELL_M = 3.0  # one eye in each such square, and in each direction, stands for the others
_AT_A_TIME = 16  # eyes whose backgrounds are made exact together
_DOUBT = 0.5  # how far an estimated UGR may be too low: a background that is 15% too bright
_ACROSS_DIRECTIONS_M = 1e4  # keeps an eye from taking the background of one that looks elsewhere
_DECIDES_THE_GLARE = ("room", "obstacles", "seats", "zones", "luminaires")  # beside the lamps


def glare_by_area(scenario: Scenario) -> dict[str, float | None]:
    """Return the UGR of each judged area, by its name. It is None where it cannot be rated."""
    areas = judged_areas(scenario)
    if why_glare_is_unknown(scenario):
        return dict.fromkeys(areas)
    with doing("Rating the glare"):
        return {name: highest_ugr(scenario, observers_in(scenario, name)) for name in areas}


def what_decides_the_glare(scenario: Scenario) -> Scenario:
    """Return the scenario without what changes no UGR, as a key to a cache of ratings."""
    kept = {name: getattr(scenario, name) for name in _DECIDES_THE_GLARE}
    fluxes_lm = rated_fluxes_lm(scenario).tolist()
    kept["aps"] = tuple(
        ap.model_copy(update={"power_w": 0.0, "luminous_flux_lm": flux_lm})
        for ap, flux_lm in zip(scenario.aps, fluxes_lm, strict=True)
    )
    kept["receiver"] = Receiver(height_m=scenario.receiver.height_m)
    return Scenario.model_construct(**kept)


def observers_in(scenario: Scenario, name: str) -> Records:
    """Return the eyes that judge an area: its seats as they face, or else a grid that looks around.

    A room without work zones is judged by all its seats, also those beside a wall.
    """
    area = judged_areas(scenario)[name]
    has_zones = any(zone.kind == "work" for zone in scenario.zones)
    seated_area = area if has_zones else outline_of(scenario.room)
    is_inside = shapely.intersects(seated_area, points_of(scenario.seats))
    seats = [seat for seat, inside in zip(scenario.seats, is_inside, strict=True) if inside]
    if seats:
        points_m = np.array([(seat.x_m, seat.y_m) for seat in seats])
        return eyes_at(points_m, [seat.azimuth_deg for seat in seats])
    points_m = points_over(area, GRID_M)
    azimuths_deg = viewing_azimuths_deg(scenario.room)
    return eyes_at(np.repeat(points_m, 4, axis=0), np.tile(azimuths_deg, len(points_m)))


def highest_ugr(scenario: Scenario, eyes: Records) -> float:
    """Return the highest UGR of the eyes.

    Backgrounds take far longer than the lamps' terms. So among many eyes they are first estimated
    from a sample, and then made exact for every eye that might be the worst.
    """
    sums = source_sum_at(scenario, eyes)
    eyes = eyes[sums > 0]
    sums = sums[sums > 0]
    background_of = functools.partial(background_cd_per_m2, scenario)
    if len(eyes) * len(scenario.aps) <= _MOST_EXACT_GAINS:
        return float(ugr_of(sums, background_of(eyes)).max(initial=0))
    places = places_of_eyes(eyes)
    backgrounds = np.zeros(len(eyes))
    is_exact = np.zeros(len(eyes), bool)
    chosen = np.unique(np.floor(places / _SAMPLE_CELL_M), axis=0, return_index=True)[1]
    while len(chosen):
        backgrounds[chosen] = background_of(eyes[chosen])
        is_exact[chosen] = True
        nearest = KDTree(places[is_exact]).query(places)[1]
        ratings = ugr_of(sums, backgrounds[is_exact][nearest])
        highest = ratings[is_exact].max()
        doubtful = np.flatnonzero(~is_exact & (ratings + _DOUBT > highest))
        chosen = doubtful[np.argsort(-ratings[doubtful])][:_AT_A_TIME]
    return float(highest)


def places_of_eyes(eyes: Records) -> Floats:
    """Return coordinates [eye, 3] in which eyes are close only if they look about the same way."""
    quarter_turns = np.round(eyes["azimuth"] / (np.pi / 2)) % 4
    return np.column_stack([eyes["position_m"][:, :2], _ACROSS_DIRECTIONS_M * quarter_turns])
