"""A verdict in words, and as tables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from vlcgui._wording import counted, rounded_down
from vlcgui.drawing.summary import figure
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.planning.verdict import Verdict

MARKS = {True: "✓", False: "✗"}
WORDS = {True: "passes", False: "fails"}
_HEADINGS = ("Zone", "m²", "Mean lx", "Min lx", "Uniformity", "Light", "Map Mbit/s", "Covered")


class Finding(NamedTuple):
    name: str
    is_met: bool
    brief: str
    found: str
    wanted: str


def findings(verdict: "Verdict", scenario: Scenario) -> tuple[Finding, Finding]:
    """On the light, and on the data. Of several zones, the lowest figures decide."""
    light, data = scenario.lighting, scenario.requirements
    lux = rounded_down(min(each.mean_lx for each in verdict.zones.values()), 0) + " lx"
    even, share = rounded_down(verdict.uniformity, 2), percent(verdict.covered_share)
    where = " in each zone" * (len(verdict.zones) > 1)
    return (
        Finding(
            "Light",
            verdict.light_passed,
            f"{lux}, {even}",
            f"{lux}, uniformity {even}",
            f"{light.target_lx:g} lx, uniformity {light.target_uniformity:g}{where}",
        ),
        Finding(
            "Data",
            verdict.data_passed,
            share,
            f"{share} of the area",
            f"{data.throughput_mbps:g} Mbit/s on {100 * data.share:g}% of it",
        ),
    )


def percent(share: float) -> str:
    return rounded_down(100 * share, 1).removesuffix(".0") + "%"


def headline(verdict: "Verdict") -> str:
    return f"The layout {outcome(verdict)}"


def outcome(verdict: "Verdict") -> str:
    return "just " * (verdict.could_be_noise and verdict.light_passed) + WORDS[verdict.passed]


def judged_part(scenario: Scenario) -> str:
    count = sum(zone.kind == "work" for zone in scenario.zones)
    return counted(count, "work zone") if count else "the floor, less 0.5 m along the walls"


def run_line(verdict: "Verdict") -> str:
    if (run := verdict.run) is None:
        return ""
    interval = f" ± {run.ci95_mbps:.1f}" if run.ci95_mbps else ""
    return (
        f"Mean {figure(run.mean_throughput_mbps, '.1f')}{interval} Mbit/s, "
        f"5th percentile {figure(run.p5_throughput_mbps, '.1f')}"
    )


def zone_rows(verdict: "Verdict") -> Sequence[Sequence[str]]:
    return [_HEADINGS] + [
        (
            name,
            f"{each.area_m2:.1f}",
            rounded_down(each.mean_lx, 0),
            rounded_down(each.min_lx, 0),
            rounded_down(each.uniformity, 2),
            WORDS[each.is_lit],
            f"{each.mean_throughput_mbps:.1f}",
            percent(each.covered_share),
        )
        for name, each in verdict.zones.items()
    ]


def verdict_lines(verdict: "Verdict", scenario: Scenario) -> list[str]:
    return [
        *(
            f"{each.name} {WORDS[each.is_met]}: {each.found}; it needs {each.wanted}."
            for each in findings(verdict, scenario)
        ),
        *verdict.shortfalls,
        *([f"The scenario's own UEs: {run_line(verdict)}."] if verdict.run else []),
        f"{headline(verdict)}. This is an estimate, not a certificate.",
    ]
