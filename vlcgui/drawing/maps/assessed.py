"""An assessment's values as maps that can be shown."""

import functools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.planning.people.wording import people_served
from vlcgui.simulation.maps.floor_map import FloorMap, Place, cell_centres_m
from vlcgui.simulation.maps.layers import DIFFERENCE, SATISFIED, SERVED_SINR, THROUGHPUT, Layer

if TYPE_CHECKING:
    from vlcgui.planning.assessment import Assessment
    from vlcgui.planning.judgement import Judgement

_ROUND_STEPS = (1, 1.5, 2, 3, 4, 6, 8, 10)  # times a power of ten, for the ends of a colour bar


def map_of(assessed: "Assessment", layer: Layer, *others: "Assessment") -> FloorMap:
    """Return that layer, in colours that suit the others too, with a draft while it is not known.

    In a room without people, the throughput map says who would be served.
    """
    if layer is not SATISFIED:
        return throughput_map_of(assessed, layer, *others)
    if not assessed.judgement.has_people:
        return throughput_map_of(assessed, THROUGHPUT, *others)
    return people_map_of(assessed.judgement) or _draft_of_the_people(assessed)


@functools.lru_cache(maxsize=2)
def _draft_of_the_people(assessed: "Assessment") -> FloorMap:
    """Return a first guess at who is served: those at whose place a newcomer would get enough."""
    from vlcgui.planning.areas import where_random_ues_start

    scenario = assessed.scenario
    throughput = throughput_map_of(assessed, THROUGHPUT)
    shares = np.where(throughput.values >= scenario.requirements.throughput_mbps, 1.0, 0.0)
    enough = replace(throughput, values=shares)
    own_m = [(each.x_m, each.y_m) for each in (*scenario.seats, *scenario.ues)]
    centres_m = cell_centres_m(scenario, shares.shape)
    is_stood_on = where_random_ues_start(scenario, centres_m).reshape(shares.shape)
    is_stood_on &= scenario.random_ues > len(scenario.seats)
    return replace(
        throughput,
        layer=SATISFIED,
        values=np.where(is_stood_on & throughput.is_floor, 100 * shares, np.nan),
        limits=(0, 100),
        is_fine=False,
        places=tuple(Place(at_m, float(enough.value_near(at_m))) for at_m in own_m),
        remark="a first guess",
    )


@functools.lru_cache(maxsize=8)
def people_map_of(judgement: "Judgement") -> FloorMap | None:
    """Return the picture of the very snapshots that the verdict rests on, once that is final."""
    from vlcgui.planning.people.chance import chances_of

    people = judgement.people
    if people is None or not people.is_final:
        return None
    chances = chances_of(judgement.scenario, people)
    return FloorMap(
        scenario=judgement.scenario,
        layer=SATISFIED,
        values=100 * chances.share,
        is_floor=chances.is_floor,
        limits=(0, 100),
        is_fine=True,
        places=chances.places,
        remark=people_served(people),
    )


@functools.lru_cache(maxsize=8)
def throughput_map_of(assessed: "Assessment", layer: Layer, *others: "Assessment") -> FloorMap:
    """Return a layer of the throughput map, in colours that suit the others too."""
    values = _values(assessed, layer)
    top = max(_high(_values(each, layer)) for each in (assessed, *others))
    limits = 0.0, _rounded_up(max(top, 1.5 * assessed.scenario.requirements.throughput_mbps))
    if layer is SERVED_SINR:
        bottom_db = -10.0 if np.nanmin(values, initial=0) < 0 else 0.0
        limits = bottom_db, 10.0 * math.ceil(max(top, 1) / 10)
    is_floor = ~np.isnan(assessed.floor_map.throughput_mbps)
    return FloorMap(
        scenario=assessed.scenario,
        layer=layer,
        values=values,
        is_floor=is_floor,
        limits=limits,
        is_fine=assessed.is_map_final,
    )


@functools.lru_cache(maxsize=2)
def difference_of(a: "Assessment", b: "Assessment") -> FloorMap:
    """Return the map of B's throughput less A's, on a scale with 0 in its middle."""
    from vlcgui.planning.comparison import difference_map

    values = difference_map(a, b)
    is_floor = ~np.isnan(b.floor_map.throughput_mbps)
    # Never so narrow that noise looks like a finding.
    top = _rounded_up(max(_high(abs(values)), 0.25 * throughput_map_of(b, THROUGHPUT, a).limits[1]))
    is_final = a.is_map_final and b.is_map_final
    return FloorMap(
        scenario=b.scenario,
        layer=DIFFERENCE,
        values=values,
        is_floor=is_floor,
        limits=(-top, top),
        is_fine=is_final,
    )


def _values(assessed: "Assessment", layer: Layer) -> Floats:
    return (
        assessed.floor_map.served_sinr_db
        if layer is SERVED_SINR
        else assessed.floor_map.throughput_mbps
    )


def _high(values: Floats) -> float:
    """Return the 97th percentile, so that a few bright cells do not make all others dark."""
    known = values[~np.isnan(values)]
    return float(np.percentile(known, 97)) if known.size else 0.0


def _rounded_up(value: float) -> float:
    power = 10 ** math.floor(math.log10(max(value, 1e-3)))
    return next(step * power for step in _ROUND_STEPS if step * power >= value * (1 - 1e-9))
