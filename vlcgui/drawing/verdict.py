"""A verdict in words, and as a table."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vlcgui._wording import rounded_down
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.planning.verdict import Verdict

_HEADINGS = ("Zone", "m²", "Mean lx", "Min lx", "Uniformity", "Light", "Mean Mbit/s", "Covered")
_WORDS = {True: "passes", False: "fails"}


def zone_rows(verdict: "Verdict") -> Sequence[Sequence[str]]:
    return [_HEADINGS] + [
        (
            name,
            f"{each.area_m2:.1f}",
            rounded_down(each.mean_lx, 0),
            rounded_down(each.min_lx, 0),
            rounded_down(each.uniformity, 2),
            _WORDS[each.is_lit],
            f"{each.mean_throughput_mbps:.1f}",
            rounded_down(100 * each.covered_share, 1) + "%",
        )
        for name, each in verdict.zones.items()
    ]


def verdict_lines(verdict: "Verdict", scenario: Scenario) -> list[str]:
    light, data = scenario.lighting, scenario.requirements
    return [
        f"Light {_WORDS[verdict.light_passed]}: each zone needs a mean of {light.target_lx:g} lx "
        f"and a uniformity of {light.target_uniformity:g}.",
        f"Data {_WORDS[verdict.data_passed]}: one more UE gets {data.throughput_mbps:g} Mbit/s on "
        f"{rounded_down(100 * verdict.covered_share, 1)}% of the area, "
        f"and needs it on {100 * data.share:g}%.",
        f"The layout {_WORDS[verdict.passed]}. This is an estimate, not a certificate.",
    ]
