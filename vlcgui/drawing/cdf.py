"""The CDF plots, as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from vlcgui._arrays import Floats
from vlcgui.drawing.colours import Dashes, scheme_style
from vlcgui.drawing.summary import flagged

if TYPE_CHECKING:
    from vlcgui.simulation.metrics.result import SchemeResult

CdfKind = Literal["throughput", "rate"]

CDF_AXIS_LABELS: dict[CdfKind, tuple[str, str]] = {
    "throughput": ("UE throughput (Mbit/s)", "Share of UEs (CDF)"),
    "rate": ("Rate in a slot (Mbit/s)", "Share of UE-slots (CDF)"),
}


@dataclass(frozen=True)
class Curve:
    """One empirical CDF: `y` is the share of the values that are at most `x`."""

    scheme: str
    label: str
    x: Floats
    y: Floats
    colour: str
    dashes: Dashes

    def staircase(self, most_steps: int | None = None) -> tuple[Floats, Floats]:
        """Return x and y of the corners of the CDF, which starts at 0 and jumps at each x.

        One with more than `most_steps` steps is thinned out, evenly in y.
        """
        x = self.x
        y = self.y
        if most_steps and len(x) > most_steps:
            keep = np.unique(np.searchsorted(y, np.linspace(0, y[-1], most_steps)))
            keep = np.union1d(keep, np.maximum(keep - 1, 0))  # keeps the foot of a tall jump
            x = x[keep]
            y = y[keep]
        return np.repeat(x, 2), np.append(0, np.repeat(y, 2))[:-1]


def cdf_curves(results: Mapping[str, "SchemeResult"], kind: CdfKind) -> list[Curve]:
    """Return each scheme's CDF of the UEs' throughputs, or of their rates in single slots."""
    curves = []
    for position, (name, result) in enumerate(results.items()):
        x, y = result.rate_cdf() if kind == "rate" else result.throughput_cdf()
        colour, dashes = scheme_style(name, position)
        label = flagged(name, result)
        curves.append(Curve(scheme=name, label=label, x=x, y=y, colour=colour, dashes=dashes))
    return curves
