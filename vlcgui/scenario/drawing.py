"""The lines of an architect's CAD drawing, as a scenario keeps them under its room."""

import functools
import re

import numpy as np
from pydantic import Field, field_validator

from vlcgui._arrays import Floats
from vlcgui.scenario.parts import Number, Part

MOST_SEGMENTS = 150_000  # kept by an import; trades detail against the size of the file
_SEGMENT = re.compile(r"(-?\d{1,9} ){3}-?\d{1,9}")


class CadDrawing(Part):
    """The lines of an imported drawing, to show and to snap to. They change no result."""

    x_m: Number = Field(default=0, ge=-1e12, le=1e12)  # where the room's origin is in the drawing
    y_m: Number = Field(default=0, ge=-1e12, le=1e12)
    unit_m: Number = Field(default=1, ge=1e-9, le=1e6)  # the drawing's own unit
    # "x y x y" for each segment, with commas between them, from the room's origin.
    walls_mm: str = Field(default="", max_length=8_000_000, repr=False)
    lines_mm: str = Field(default="", max_length=8_000_000, repr=False)  # all others

    @field_validator("walls_mm", "lines_mm")
    @classmethod
    def _check_segments(cls, text: str) -> str:
        segments_m(text)
        return text


@functools.lru_cache(maxsize=6)
def segments_m(text: str) -> Floats:
    """Return the segments [segment, 2, 2] of a text such as `walls_mm`, in metres."""
    if text and not all(map(_SEGMENT.fullmatch, text.split(","))):
        raise ValueError(
            'must be segments such as "0 0 1500 0,1500 0 1500 900", in whole millimetres'
        )
    return np.array(text.replace(",", " ").split(), float).reshape(-1, 2, 2) / 1000


def text_of(segments: Floats) -> str:
    """Return segments in metres as a text of whole millimetres, sorted and without repeats."""
    whole = (1000 * segments).round().astype(np.int64).reshape(-1, 4)
    whole = whole[np.lexsort(whole.T[::-1])]
    is_kept = (whole[:, :2] != whole[:, 2:]).any(axis=1)
    is_kept[1:] &= (whole[1:] != whole[:-1]).any(axis=1)
    return ",".join(["%d %d %d %d"] * is_kept.sum()) % tuple(whole[is_kept].ravel().tolist())
