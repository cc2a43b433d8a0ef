"""A luminaire's measured light distribution, in C-γ coordinates."""

import functools
import itertools
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from vlcgui._arrays import Floats
from vlcgui.readers.photometry import MOST_ANGLES
from vlcgui.scenario.parts import Label, Part

C_STEP_DEG, GAMMA_STEP_DEG = 2.5, 0.25

_Candela = Annotated[float, Field(ge=0, le=1e12)]


class Luminaire(Part):
    """γ is from the axis. C runs anticlockwise, seen from above, from the lamp's azimuth."""

    name: Label
    c_deg: tuple[Annotated[float, Field(ge=0, lt=360)], ...] = Field(
        min_length=1, max_length=MOST_ANGLES
    )
    gamma_deg: tuple[Annotated[float, Field(ge=0, le=180)], ...] = Field(
        min_length=2, max_length=MOST_ANGLES
    )
    candela: tuple[tuple[_Candela, ...], ...]  # [C, γ]

    @model_validator(mode="after")
    def _check_table(self) -> Self:
        for angles in (self.c_deg, self.gamma_deg):
            if any(first >= second for first, second in itertools.pairwise(angles)):
                raise ValueError("the angles must rise")
        if [len(row) for row in self.candela] != [len(self.gamma_deg)] * len(self.c_deg):
            raise ValueError("candela must have a row for each C, with a value for each γ")
        if not self.flux_lm > 1e-9:
            raise ValueError("the luminaire gives no light")
        return self

    @property
    def grid_cd(self) -> Floats:
        """Interpolated to equal steps: C from 0 to 360° and γ from 0 to 180°, ends included."""
        return _grid_cd(self.c_deg, self.gamma_deg, self.candela)

    @property
    def flux_lm(self) -> float:
        gamma = np.radians(np.arange(0, 180.1, GAMMA_STEP_DEG))
        rings = self.grid_cd[:-1].mean(axis=0) * np.sin(gamma)
        measured = (gamma >= np.radians(self.gamma_deg[0]) - 1e-9) & (
            gamma <= np.radians(self.gamma_deg[-1]) + 1e-9
        )
        return float(2 * np.pi * np.trapezoid(rings[measured], gamma[measured]))


@functools.lru_cache(maxsize=32)
def _grid_cd(
    c_deg: tuple[float, ...], gamma_deg: tuple[float, ...], candela: tuple[tuple[float, ...], ...]
) -> Floats:
    gammas, cs = np.arange(0, 180.1, GAMMA_STEP_DEG), np.arange(0, 360.1, C_STEP_DEG)
    planes = np.array([np.interp(gammas, gamma_deg, row, left=0, right=0) for row in candela])
    return np.column_stack([np.interp(cs, c_deg, ring, period=360) for ring in planes.T])
