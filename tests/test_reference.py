import json
from pathlib import Path

import numpy as np
import pytest

import vlcgui
from vlcgui.schemes.registry import BUILT_IN

FILES = {
    p.stem: json.loads(p.read_text()) for p in (Path(__file__).parent / "reference").glob("*.json")
}
MEANS = FILES.pop("paper-grid-means")["mean_throughput_mbps"]
CASES = [
    (name, scheme.name)
    for name, case in sorted(FILES.items())
    for scheme in BUILT_IN
    if scheme.name in case["expected"]["ue_throughput_mbps"]
]


@pytest.mark.parametrize(("name", "scheme"), CASES)
def test_each_ue_gets_the_reference_throughput(name, scheme):
    case = FILES[name]
    result = vlcgui.run(vlcgui.Scenario.from_dict(case["scenario"]), scheme).schemes[scheme]
    tolerance = {"rel": 1e-4} if "dark" in name else {"abs": 1}
    expected = case["expected"]["ue_throughput_mbps"][scheme]
    assert result.ue_throughput_mbps.tolist() == pytest.approx(expected, **tolerance)


def test_gains_match_the_reference():
    case = FILES["grid-reflections"]
    gains = vlcgui.channel(vlcgui.Scenario.from_dict(case["scenario"]))
    np.testing.assert_allclose(gains.los, case["expected"]["los"], rtol=1e-6)
    np.testing.assert_allclose(gains.reflected, case["expected"]["reflected"], rtol=0.01)


@pytest.mark.parametrize("half_fov_deg", MEANS)
@pytest.mark.slow
def test_means_on_the_papers_grid(half_fov_deg):
    scenario = vlcgui.load_scenario("paper-grid").with_fields(
        {"receiver.half_fov_deg": float(half_fov_deg)}
    )
    results = dict(vlcgui.run(scenario).schemes)
    silent = scenario.with_fields({"link.idle_aps": "silent"})
    results["ufr_idle_silent"] = vlcgui.run(silent, "ufr").schemes["ufr"]
    means = {name: result.mean_throughput_mbps for name, result in results.items()}
    assert means == pytest.approx(MEANS[half_fov_deg], abs=2.5)


def link_case(name):
    case = json.loads((Path(__file__).parent / "reference" / "link" / f"{name}.json").read_text())
    return vlcgui.Scenario.from_dict(case["scenario"]), case["expected"]


@pytest.mark.parametrize(
    "name", ["dark-walls", "dim-cells", "three-bounces-direct", "three-bounces-total"]
)
@pytest.mark.slow
def test_each_ue_gets_the_reference_throughput_under_the_practical_link(name):
    scenario, expected = link_case(name)
    tolerance = {"abs": 3} if "bounces" in name else {"rel": 1e-4}
    for scheme, mbps in expected["ue_throughput_mbps"].items():
        found = vlcgui.run(scenario, scheme).schemes[scheme].ue_throughput_mbps
        assert found.tolist() == pytest.approx(mbps, **tolerance)


def test_the_channel_in_time_matches_the_reference():
    scenario, expected = link_case("impulse-response")
    found = vlcgui.channel(scenario, mhz=expected["mhz"])
    np.testing.assert_allclose(found.delay_spread_ns, expected["delay_spread_ns"], rtol=0.03)
    assert (abs(found.response - expected["response"]) < 0.02 * found.response[0]).all()
    np.testing.assert_allclose(found.response[0], found.los + found.reflected, rtol=1e-12)


@pytest.mark.parametrize("name", ["handover", "sounding", "streams", "wifi-both", "wifi-fallback"])
@pytest.mark.slow
def test_each_ue_gets_the_reference_figures_in_a_room_in_use(name):
    case = json.loads((Path(__file__).parent / "reference" / "in-use" / f"{name}.json").read_text())
    result = vlcgui.run(vlcgui.Scenario.from_dict(case["scenario"]), list(case["expected"]))
    for scheme, figures in case["expected"].items():
        found = result.to_dict()["schemes"][scheme]
        for key, expected in figures.items():
            assert found[key] == pytest.approx(expected, rel=1e-4, abs=1e-5), (scheme, key)
