"""The local fits against a ridge regression that is solved for one spot at a time."""

import numpy as np
import pytest

from vlcgui.planning.throughput.regression import LocalFits
from vlcgui.planning.throughput.spots import Spots
from vlcgui.planning.throughput.trials import SAMPLE

MOST = 220
# So many samples of each view that all are taken, that they are scanned, and that a tree is asked.
SAMPLES_OF_A_VIEW = {b"few": 5, b"some": 60, b"more": 900, b"dense": 3000, b"many": 9000, b"": 50}


def tried_at_random(rng, corner_m):
    views = rng.permutation([view for view, n in SAMPLES_OF_A_VIEW.items() for _ in range(n)])
    points_m = rng.uniform(0, 4, (len(views), 2))
    log_rate = rng.uniform(2, 4, len(views))
    samples = np.zeros(len(views), SAMPLE)
    samples["throughput_mbps"] = np.exp(log_rate) * rng.uniform(0, 1 + points_m[:, 0])
    samples["served_share"] = rng.uniform(0, 1, len(views))
    samples["served_sinr_db"] = rng.normal(10 * points_m[:, 1])
    samples[["served_share", "served_sinr_db"]][::7] = (0, np.nan)
    return Spots(corner_m + points_m, views.tolist(), log_rate), samples


def plain_fit(point_m, view, log_rate, tried, samples):
    views = np.array(tried.views)
    alike = np.flatnonzero(views == view if view in tried.views else views != b"")
    away_m = np.linalg.norm(tried.points_m[alike] - point_m, axis=1)
    near = alike[np.argsort(away_m)[: np.clip((away_m <= 0.8).sum(), 100, MOST)]]
    terms = np.column_stack(
        [np.ones(len(near)), tried.points_m[near] - point_m, tried.log_rate[near] - log_rate]
    )
    values = np.column_stack(
        [
            samples["throughput_mbps"][near] / np.exp(tried.log_rate[near]),
            samples["served_share"][near],
        ]
    )
    solver = np.linalg.pinv(np.vstack([terms, np.diag(np.sqrt([0, 20, 20, 1]))]))
    slopes = solver[:, : len(near)] @ values
    level = slopes[0].clip(values.min(axis=0), values.max(axis=0))
    variance = ((values - terms @ slopes)[:, 0] ** 2).sum() / max(len(near) - 4, 1)
    error = np.sqrt(variance * solver[0] @ solver[0]) if (views == view).sum() >= 8 else np.inf
    return (
        level[0] * np.exp(log_rate),
        level[1],
        plain_sinr(terms, samples[near]),
        error * np.exp(log_rate),
    )


def plain_sinr(terms, samples):
    weights = np.sqrt(samples["served_share"] / samples["served_share"].mean())
    sinr_db = samples["served_sinr_db"]
    rows = np.vstack([weights[:, None] * terms, np.diag(np.sqrt([0, 20, 20, 1]))])
    slopes, *_ = np.linalg.lstsq(rows, np.append(weights * np.nan_to_num(sinr_db), [0] * 4))
    return slopes[0].clip(np.nanmin(sinr_db), np.nanmax(sinr_db))


@pytest.mark.parametrize("corner_m", [0, 990])
def test_each_spot_gets_the_ridge_regression_through_its_nearest_samples(corner_m):
    rng = np.random.default_rng(0)
    tried, samples = tried_at_random(rng, corner_m)
    views = [view for view in (*SAMPLES_OF_A_VIEW, b"unseen") if view for _ in range(4)]
    corners_m = np.tile([(0.1, 0.2), (1.5, 2), (3, 0.9), (3.9, 3.8)], (len(views) // 4, 1))
    wanted = Spots(corner_m + corners_m, views, rng.uniform(2, 4, len(views)))
    fits = LocalFits()
    for some in np.split(np.arange(len(samples)), [7000, len(samples) - 3]):
        fits.add(tried.taken(some), samples[some])
        found = fits.at(wanted, MOST)
    expected = [plain_fit(*spot, tried, samples) for spot in zip(*wanted, strict=True)]
    np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-11)


def test_a_spot_without_a_lamp_gets_nothing_and_one_without_samples_is_unknown():
    found = LocalFits().at(Spots(np.ones((2, 2)), [b"", b"lamp"], np.ones(2)), MOST)
    assert found.throughput_mbps.tolist() == [0, 0]
    assert found.error_mbps.tolist() == [0, np.inf]


def test_where_service_fades_out_the_sinr_stays_among_those_that_were_sampled():
    rng = np.random.default_rng(0)
    points_m = rng.uniform(0, 2, (150, 2))
    samples = np.zeros(len(points_m), SAMPLE)
    is_served = points_m[:, 0] < 0.9
    samples["served_share"] = is_served * rng.uniform(0, 1, len(points_m))
    sampled_db = 30 - 20 * samples["served_share"]
    samples["served_sinr_db"] = np.where(is_served, sampled_db, np.nan)
    fits = LocalFits()
    fits.add(Spots(points_m, [b"lamp"] * len(points_m), -5 * points_m[:, 0]), samples)
    line_m = np.linspace((0, 1), (2, 1), 2000)
    found = fits.at(Spots(line_m, [b"lamp"] * len(line_m), -5 * line_m[:, 0]), MOST)
    assert 0 < found.served_share[found.served_share > 0].min() < 0.002
    assert 10 <= np.nanmin(found.served_sinr_db) < np.nanmax(found.served_sinr_db) <= 30
    assert (np.isnan(found.served_sinr_db) == (found.served_share == 0)).all()
