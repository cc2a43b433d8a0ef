import numpy as np
import pytest
from scipy import stats

import vlcgui
from tests.support.rooms import room

SCENARIO = vlcgui.load_scenario("paper-grid").with_fields({"run.snapshots": 5, "run.slots": 8})


@pytest.fixture(scope="module")
def rates():
    """[snapshot, slot, UE]"""
    return np.array([[s.rate_mbps for s in vlcgui.slots(SCENARIO, snapshot=n)] for n in range(5)])


@pytest.fixture(scope="module")
def result():
    return vlcgui.run(SCENARIO, "greedy").schemes["greedy"]


def test_figures_follow_their_definitions(rates, result):
    throughput = rates.mean(axis=1)
    means = throughput.mean(axis=1)
    sfi = ((throughput.max(axis=1) - throughput.min(axis=1)) / means).mean()
    low, high = stats.t.interval(0.95, 4, scale=stats.sem(means))
    utilities = [s.utility for n in range(5) for s in vlcgui.slots(SCENARIO, snapshot=n)]
    figures = result.to_dict()
    assert figures.pop("ue_throughput_mbps") == pytest.approx(throughput.mean(axis=0))
    assert figures.pop("ue_handovers") == figures.pop("ue_radio_mbps") == [0] * 25
    for name in ("ue_on_time_share", "ue_delay_p99_ms", "ue_delay_mean_ms"):
        assert figures.pop(name) == [None] * 25
    assert figures == pytest.approx(
        {
            "satisfied_share": (throughput >= 20).mean(),
            "mean_throughput_mbps": means.mean(),
            "ci95_mbps": (high - low) / 2,
            "p5_throughput_mbps": np.percentile(throughput, 5),
            "sfi": sfi,
            "delta": means.mean() / sfi,
            "jain": (throughput.sum(axis=1) ** 2 / (25 * (throughput**2).sum(axis=1))).mean(),
            "unserved_fraction": (rates == 0).mean(),
            "mean_utility": np.mean(utilities),
        }
    )


def test_both_cdfs_are_exact_at_their_points(rates, result):
    for samples, (x, y) in [
        (rates, result.rate_cdf()),
        (rates.mean(axis=1), result.throughput_cdf()),
    ]:
        assert y == pytest.approx([(samples <= value).mean() for value in x])
    assert result.rate_cdf()[0][0] == 0


def test_the_cdf_of_rates_has_no_top():
    faint_noise = {"link__noise_psd_a2_per_hz": 1e-40, "link__bandwidth_mhz": 1e-6}
    result = vlcgui.run(room([(3, 3)], [(3, 3)], **faint_noise), "greedy").schemes["greedy"]
    assert result.mean_throughput_mbps > 27e-6  # where the usual bins end
    assert result.rate_cdf()[0].item() == pytest.approx(result.mean_throughput_mbps, rel=1e-3)
