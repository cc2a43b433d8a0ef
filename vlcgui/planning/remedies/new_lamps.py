"""Where one or two more lamps might help most. These are proposals, which a simulation judges."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from vlcgui._arrays import Floats, Ints
from vlcgui._checkpoint import checkpoint
from vlcgui.optics.direct import los_gain
from vlcgui.optics.illuminance import direct_lx
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.planning.areas import judged_areas, points_over
from vlcgui.planning.judgement import Judgement
from vlcgui.scenario.editing.ceiling import GRID_M, Ceiling
from vlcgui.scenario.editing.ceiling_grid import CeilingGrid
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.mobility.walk import Walk

_MOST_PLACES = 400  # on the ceiling; with the next, it bounds the table of gains
_MOST_POINTS = 2000  # in each zone for the light, and in all for the data
_STARTS = 12  # of the search for several lamps' places
_ROUNDS = 2  # in each of which every lamp moves once; a third seldom helps
_LIGHT_STEP_M = 0.4  # coarser than the verdict's grid, since this only proposes

# It scores each place [place] for one more lamp, given the places that are taken already.
Scores = Callable[[list[int]], Floats]


def places_for_lamps(failed: Judgement, ceiling: Ceiling, count: int) -> Iterator[list[Point]]:
    """Yield places for so many lamps: a proposal for the light, and one for the data.

    There is one only for what falls short, and none for glare. The lamps are placed by a local
    search, and so that they do not overlap.
    """
    places_m = _thinned(CeilingGrid(ceiling, GRID_M).places_m(), _MOST_PLACES)
    if len(places_m) < count:
        return
    overlaps = ceiling.overlaps(places_m)
    lamps = ceiling.lamps_at(map(tuple, places_m))
    candidates = failed.scenario.model_copy(update={"aps": lamps})
    needs = []
    if failed.light_shortfalls("dim") or failed.light_shortfalls("uneven"):
        needs.append(_for_the_light(failed, candidates))
    if not failed.data_passed:
        needs.append(_for_the_data(failed, candidates))
    for scores_of in needs:
        starts = range(0, len(places_m), math.ceil(len(places_m) / _STARTS)) if count > 1 else [0]
        score, taken = max(_placed(scores_of, overlaps, count, start) for start in starts)
        if score > -np.inf:
            yield [tuple(places_m[n]) for n in taken]


def _placed(scores_of: Scores, overlaps: Ints, count: int, start: int) -> tuple[float, list[int]]:
    """Return a score and its places. From a first lamp at `start`, each in turn goes where is best.

    Greed alone would put the first of two lamps between two dark spots, where it helps neither.
    """
    taken = [start]
    score = -math.inf
    for _ in range(_ROUNDS * count if count > 1 else 1):
        checkpoint()
        taken = taken[1:] if len(taken) == count else taken
        scores = scores_of(taken)
        scores[taken] = -np.inf
        scores[overlaps[np.isin(overlaps, taken).any(axis=1)]] = -np.inf
        taken.append(int(scores.argmax()))
        score = float(scores.max())
    return score, taken


def _for_the_light(failed: Judgement, candidates: Scenario) -> Scores:
    """Return scores by the worst zone's mean or uniformity, each as a share of its target.

    `candidates` has a lamp at each place. A new lamp counts with its direct light alone.
    """
    zones = []
    for name, area in judged_areas(failed.scenario).items():
        points_m = _thinned(points_over(area, _LIGHT_STEP_M), _MOST_POINTS)
        direct_lx = _direct_lx(failed.scenario, points_m).sum(axis=1)
        bounced_lx = max(0, failed.lights[name].mean_lx - direct_lx.mean())  # taken to be even
        zones.append(
            (direct_lx + bounced_lx, _direct_lx(candidates, points_m), failed.light_targets[name])
        )

    def scores(taken: list[int]) -> Floats:
        shares = []
        for present_lx, added_lx, target in zones:
            lux = (present_lx + added_lx[:, taken].sum(axis=1))[:, None] + added_lx
            mean_lx = lux.mean(axis=0) + 1e-9
            if target.target_lx:
                shares.append(mean_lx / target.target_lx)
            if target.target_uniformity:
                shares.append(lux.min(axis=0) / mean_lx / target.target_uniformity)
        return np.min(shares, axis=0)

    return scores


def _for_the_data(failed: Judgement, candidates: Scenario) -> Scores:
    """Return scores by the LOS signal that new lamps give where people or spots went short.

    `candidates` has a lamp at each place. At each point, only the best new lamp counts.
    """
    points_m = _thinned(np.vstack(list(where_data_is_short(failed))), _MOST_POINTS)
    poses = poses_at(points_m, candidates.receiver.height_m)
    gain, _ = los_gain(Optics.of(candidates), poses)
    help_given = np.sqrt(gain / max(gain.max(initial=0), 1e-300))  # a faint link is still a link

    def scores(taken: list[int]) -> Floats:
        so_far = help_given[:, taken].max(axis=1, initial=0, keepdims=True)
        return np.maximum(help_given, so_far).sum(axis=0)

    return scores


def where_data_is_short(failed: Judgement) -> Iterator[Floats]:
    """Yield the points [point, 2] where unsatisfied UEs started, and those out of reach."""
    scenario = failed.scenario
    if failed.people and not failed.people.passed:
        start_m = Walk(scenario, np.arange(failed.people.snapshot_count)).start_m
        yield start_m[~failed.people.is_satisfied]
    if failed.reach and not failed.reach.passed:
        floor_map = failed.reach.floor_map
        cells = floor_map.judged_cells()
        is_short = floor_map.throughput_mbps.ravel()[cells] < scenario.requirements.throughput_mbps
        yield floor_map.points_m[cells[is_short]]


def _direct_lx(scenario: Scenario, points_m: Floats) -> Floats:
    """Return each lamp's direct light, [point, lamp]."""
    return direct_lx(scenario, np.insert(points_m, 2, scenario.receiver.height_m, axis=1))


def _thinned(points_m: Floats, most: int) -> Floats:
    """Return a random sample of at most so many points, in their order. It is always the same."""
    if len(points_m) <= most:
        return points_m
    return points_m[np.sort(np.random.default_rng(0).choice(len(points_m), most, replace=False))]
