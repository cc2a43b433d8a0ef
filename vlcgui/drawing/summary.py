"""A run's figures as text, the same in the terminal and in the window."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui.simulation.metrics import SchemeResult

HEADINGS = ("Scheme", "Mean", "±95%", "5th pct", "SFI", "Δ", "Jain", "Unserved", "Utility")


def figure(value: float | None, style: str) -> str:
    return "–" if value is None else format(value, style if abs(value) < 1e7 else ".2e")


def summary_rows(results: Mapping[str, "SchemeResult"]) -> list[tuple[str, ...]]:
    return [
        (
            name,
            figure(result.mean_throughput_mbps, ".2f"),
            figure(result.ci95_mbps, ".2f"),
            figure(result.p5_throughput_mbps, ".2f"),
            figure(result.sfi, ".2f"),
            figure(result.delta, ".2f"),
            figure(result.jain, ".3f"),
            figure(result.unserved_fraction, ".1%"),
            figure(result.mean_utility, ".1f"),
        )
        for name, result in results.items()
    ]


def conditions(scenario: Scenario) -> str:
    """The settings that a reader needs in order to compare two results."""
    link = scenario.link
    return (
        f"half FOV {scenario.receiver.half_fov_deg:g}°, interference {link.interference}, "
        f"idle APs {link.idle_aps}, blocking {link.blocking_probability:g}, "
        f"seed {scenario.run.seed}"
    )
