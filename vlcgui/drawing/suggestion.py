"""What each further lamp buys, as charts."""

from collections.abc import Sequence

from vlcgui.drawing.colours import DASHED, SOLID, Theme
from vlcgui.drawing.estimates import Chart, Series
from vlcgui.planning.suggest.suggestion import Step
from vlcgui.scenario.model import Scenario
from vlcgui.studies.sweeps import Estimate


def step_charts(steps: Sequence[Step], scenario: Scenario, theme: Theme) -> list[Chart]:
    """Each has its requirement as a dashed line."""
    light, counts = scenario.lighting, [step.lamps for step in steps]
    figures = {
        "Mean (lx)": ([step.mean_lx for step in steps], light.target_lx),
        "Uniformity": ([step.uniformity for step in steps], light.target_uniformity),
        "Covered (%)": (
            [100 * step.covered_share for step in steps],
            100 * scenario.requirements.share,
        ),
    }
    charts = []
    for label, (values, wanted) in figures.items():
        found = [
            (count, Estimate(value, None)) for count, value in zip(counts, values, strict=True)
        ]
        line = [(count, Estimate(wanted, None)) for count in counts[:1] + counts[-1:]]
        series = [
            Series("", line, theme.warning, DASHED, None),
            Series("", found, theme.accent, SOLID, 0),
        ]
        charts.append(Chart("Lamps", label, series))
    return charts
