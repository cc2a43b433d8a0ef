"""What each further lamp buys, as charts and as a table."""

from collections.abc import Sequence

from vlcgui._wording import rounded_down
from vlcgui.drawing.colours import DASHED, SOLID, Theme
from vlcgui.drawing.estimates import Chart, Series
from vlcgui.planning.people.wording import share_in_words
from vlcgui.planning.suggest.steps import LampCountStep
from vlcgui.scenario.model import Scenario
from vlcgui.studies.sweeps import Estimate

_HEADINGS = ("Lamps", "With data", "Mean lx", "Uniformity", "People served", "Reach", "")


def step_charts(steps: Sequence[LampCountStep], scenario: Scenario, theme: Theme) -> list[Chart]:
    """Return charts of the light and of the service against the number of lamps.

    Each has its requirement as a dashed line, and the verdict's own figure as a square.
    """
    light = scenario.lighting
    wanted = scenario.requirements
    figures = {
        "Mean (lx)": ([Estimate(each.mean_lx, None) for each in steps], light.target_lx),
        "Uniformity": (
            [Estimate(each.uniformity, None) for each in steps],
            light.target_uniformity,
        ),
    }
    if scenario.ue_ids:
        served = [Estimate(100 * (each.satisfied_share or 0), None) for each in steps]
        figures["Served (%)"] = served, 100 * wanted.satisfied_share
    else:
        reached = [Estimate(100 * each.reached_share, None) for each in steps]
        figures["Reach (%)"] = reached, 100 * wanted.share
    charts = []
    for label, (values, required) in figures.items():
        found = [(step.lamps, value) for step, value in zip(steps, values, strict=True)]
        judged = [point for step, point in zip(steps, found, strict=True) if step.is_verdict]
        line = [(lamps, Estimate(required, None)) for lamps, _ in found[:1] + found[-1:]]
        series = [
            Series(label="", points=line, colour=theme.warning, dashes=DASHED, marker=None),
            Series(label="", points=found, colour=theme.faint, dashes=SOLID, marker=0),
            Series(label="", points=judged, colour=theme.accent, dashes=SOLID, marker=1),
        ]
        charts.append(Chart("Lamps", label, series))
    return charts


def step_rows(steps: Sequence[LampCountStep]) -> Sequence[Sequence[str]]:
    """Return a table with its headings and a row for each number of lamps."""
    return [_HEADINGS] + [
        (
            str(step.lamps),
            str(step.data_lamps),
            rounded_down(step.mean_lx, 0),
            rounded_down(step.uniformity, 2),
            _served(step),
            share_in_words(step.reached_share),
            "the verdict" if step.is_verdict else "estimate",
        )
        for step in steps
    ]


def _served(step: LampCountStep) -> str:
    if step.satisfied_share is None:
        return "–"
    doubt = f" ± {100 * step.satisfied_ci95:.0f}" if step.satisfied_ci95 else ""
    return f"{share_in_words(step.satisfied_share)}{doubt}"
