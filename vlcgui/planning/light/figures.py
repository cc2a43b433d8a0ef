"""The figures of an area's light, and how they stand against its target."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple, get_args

import numpy as np
import shapely

from vlcgui._arrays import Floats
from vlcgui._wording import rounded_down, rounded_up
from vlcgui.scenario.lighting import LightTarget

STEP_M = 0.25  # between the measuring points, unless the area is very small or large

Fault = Literal["dim", "uneven", "glaring"]  # what can be wrong with an area's light
FAULTS: tuple[Fault, ...] = get_args(Fault)


class Light(NamedTuple):
    """The illuminance over one judged area, and its glare."""

    mean_lx: float
    min_lx: float
    area_m2: float
    step_m: float  # of the grid
    ugr: float | None = None  # the highest, if it has been rated

    @classmethod
    def of(cls, lux: Floats, area: shapely.Geometry, step_m: float = STEP_M) -> "Light":
        """Return the figures of an area, from the illuminance [point] on a grid over it."""
        return cls(
            mean_lx=float(lux.mean()), min_lx=float(lux.min()), area_m2=area.area, step_m=step_m
        )

    @property
    def uniformity(self) -> float:
        """The ratio of the least illuminance to the mean, which lighting standards call U₀."""
        return self.min_lx / self.mean_lx if self.mean_lx else 0.0

    def reaches(self, target: LightTarget) -> bool:
        return not any(self.shortfall(target, fault) for fault in FAULTS)

    def shortfall(self, target: LightTarget, fault: Fault) -> float:
        """Return the share by which a figure misses its target, or 0 if it meets it."""
        return max(0.0, 1 - self.standing(target, fault)[0])

    def standing(self, target: LightTarget, fault: Fault) -> tuple[float, float]:
        """Return how well a figure does: as a multiple of its target, and then in itself.

        More is better in both. Glare that is not rated, or not limited, does infinitely well.
        """
        if fault == "dim":
            return _ratio(self.mean_lx, target.target_lx), self.mean_lx
        if fault == "uneven":
            return _ratio(self.uniformity, target.target_uniformity), self.uniformity
        limit = math.inf if target.max_ugr is None else target.max_ugr
        return _ratio(limit, self.ugr or 0), -(self.ugr or 0)


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else math.inf


class LightFigures(NamedTuple):
    """The illuminance over all judged areas together. The mean is weighted by area."""

    mean_lx: float
    min_lx: float
    uniformity: float  # of the zone where it is lowest

    @classmethod
    def of(cls, lights: Mapping[str, Light]) -> "LightFigures":
        each = lights.values()
        mean_lx = np.average([one.mean_lx for one in each], weights=[one.area_m2 for one in each])
        return cls(
            float(mean_lx), min(one.min_lx for one in each), min(one.uniformity for one in each)
        )


def figure_and_target(fault: Fault, light: Light, target: LightTarget) -> tuple[str, str]:
    """Return, as text, the figure that decides a fault and its target. A missing one is empty."""
    if fault == "dim":
        return f"{rounded_down(light.mean_lx, 0)} lx", f"{target.target_lx:g} lx"
    if fault == "uneven":
        return rounded_down(light.uniformity, 2), f"{target.target_uniformity:g}"
    found = "" if light.ugr is None else rounded_up(light.ugr, 1)
    wanted = "" if target.max_ugr is None else f"{target.max_ugr:g}"
    return found, wanted
