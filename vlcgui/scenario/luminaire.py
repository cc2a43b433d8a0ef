"""A luminaire's measured light distribution, in C-γ coordinates."""

import functools
import itertools
import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, StrictBool, model_validator

from vlcgui._arrays import Floats
from vlcgui.readers.photometry.table import MOST_ANGLES, Photometry
from vlcgui.scenario.parts import LARGEST_LAMP_M, FaceSize, Label, Number, Part

# A table is resampled at the widest of these steps that keeps all its angles, or the last.
_C_STEPS_DEG = (2.5, 1.25, 1, 0.5)
_GAMMA_STEPS_DEG = (0.25, 0.1, 0.05)  # finer, as a narrow beam falls off steeply in γ

_Candela = Annotated[float, Field(ge=0, le=1e12)]
_SideHeight = Annotated[Number, Field(ge=0, le=LARGEST_LAMP_M)]


class Luminaire(Part):
    """A maker's product with its table of luminous intensities, as an IES or LDT file gives it.

    γ is from the lamp's axis. C runs anticlockwise, seen from above, from the lamp's azimuth.
    """

    name: Label
    maker: Label | None = None
    product: Label | None = None
    article: Label | None = None
    input_w: Annotated[Number, Field(gt=0, le=1e6)] | None = None  # the electrical power
    size_m: FaceSize | None = None  # of the luminous face; if that is round, of the same area
    body_m: FaceSize | None = None  # of the housing, if it is larger than the face
    is_round: StrictBool | None = None  # whether its outline is, as seen from below
    # The heights of the luminous sides that face C0, C90, C180 and C270.
    side_heights_m: tuple[_SideHeight, _SideHeight, _SideHeight, _SideHeight] | None = None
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
    def is_bare(self) -> bool:
        """Whether it is a table alone, with no word of its product, as older scenarios have it."""
        return self.model_dump(exclude={"name", *Photometry._fields}, exclude_none=True) == {}

    def is_the_product_of(self, other: "Luminaire") -> bool:
        """Return whether two are the same but for their names. A bare table is any that has it."""
        is_one_bare = self.is_bare or other.is_bare
        fields = Photometry._fields if is_one_bare else Luminaire.model_fields.keys() - {"name"}
        return all(getattr(self, name) == getattr(other, name) for name in fields)

    @property
    def grid_cd(self) -> Floats:
        """The intensities [C, γ] at equal steps from 0 to 360° and 0 to 180°, ends included."""
        return _grid_cd(self.c_deg, self.gamma_deg, self.candela)

    @property
    def flux_lm(self) -> float:
        """The luminous flux: I sin γ, integrated over C and the measured γ by trapezoids."""
        gamma = np.radians(np.linspace(0, 180, self.grid_cd.shape[1]))
        rings = self.grid_cd[:-1].mean(axis=0) * np.sin(gamma)
        measured = (gamma >= np.radians(self.gamma_deg[0]) - 1e-9) & (
            gamma <= np.radians(self.gamma_deg[-1]) + 1e-9
        )
        return float(2 * np.pi * np.trapezoid(rings[measured], gamma[measured]))


@functools.lru_cache(maxsize=32)
def _grid_cd(
    c_deg: tuple[float, ...], gamma_deg: tuple[float, ...], candela: tuple[tuple[float, ...], ...]
) -> Floats:
    """Return the table interpolated linearly, first in γ and then around C."""
    gammas = _steps(gamma_deg, _GAMMA_STEPS_DEG, 180)
    cs = _steps(c_deg, _C_STEPS_DEG, 360)
    planes = np.array([np.interp(gammas, gamma_deg, row, left=0, right=0) for row in candela])
    return np.column_stack([np.interp(cs, c_deg, ring, period=360) for ring in planes.T])


def _steps(angles_deg: tuple[float, ...], steps_deg: tuple[float, ...], end_deg: float) -> Floats:
    """Return angles from 0 to the end, at the first step that hits all given ones, or the last."""

    def hits_all(step_deg: float) -> bool:
        return all(abs(math.remainder(angle_deg, step_deg)) < 1e-6 for angle_deg in angles_deg)

    step_deg = next(filter(hits_all, steps_deg), steps_deg[-1])
    return np.linspace(0, end_deg, round(end_deg / step_deg) + 1).round(6)
