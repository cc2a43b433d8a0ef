"""The product of an IES file: its names, its luminous opening and its watts."""

import math
import re
from collections.abc import Sequence

from vlcgui.readers.lengths import METRES_IN
from vlcgui.readers.photometry.datasheet import Datasheet, Outline, stated_name

_METRES_IN_UNIT: dict[float, float] = {1: METRES_IN["ft"], 2: METRES_IN["m"]}  # by LM-63's code
_FROM_2002_ON = re.compile(r"\W*IES.*LM\W*63\W*(20\d\d|02|19)\b", re.IGNORECASE)
_KEYWORD_LINE = re.compile(r"\s*\[\s*(\w+)\s*\](.*)")
# The edition of 1986 has free text in place of keywords. These are its usual captions.
_CAPTIONS = {
    "MANUFAC": r"manufacturer|manufac|mfr|mfg|company",
    "LUMINAIRE": r"luminaire|fixture|description|product",
    "LUMCAT": r"(luminaire\s+)?(catalog(ue)?|cat)\.?\s*(number|no|#)?|lumcat",
}
_NOT_A_NAME = re.compile(r"\W*ies|.*\b(test|report|date|lamps?|ballast)\b|.*:", re.IGNORECASE)


def ies_datasheet(header: Sequence[str], opening: Sequence[float], input_w: float) -> Datasheet:
    """Return the product of a file with those lines above TILT=.

    `opening` is the file's code for the unit, and then its width, length and height.
    """
    names = _by_keyword(header) or _from_free_text(header)
    metres = _METRES_IN_UNIT.get(opening[0], math.nan)
    width_m, length_m, height_m = (metres * value for value in opening[1:])
    is_from_2002_on = any(map(_FROM_2002_ON.match, header))
    return Datasheet(
        maker=names.get("MANUFAC", ""),
        product=names.get("LUMINAIRE", ""),
        article=names.get("LUMCAT", ""),
        input_w=input_w,
        face=_face(width_m, length_m, height_m, is_from_2002_on),
        housing=None,
        side_heights_m=(abs(height_m),) * 4,
    )


def _by_keyword(header: Sequence[str]) -> dict[str, str]:
    """Return the text of each keyword, such as [MANUFAC]. Of several, the first with one counts."""
    names: dict[str, str] = {}
    for found in filter(None, map(_KEYWORD_LINE.match, header)):
        keyword = found[1].upper()
        names[keyword] = names.get(keyword) or stated_name(found[2])
    return names


def _from_free_text(header: Sequence[str]) -> dict[str, str]:
    """Return the names that lines such as "Catalog no: 12" give, by the later editions' keywords.

    Without a caption for it, the product is the first line that tells of nothing else.
    """
    plain = (stated_name(line) for line in header if not _NOT_A_NAME.match(line))
    names = {"LUMINAIRE": next(filter(None, plain), "")}
    for keyword, captions in _CAPTIONS.items():
        for line in reversed(header):
            if caption := re.match(rf"\s*({captions})\.?\s*[:=]", line, re.IGNORECASE):
                names[keyword] = stated_name(line[caption.end() :])
    return names


def _face(width_m: float, length_m: float, height_m: float, is_from_2002_on: bool) -> Outline:
    """Return the luminous opening from below. LM-63's length is along C0, and its width along C90.

    A negative size is that of a rounded shape. Until 1995 a size of 0 repeats a diameter.
    """
    is_one_negative = min(width_m, length_m) < 0 < max(width_m, length_m)
    if height_m < 0 and is_from_2002_on and is_one_negative:  # a tube that lies
        return Outline(abs(length_m), abs(width_m), is_round=False)
    if height_m < 0 and is_from_2002_on and width_m < 0 and length_m == 0:  # a disc that stands
        return Outline(0, -width_m, is_round=False)
    if height_m < 0 and min(width_m, length_m) >= 0:  # a tube that lies, until 1995
        return Outline(length_m or -height_m, width_m or -height_m, is_round=False)
    if width_m < 0 or length_m < 0:
        return Outline(abs(length_m or width_m), abs(width_m or length_m), is_round=True)
    return Outline(length_m, width_m, is_round=False)
