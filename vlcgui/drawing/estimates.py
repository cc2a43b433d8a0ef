"""Charts of estimates with their intervals, as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from vlcgui.drawing.colours import VARIANT_DASHES, Dashes, scheme_style
from vlcgui.drawing.summary import flagged
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.overrides import field_at
from vlcgui.studies.sweeps import Estimate, Figures, Sweep, estimate

METRICS = {
    "mean_throughput_mbps": "Mean throughput (Mbit/s)",
    "p5_throughput_mbps": "5th percentile of throughput (Mbit/s)",
    "sfi": "SFI",
    "delta": "Δ (Mbit/s)",
    "jain": "Jain's index",
    "unserved_fraction": "Unserved share of UE-slots",
    "mean_utility": "Mean utility",
}


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[Any, Estimate]]
    colour: str
    dashes: Dashes
    marker: int  # which of the symbols


@dataclass(frozen=True)
class Chart:
    x_label: str
    y_label: str
    series: Sequence[Series]
    categories: Sequence[Any] = ()  # where x is no number
    style: Literal["lines", "log", "bars"] = "lines"
    title: str = ""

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
    return Series(label or name, points, *scheme_style(name, position), position)


def axis_label(path: str) -> str:
    field = field_at(Scenario, path)
    if field is None or not field.title:
        return path
    extra = field.json_schema_extra
    unit = f" ({extra['unit']})" if isinstance(extra, dict) and extra.get("unit") else ""
    owner = {"aps": "AP", "ues": "UE", "room": "Room", "receiver": "Receiver"}.get(
        path.split(".")[0]
    )
    is_ambiguous = owner and (owner in ("AP", "UE") or path.endswith("_m"))
    return (f"{owner} {field.title.lower()}" if is_ambiguous else field.title) + unit


def sweep_chart(sweep: Sweep, results: Sequence[Figures], metric: str) -> Chart:
    """The first field runs along x. Colour tells the scheme, and dashes all else that varies."""
    paths = list(sweep.fields)
    xs = list(sweep.fields[paths[0]] if paths else sweep.layouts)
    variants: dict[str, list[tuple[Any, Figures]]] = {}
    for point, result in sweep.finished(results):
        words = [point.layout] if paths and len(sweep.layouts) > 1 else []
        words += [f"{axis_label(path)} {point.values[1]}" for path in paths[1:]]
        x = point.values[0] if paths else point.layout
        variants.setdefault(", ".join(words), []).append((x, result))
    series = []
    for position, scheme in enumerate(sweep.schemes):
        colour, dashes = scheme_style(scheme.name, position)
        for number, (variant, runs) in enumerate(variants.items()):
            found = [(x, run[scheme.name]) for x, run in runs]
            name = flagged(scheme.name, *(each for _, each in found))
            series.append(
                Series(
                    f"{name}, {variant}" if variant else name,
                    [(x, estimate(each, metric)) for x, each in found],
                    colour,
                    VARIANT_DASHES[number % len(VARIANT_DASHES)] if variant else dashes,
                    number if variant else position,
                )
            )
    is_numeric = all(isinstance(x, int | float) for x in xs)
    x_label = axis_label(paths[0]) if paths else "Layout"
    return Chart(x_label, METRICS[metric], series, () if is_numeric else xs)
