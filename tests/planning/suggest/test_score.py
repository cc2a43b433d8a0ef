"""The light's score against its formula, and its bounds against the score."""

import numpy as np
import pytest

from vlcgui.planning.suggest.light_score import LIT, LightScore
from vlcgui.scenario.lighting import LightTarget

ZONE_STARTS = np.array([0, 7, 30])
POINTS = 60
TARGETS = [LightTarget(500, 0.6), LightTarget(300, 0.7), LightTarget(0, 0.4)]


def plain_score(lux):
    margins = []
    shortfalls = []
    for zone, target in zip(np.split(lux, ZONE_STARTS[1:]), TARGETS, strict=True):
        of_mean = zone.mean() / target.target_lx - 1 if target.target_lx else 1
        of_uniformity = zone.min() / zone.mean() - target.target_uniformity
        lacking = (target.target_uniformity - zone / zone.mean()).clip(0)
        margins += [of_mean, of_uniformity]
        shortfalls.append(
            max(-of_mean, 0) + max(-of_uniformity, 0) + 2 * np.mean(lacking**2) ** 0.5
        )
    return 2 + 0.2 * min(*margins, 0.1) if min(margins) >= 0 else -3 * np.mean(shortfalls)


@pytest.fixture
def lux():
    rng = np.random.default_rng(0)
    return rng.uniform(rng.uniform(100, 500, (200, 1)), 800, (200, POINTS))


def test_the_score_is_its_formula(lux):
    scores = LightScore(TARGETS, ZONE_STARTS, POINTS, float)(lux)
    assert 0.1 < (scores >= LIT).mean() < 0.9
    assert scores == pytest.approx([plain_score(each) for each in lux], abs=1e-12)


def test_a_bound_is_never_below_the_score_and_meets_it_on_the_dark_points(lux):
    light = LightScore(TARGETS, ZONE_STARTS, POINTS, float)
    means_lx = light.means_lx(lux)
    for own, score in enumerate(light(lux)):
        points = light.dark_points(lux[own], means_lx[own])
        bounds = light.upper_bounds(means_lx, points, lux[:, points])
        assert (bounds >= light(lux) - 1e-12).all()
        assert score >= LIT or bounds[own] == pytest.approx(score, abs=1e-12)
