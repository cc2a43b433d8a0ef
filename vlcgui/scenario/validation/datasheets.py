"""Which of a photometric file's statements about its product can be believed.

Makers' files have placeholders and wrong units in these places. Such a value is left out, since
the intensities are good without it.
"""

import math
from typing import Any

from vlcgui.readers.photometry.datasheet import Datasheet, Outline
from vlcgui.scenario.parts import LARGEST_LAMP_M, LONGEST_LABEL, SMALLEST_LAMP_M

_LEAST_LM_PER_W = 1  # below the efficacy of any luminaire for lighting
_MOST_LM_PER_W = 300  # well above that of the best LED luminaires
_MOST_INPUT_W = 1e6  # as much as a scenario can hold
_LEAST_LM_PER_M2 = 100  # of a face; a dimmer one would be darker than the walls that it lights
_MOST_LM_PER_M2 = 1e8  # of a face; only a bare LED chip is brighter
_TALLEST_SIDE_M = 3  # a luminous side is no taller than a room
_SAME_AREA = math.sqrt(math.pi) / 2  # a square's side, for the area of a circle of diameter 1
_DECIMALS = 4  # a tenth of a millimetre


def believable_fields(sheet: Datasheet, flux_lm: float) -> dict[str, Any]:
    """Return those fields of a `Luminaire` that the sheet gives, and that suit its flux."""
    names = {"maker": sheet.maker, "product": sheet.product, "article": sheet.article}
    fields: dict[str, Any] = {
        field: name for field, name in names.items() if 0 < len(name) <= LONGEST_LABEL
    }
    if flux_lm / _MOST_LM_PER_W <= sheet.input_w <= min(flux_lm / _LEAST_LM_PER_W, _MOST_INPUT_W):
        fields["input_w"] = sheet.input_w
    return fields | _shape_fields(sheet, flux_lm)


def _shape_fields(sheet: Datasheet, flux_lm: float) -> dict[str, Any]:
    """Return the fields of the luminous face and sides, and of the body around them."""
    fields: dict[str, Any] = {}
    outlines = []
    face = sheet.face
    if _can_give(face, flux_lm):
        outlines.append(face)
        scale = _SAME_AREA if face.is_round else 1
        fields["size_m"] = _rounded(scale * face.along_c0_m, scale * face.along_c90_m)
        heights_m = sheet.side_heights_m
        if any(heights_m) and all(0 <= each <= _TALLEST_SIDE_M for each in heights_m):
            fields["side_heights_m"] = tuple(round(each, _DECIMALS) for each in heights_m)
    if sheet.housing and _can_give(sheet.housing, flux_lm):
        outlines.append(sheet.housing)
    if outlines:
        body_m = _rounded(
            max(each.along_c0_m for each in outlines), max(each.along_c90_m for each in outlines)
        )
        if body_m != fields.get("size_m"):
            fields["body_m"] = body_m
        if outlines[-1].is_round:
            fields["is_round"] = True
    return fields


def _can_give(outline: Outline, flux_lm: float) -> bool:
    """Return whether a luminaire of that size could give that flux."""
    sides_m = (outline.along_c0_m, outline.along_c90_m)
    if not all(SMALLEST_LAMP_M <= side_m <= LARGEST_LAMP_M for side_m in sides_m):
        return False
    return _LEAST_LM_PER_M2 <= flux_lm / math.prod(sides_m) <= _MOST_LM_PER_M2


def _rounded(*sides_m: float) -> tuple[float, ...]:
    return tuple(max(round(side_m, _DECIMALS), SMALLEST_LAMP_M) for side_m in sides_m)
