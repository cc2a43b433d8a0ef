"""A map of the chance of being satisfied, made from the verdict's own snapshots."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from vlcgui._arrays import NONE, Bools, Floats
from vlcgui.planning.areas import where_random_ues_start
from vlcgui.planning.people.satisfaction import People
from vlcgui.planning.throughput.grid import grid_shape
from vlcgui.scenario.floor import floor_to_judge
from vlcgui.scenario.model import Scenario, seated_count
from vlcgui.simulation.maps.floor_map import Place, cell_centres_m
from vlcgui.simulation.mobility.walk import Walk

_CELL_M = 0.125  # the picture's resolution; the number of samples decides how sharp it is


class Chances(NamedTuple):
    """The chance of being satisfied over the floor, and at each seat and listed UE."""

    share: Floats  # [y, x]: of those who stand near there; NaN where nobody starts on foot
    is_floor: Bools
    places: tuple[Place, ...]  # each listed UE and each seat that was taken, with its own share


def chances_of(scenario: Scenario, people: People) -> Chances:
    """Return the chance of being satisfied, by where a UE starts."""
    walk = Walk(scenario, np.arange(people.snapshot_count))
    places = _fixed_places(scenario, people, walk)
    first_on_foot = len(scenario.ues) + seated_count(scenario)
    shape = grid_shape(scenario, _CELL_M)
    centres_m = cell_centres_m(scenario, shape)
    floor = floor_to_judge(scenario.room, scenario.obstacles, scenario.receiver.height_m)
    is_floor = shapely.contains_xy(floor, *centres_m.T)
    share = np.full(len(centres_m), np.nan)
    if first_on_foot < people.count:
        is_visited = is_floor & where_random_ues_start(scenario, centres_m)
        samples_m = walk.start_m[:, first_on_foot:].reshape(-1, 2)
        outcomes = people.is_satisfied[:, first_on_foot:].ravel()
        share[is_visited] = _local_means(samples_m, outcomes, centres_m[is_visited])
    return Chances(share.reshape(shape), is_floor.reshape(shape), places)


def _fixed_places(scenario: Scenario, people: People, walk: Walk) -> tuple[Place, ...]:
    """Return each listed UE and each seat that was taken, with how often it was satisfied."""
    places = [
        Place((ue.x_m, ue.y_m), float(people.is_satisfied[:, n].mean()))
        for n, ue in enumerate(scenario.ues)
    ]
    is_seated = walk.seat_of_ue != NONE
    times_taken = np.bincount(walk.seat_of_ue[is_seated])
    times_served = np.bincount(walk.seat_of_ue[is_seated], people.is_satisfied[is_seated])
    for n in np.flatnonzero(times_taken).tolist():
        seat = scenario.seats[n]
        places.append(Place((seat.x_m, seat.y_m), float(times_served[n] / times_taken[n])))
    return tuple(places)


def _local_means(samples_m: Floats, outcomes: Bools, points_m: Floats) -> Floats:
    """Return the mean outcome near each point [point, 2], from the samples [sample, 2].

    It is kernel regression with biweight weights over the nearest 2√n of n samples. So with more
    samples it takes more of them, but from a smaller patch of the floor.
    """
    count = min(len(samples_m), math.ceil(2 * math.sqrt(len(samples_m))))
    away_m, nearest = KDTree(samples_m).query(points_m, np.arange(count) + 1)
    weights = (1 - (away_m / (1.01 * away_m[:, -1:] + 1e-9)) ** 2) ** 2
    return (weights * outcomes[nearest]).sum(axis=1) / weights.sum(axis=1)
