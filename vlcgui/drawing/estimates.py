"""Charts of estimates with their intervals, as data."""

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
METRICS = SCHEME_METRICS | LIGHT_METRICS


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[Any, Estimate]]
    colour: str
    dashes: Dashes
    marker: int | None  # which of the symbols


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    series: Sequence[Series]
    categories: Sequence[Any] = ()  # where x is no number
    style: Literal["lines", "log", "bars", "dots"] = "lines"
    title: str = ""
    definition: str = ""  # of what y is, where a reader would not know

    def columns(self, series: Series) -> tuple[list[float], list[float], list[float]]:
        """x, y and the half-interval of the points that are defined, from left to right."""
        rows = sorted(
            (self.categories.index(x) if self.categories else x, found.value, found.ci95 or 0)
            for x, found in series.points
            if found.value is not None
        )
        return [r[0] for r in rows], [r[1] for r in rows], [r[2] for r in rows]


def scheme_series(
    name: str, position: int, points: Sequence[tuple[Any, Estimate]], label: str = ""
) -> Series:
    return Series(
        label or name, points, *scheme_style(name, position), scheme_marker(name, position)
    )


def axis_label(path: str) -> str:
    section, _, name = path.partition(".")
    field = SweptLamps.model_fields.get(name) if section == SECTION else field_at(Scenario, path)
    if field is None or not field.title:
        return path
    extra = field.json_schema_extra
    unit = f" ({extra['unit']})" if isinstance(extra, dict) and extra.get("unit") else ""
    owner = {"aps": "AP", "ues": "UE", "seats": "Seat", "room": "Room", "receiver": "Receiver"}.get(
        path.split(".")[0]
    )
    is_ambiguous = owner and (owner in ("AP", "UE") or path.endswith("_m"))
    return (f"{owner} {field.title.lower()}" if is_ambiguous else field.title) + unit


def sweep_chart(sweep: Sweep, results: Sequence[Figures], metric: str) -> Chart:
    """The first field runs along x. Colour tells the scheme, and dashes all else that varies."""
    paths = list(sweep.fields)
    xs = list(sweep.fields[paths[0]] if paths else sweep.layouts)
    variants: dict[str, list[tuple[Any, int]]] = {}  # each x, with the number of its point
    is_of_light = metric in LIGHT_METRICS
    for number, point in enumerate(sweep.points[: len(sweep.lights if is_of_light else results)]):
        words = [point.layout] if paths and len(sweep.layouts) > 1 else []
        words += [f"{axis_label(path)} {point.values[1]}" for path in paths[1:]]
        x = point.values[0] if paths else point.layout
        variants.setdefault(", ".join(words), []).append((x, number))
    series = []
    for number, (variant, points) in enumerate(variants.items() if is_of_light else ()):
        lights = [(x, Estimate(sweep.lights[n][metric], None)) for x, n in points]
        dashes = VARIANT_DASHES[number % len(VARIANT_DASHES)]
        series.append(
            Series(variant or "Any scheme", lights, cluster_style(number + 4)[0], dashes, number)
        )
    for position, scheme in enumerate(() if is_of_light else sweep.schemes):
        colour, dashes = scheme_style(scheme.name, position)
        for number, (variant, points) in enumerate(variants.items()):
            found = [(x, results[n][scheme.name]) for x, n in points]
            name = flagged(scheme.name, *(each for _, each in found))
            series.append(
                Series(
                    f"{name}, {variant}" if variant else name,
                    [(x, estimate(each, metric)) for x, each in found],
                    colour,
                    VARIANT_DASHES[number % len(VARIANT_DASHES)] if variant else dashes,
                    number if variant else scheme_marker(scheme.name, position),
                )
            )
    is_numeric = all(isinstance(x, int | float) for x in xs)
    x_label = axis_label(paths[0]) if paths else "Layout"
    return Chart(x_label, METRICS[metric], series, () if is_numeric else xs)
