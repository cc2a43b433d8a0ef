"""Charts of estimates with their 95% confidence intervals, as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from vlcgui.drawing.colours import (
    VARIANT_DASHES,
    Dashes,
    cluster_style,
    scheme_marker,
    scheme_style,
)
from vlcgui.drawing.summary import flagged
from vlcgui.scenario.editing.swept_lamps import SECTION, SweptLamps
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import field_at
from vlcgui.simulation.metrics.in_use import USE_METRICS
from vlcgui.studies.sweeps import Estimate, Figures, Sweep, estimate

SCHEME_METRICS = {
    "mean_throughput_mbps": "Mean throughput (Mbit/s)",
    "p5_throughput_mbps": "5th percentile of throughput (Mbit/s)",
    "sfi": "SFI",
    "delta": "Δ (Mbit/s)",
    "jain": "Jain's index",
    "unserved_fraction": "Unserved share of UE-slots",
    "mean_utility": "Mean utility",
}
LIGHT_METRICS = {
    "mean_lx": "Mean illuminance (lx)",
    "min_lx": "Lowest illuminance (lx)",
    "uniformity": "Uniformity of the light",
    "lamps": "Number of lamps",
}
METRICS = SCHEME_METRICS | USE_METRICS | LIGHT_METRICS
_OWNERS = {
    "radios": "WiFi",
    "aps": "AP",
    "ues": "UE",
    "seats": "Seat",
    "room": "Room",
    "receiver": "Receiver",
}

# By the label of a line in a sweep's chart: each x on it, with the number of its point.
_Variants = dict[str, list[tuple[Any, int]]]


@dataclass(frozen=True)
class Series:
    """One line of a chart, or one set of bars: an estimate at each x."""

    label: str
    points: Sequence[tuple[Any, Estimate]]
    colour: str
    dashes: Dashes
    marker: int | None  # which of the symbols


@dataclass(frozen=True)
class Chart:
    """One pair of axes and the series on them."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    categories: Sequence[Any] = ()  # where x is no number
    style: Literal["lines", "log", "bars", "dots"] = "lines"
    title: str = ""
    definition: str = ""  # of what y is, where a reader would not know

    def columns(self, series: Series) -> tuple[list[float], list[float], list[float]]:
        """Return x, y and the half-interval of the defined points, from left to right."""
        rows = sorted(
            (self.categories.index(x) if self.categories else x, found.value, found.ci95 or 0)
            for x, found in series.points
            if found.value is not None
        )
        return [x for x, _, _ in rows], [y for _, y, _ in rows], [half for _, _, half in rows]


def scheme_series(
    name: str, position: int, points: Sequence[tuple[Any, Estimate]], label: str = ""
) -> Series:
    """Return those points in the colour, dashes and symbol of that scheme."""
    colour, dashes = scheme_style(name, position)
    return Series(
        label=label or name,
        points=points,
        colour=colour,
        dashes=dashes,
        marker=scheme_marker(name, position),
    )


def axis_label(path: str) -> str:
    """Return the title and unit of the field at that path, or else the path itself."""
    section, _, name = path.partition(".")
    field = SweptLamps.model_fields.get(name) if section == SECTION else field_at(Scenario, path)
    if field is None or not field.title:
        return path
    extra = field.json_schema_extra
    unit = f" ({extra['unit']})" if isinstance(extra, dict) and extra.get("unit") else ""
    owner = _OWNERS.get(section)
    is_ambiguous = owner and (owner in ("AP", "UE", "WiFi") or path.endswith("_m"))
    return (f"{owner} {field.title.lower()}" if is_ambiguous else field.title) + unit


def sweep_chart(sweep: Sweep, results: Sequence[Figures], metric: str) -> Chart:
    """Return the chart of a metric over a sweep's finished points.

    The first field runs along x. Colour tells the scheme, and dashes all else that varies.
    """
    if metric in LIGHT_METRICS:
        series = _light_series(sweep, metric)
    else:
        series = _series_of_schemes(sweep, results, metric)
    paths = list(sweep.fields)
    xs = list(sweep.fields[paths[0]] if paths else sweep.layouts)
    is_numeric = all(isinstance(x, int | float) for x in xs)
    x_label = axis_label(paths[0]) if paths else "Layout"
    return Chart(
        x_label=x_label, y_label=METRICS[metric], series=series, categories=() if is_numeric else xs
    )


def _variants(sweep: Sweep, point_count: int) -> _Variants:
    """Return the sweep's first points, grouped by all that varies other than x."""
    paths = list(sweep.fields)
    variants: _Variants = {}
    for number, point in enumerate(sweep.points[:point_count]):
        words = [point.layout] if paths and len(sweep.layouts) > 1 else []
        words += [f"{axis_label(path)} {point.values[1]}" for path in paths[1:]]
        x = point.values[0] if paths else point.layout
        variants.setdefault(", ".join(words), []).append((x, number))
    return variants


def _light_series(sweep: Sweep, metric: str) -> list[Series]:
    """Return a series for each variant, since the light does not depend on the scheme."""
    series = []
    for number, (variant, points) in enumerate(_variants(sweep, len(sweep.lights)).items()):
        lights = [(x, Estimate(sweep.lights[n][metric], None)) for x, n in points]
        dashes = VARIANT_DASHES[number % len(VARIANT_DASHES)]
        series.append(
            Series(
                label=variant or "Any scheme",
                points=lights,
                colour=cluster_style(number + 4)[0],
                dashes=dashes,
                marker=number,
            )
        )
    return series


def _series_of_schemes(sweep: Sweep, results: Sequence[Figures], metric: str) -> list[Series]:
    """Return a series for each scheme in each variant."""
    variants = _variants(sweep, len(results))
    series = []
    for position, scheme in enumerate(sweep.schemes):
        colour, dashes = scheme_style(scheme.name, position)
        for number, (variant, points) in enumerate(variants.items()):
            found = [(x, results[n][scheme.name]) for x, n in points]
            name = flagged(scheme.name, *(each for _, each in found))
            series.append(
                Series(
                    label=f"{name}, {variant}" if variant else name,
                    points=[(x, estimate(each, metric)) for x, each in found],
                    colour=colour,
                    dashes=VARIANT_DASHES[number % len(VARIANT_DASHES)] if variant else dashes,
                    marker=number if variant else scheme_marker(scheme.name, position),
                )
            )
    return series
