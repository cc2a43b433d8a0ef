"""The glare that a lamp at each place of the ceiling would cause at each observer's eye.

Both terms of the unified glare rating (UGR) add up over lamps: the sum over the sources, and the
luminance of the background. So any layout's terms are a sum of rows, as its illuminance is.
"""

import functools
import math

import numpy as np
from scipy.spatial import KDTree

from vlcgui._arrays import Floats, Ints, Records
from vlcgui._checkpoint import doing
from vlcgui.optics.glare import background_terms, source_terms, ugr_of, why_glare_is_unknown
from vlcgui.planning.light.zone_glare import highest_ugr, observers_in, places_of_eyes
from vlcgui.planning.suggest.fittings import Fittings
from vlcgui.planning.suggest.rough_light import chunks_of_lamps, with_lamps
from vlcgui.scenario.model import Scenario
from vlcgui.studies.executors.in_process import Executor

_MOST_EYES = 3000  # enough for all of the verdict's up to 750 m²; beyond that, a sample
_MOST_BACKGROUNDS = 128  # eyes whose background is computed; the others take the nearest's
_TO_SPARE = 0.05  # in UGR, since each move puts the table a little off
_PER_UGR = 0.1  # in the score of the light, on whose scale that is like 3% too few lux


class GlareTable:
    """The terms [place, 2, eye] of the UGR, for the observers of the zones that limit it.

    The sources' term is exact and the background rough; `correct` makes each zone's UGR that of the
    verdict for one layout. The search aims at the limits only while `is_heeded`.
    """

    def __init__(self, fittings: Fittings, places_m: Floats, executor: Executor) -> None:
        self._fittings = fittings
        self.is_heeded = False
        limits = fittings.glare_limits
        self._limits = np.array(list(limits.values()))
        self._observers = {name: observers_in(fittings.scenario, name) for name in limits}
        share = _MOST_EYES / sum(map(len, self._observers.values()))
        rng = np.random.default_rng(0)
        by_zone = [
            each[rng.permutation(len(each))[: math.ceil(share * len(each))]]
            for each in self._observers.values()
        ]
        self._eyes = np.concatenate(by_zone)
        self._counts = np.array([len(each) for each in by_zone])
        self._starts = np.cumsum(self._counts) - self._counts
        self._errors = np.zeros(len(limits))  # in UGR, by zone: the verdict's less the table's
        self._corrected_by: Scenario | None = None

        lamps = (*fittings.aps_at(places_m), *fittings.kept)
        chunks = chunks_of_lamps(fittings.scenario, lamps)
        work = functools.partial(_terms_of, self._eyes, *_stand_ins(self._eyes))
        results: list[Floats] = []
        with doing("Rating the glare from each place of the ceiling") as reached:
            for result in executor.map(work, chunks):
                results.append(result)
                reached(len(results) / len(chunks))
        terms = np.concatenate(results)
        self.terms = terms[: len(places_m)]
        self._of_the_kept = terms[len(places_m) :].sum(axis=0)
        self._places_m = places_m
        self._nearest_place = KDTree(places_m)

    @staticmethod
    def is_needed(fittings: Fittings) -> bool:
        """Return whether some zone limits the glare, and that of the new lamps can be rated."""
        layout = with_lamps(fittings.scenario, (fittings.new_ap, *fittings.kept))
        return bool(fittings.glare_limits) and not why_glare_is_unknown(layout)

    def terms_of(self, places: list[int] | Ints) -> Floats:
        """Return the terms [2, eye] of lamps at those places, and of those that stay."""
        return self.terms.take(np.array(places, int), axis=0).sum(axis=0) + self._of_the_kept

    def terms_at(self, points_m: Floats) -> Floats:
        """Return the same for lamps anywhere. Each has the background of the nearest place."""
        places = self._nearest_place.query(points_m)[1]
        terms = self.terms_of(places)
        if not np.array_equal(points_m, self._places_m[places]):
            layout = with_lamps(self._fittings.scenario, self._fittings.aps_at(points_m))
            terms[0] = source_terms(layout, self._eyes).sum(axis=1) + self._of_the_kept[0]
        return terms

    def ratings(self, terms: Floats) -> dict[str, float]:
        """Return the UGR of each zone that limits it, by its name."""
        highest = np.maximum.reduceat(ugr_of(*terms), self._starts) + self._errors
        return dict(zip(self._observers, highest.clip(0).tolist(), strict=True))

    def excess(self, terms: Floats) -> float:
        """Return by how much the UGR is above its limit, in the zone where that is most."""
        return float((list(self.ratings(terms).values()) - self._limits).max())

    def lowered(self, light_scores: Floats, terms: Floats) -> Floats:
        """Return the light's scores [...], where one that glares by its terms counts as not lit.

        Besides the worst eye, all that are above their limit count: one move may mend only some.
        """
        allowed = np.maximum(self._limits - self._errors - _TO_SPARE, 0).repeat(self._counts)
        excess = np.maximum(ugr_of(terms[..., 0, :], terms[..., 1, :]) - allowed, 0)
        shortfall = excess.max(axis=-1) + 2 * np.sqrt(np.mean(excess**2, axis=-1))
        glaring_scores = np.minimum(light_scores, 0) - _PER_UGR * shortfall
        return np.where(shortfall > 0, glaring_scores, light_scores)

    def correct(self, points_m: Floats, layout: Scenario) -> None:
        """Make the table agree with the verdict on a layout, with new lamps at those points."""
        if layout == self._corrected_by:
            return
        with doing("Rating the glare"):
            exact = [highest_ugr(layout, eyes) for eyes in self._observers.values()]
        rough = np.maximum.reduceat(ugr_of(*self.terms_at(points_m)), self._starts)
        self._errors = np.array(exact) - rough
        self._corrected_by = layout


def _stand_ins(eyes: Records) -> tuple[Ints, Ints]:
    """Return a few eyes that are spread evenly, and for every eye the nearest among those.

    They are chosen in farthest-first order, in which eyes that look different ways are far apart.
    """
    places = places_of_eyes(eyes)
    chosen = [0]
    away = np.linalg.norm(places - places[0], axis=1)
    while len(chosen) < _MOST_BACKGROUNDS and away.any():
        chosen.append(int(away.argmax()))
        away = np.minimum(away, np.linalg.norm(places - places[chosen[-1]], axis=1))
    return np.array(chosen), KDTree(places[chosen]).query(places)[1]


def _terms_of(eyes: Records, chosen: Ints, nearest: Ints, scenario: Scenario) -> Floats:
    """Return the terms [lamp, 2, eye], with a draft of the backgrounds at the chosen eyes."""
    backgrounds = background_terms(scenario, eyes[chosen], is_draft=True)[nearest]
    return np.stack([source_terms(scenario, eyes).T, backgrounds.T], axis=1).astype(np.float32)
