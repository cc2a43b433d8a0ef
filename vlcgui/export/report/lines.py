"""Text that is measured, broken into lines, or cut to fit."""

import functools
from collections.abc import Iterator

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from vlcgui.export.markup import fit_for_xml
from vlcgui.export.plotting.page import MM_PER_INCH


def wrapped(text: str, size_pt: float, width_mm: float) -> Iterator[str]:
    line = ""
    for word in text.split():
        if line and width_of_mm(f"{line} {word}", size_pt) > width_mm:
            yield line
            line = ""
        line += " " * bool(line)
        for letter in word:  # one that is longer than a line is broken
            if width_of_mm(line + letter, size_pt) > width_mm:
                yield line
                line = ""
            line += letter
    yield line


def cut(text: str, size_pt: float, width_mm: float) -> str:
    while width_of_mm(text, size_pt) > width_mm and len(text) > 2:
        text = text[:-2] + "…"
    return text


def width_of_mm(text: str, size_pt: float) -> float:
    return sum(map(_em_of, text)) * size_pt * MM_PER_INCH / 72


@functools.cache
def _em_of(letter: str) -> float:
    def width(text: str) -> float:
        return text_to_path.get_text_width_height_descent(text, FontProperties(size=1), False)[0]

    return width(f"|{fit_for_xml(letter)}|") - width("||")
