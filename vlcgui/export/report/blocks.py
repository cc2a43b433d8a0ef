"""What a report is made of. The page and the PDF each set the same blocks."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from vlcgui.export.plotting.shapes import Place

WIDTH_MM = 170


class Title(NamedTuple):
    text: str
    byline: str


class Banner(NamedTuple):
    text: str
    colour: str


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    lead: str = ""  # a word or two that stand beside it


class Rows(NamedTuple):
    cells: Sequence[Sequence[str]]  # the first row holds the headings
    text_columns: Sequence[int] = (0,)  # the others hold numbers


class Picture(NamedTuple):
    plot: Callable[[Any, Place], None]  # draws on a figure, with its axes in that place
    height_mm: float
    caption: str
    margins_mm: tuple[float, float, float, float] = (14, 11, 24, 2)  # left, bottom, right, top

    def place(self, left_mm: float, bottom_mm: float, figure_mm: tuple[float, float]) -> Place:
        left, bottom, right, top = self.margins_mm
        return (
            (left_mm + left) / figure_mm[0],
            (bottom_mm + bottom) / figure_mm[1],
            (WIDTH_MM - left - right) / figure_mm[0],
            (self.height_mm - bottom - top) / figure_mm[1],
        )


Block = Title | Banner | Heading | Paragraph | Rows | Picture
