"""What each further lamp buys, as charts and as a table."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from vlcgui.drawing.colours import DASHED, SOLID, Theme
from vlcgui.drawing.estimates import Chart, Series
from vlcgui.drawing.verdict import price_in_words
from vlcgui.planning.areas import light_targets
from vlcgui.planning.light.figures import Fault, Light, figure_and_target
from vlcgui.planning.people.wording import share_in_words
from vlcgui.planning.suggest.steps import LampCountStep, lights_of
from vlcgui.scenario.lighting import LightTarget
from vlcgui.scenario.model import Scenario
from vlcgui.studies.sweeps import Estimate

MOST_CHARTS = 4  # the mean, the uniformity, the glare where it is judged, and the service


class _LightFigure(NamedTuple):
    """One figure of the light, with its names."""

    fault: Fault
    of_a_light: str  # the attribute of a `Light`
    of_a_target: str  # that of a `LightTarget`
    label: str  # of a chart's axis
    relative_label: str  # likewise, where the zones' targets differ
    heading: str  # of a table's column


_MEAN = _LightFigure(
    fault="dim",
    of_a_light="mean_lx",
    of_a_target="target_lx",
    label="Mean (lx)",
    relative_label="Mean / need",
    heading="Mean lx",
)
_UNIFORMITY = _LightFigure(
    fault="uneven",
    of_a_light="uniformity",
    of_a_target="target_uniformity",
    label="Uniformity",
    relative_label="Uniformity / need",
    heading="Uniformity",
)
_GLARE = _LightFigure(
    fault="glaring",
    of_a_light="ugr",
    of_a_target="max_ugr",
    label="UGR",
    relative_label="UGR / limit",
    heading="UGR",
)


def step_charts(steps: Sequence[LampCountStep], scenario: Scenario, theme: Theme) -> list[Chart]:
    """Return charts of the light and of the service against the number of lamps.

    Each has its requirement as a dashed line, and the verdict's own figure as a square. A figure of
    the light is that of the zone with least to spare: as a ratio to its target, if those differ.
    """
    targets = light_targets(scenario)
    wanted = scenario.requirements
    curves = [_curve_of(figure, steps, targets) for figure in _figures_in(steps, targets)]
    if scenario.ue_ids:
        served = [100 * (each.satisfied_share or 0) for each in steps]
        curves.append(("Served (%)", served, 100 * wanted.satisfied_share))
    else:
        reached = [100 * each.reached_share for each in steps]
        curves.append(("Reach (%)", reached, 100 * wanted.share))
    charts = []
    for label, values, required in curves:
        found = [(step.lamps, Estimate(y, None)) for step, y in zip(steps, values, strict=True)]
        judged = [point for step, point in zip(steps, found, strict=True) if step.is_verdict]
        line = [(lamps, Estimate(required, None)) for lamps, _ in found[:1] + found[-1:]]
        series = [
            Series(label="", points=line, colour=theme.warning, dashes=DASHED, marker=None),
            Series(label="", points=found, colour=theme.faint, dashes=SOLID, marker=0),
            Series(label="", points=judged, colour=theme.accent, dashes=SOLID, marker=1),
        ]
        charts.append(Chart("Lamps", label, series))
    return charts


def step_rows(steps: Sequence[LampCountStep], scenario: Scenario) -> Sequence[Sequence[str]]:
    """Return a table with its headings and a row for each number of lamps.

    The electrical power and the price have columns if they are known.
    """
    targets = light_targets(scenario)
    columns = {
        "Lamps": [str(each.lamps) for each in steps],
        "With data": [str(each.data_lamps) for each in steps],
    }
    for figure in _figures_in(steps, targets):
        columns[figure.heading] = [_in_words(figure, each, targets) for each in steps]
    columns["People served"] = [_served(each) for each in steps]
    columns["Reach"] = [share_in_words(each.reached_share) for each in steps]
    costs: list[tuple[str, list[float | None], Callable[[float], str]]] = [
        ("Electrical W", [each.input_w for each in steps], "{:,.0f}".format),
        ("W/m²", [each.input_w_per_m2 for each in steps], "{:.1f}".format),
        ("Price", [each.price for each in steps], lambda price: price_in_words(scenario, price)),
    ]
    for heading, values, in_words in costs:
        if any(each is not None for each in values):
            columns[heading] = ["–" if each is None else in_words(each) for each in values]
    columns[""] = ["the verdict" if each.is_verdict else "estimate" for each in steps]
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _figures_in(
    steps: Sequence[LampCountStep], targets: Mapping[str, LightTarget]
) -> list[_LightFigure]:
    """Return the figures of the light to show. Glare is one if it is limited and rated."""
    is_limited = any(each.max_ugr is not None for each in targets.values())
    is_rated = bool(steps) and all(each.ugr is not None for each in steps)
    return [_MEAN, _UNIFORMITY, _GLARE] if is_limited and is_rated else [_MEAN, _UNIFORMITY]


def _worst_zone(
    figure: _LightFigure, step: LampCountStep, targets: Mapping[str, LightTarget]
) -> tuple[Light, LightTarget]:
    """Return the light and the target of the zone that the verdict would name for a figure."""
    pairs = [(light, targets[name]) for name, light in lights_of(step).items()]
    return min(pairs, key=lambda pair: pair[0].standing(pair[1], figure.fault))


def _different_needs(figure: _LightFigure, targets: Mapping[str, LightTarget]) -> set[float]:
    """Return the zones' targets for a figure. A zone that asks for nothing has none."""
    return {getattr(each, figure.of_a_target) for each in targets.values()} - {None, 0}


def _curve_of(
    figure: _LightFigure, steps: Sequence[LampCountStep], targets: Mapping[str, LightTarget]
) -> tuple[str, list[float], float]:
    """Return a chart's label, a figure of each step, and what is required."""
    needs = _different_needs(figure, targets)
    worst = [_worst_zone(figure, each, targets) for each in steps]
    values = [getattr(light, figure.of_a_light) or 0.0 for light, _ in worst]
    if len(needs) < 2:
        return figure.label, values, max(needs, default=0)
    own = [getattr(target, figure.of_a_target) or math.nan for _, target in worst]
    return figure.relative_label, [a / b for a, b in zip(values, own, strict=True)], 1


def _in_words(figure: _LightFigure, step: LampCountStep, targets: Mapping[str, LightTarget]) -> str:
    """Return a step's figure, such as "512", or "512 (needs 500)" with its zone's own target."""
    found, wanted = figure_and_target(figure.fault, *_worst_zone(figure, step, targets))
    has_own_target = len(_different_needs(figure, targets)) > 1
    return (f"{found} (needs {wanted})" if has_own_target else found).replace(" lx", "")


def _served(step: LampCountStep) -> str:
    if step.satisfied_share is None:
        return "–"
    doubt = f" ± {100 * step.satisfied_ci95:.0f}" if step.satisfied_ci95 else ""
    return f"{share_in_words(step.satisfied_share)}{doubt}"
