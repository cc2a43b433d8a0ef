"""The blocks that a report is made of. The HTML page and the PDF each set the same ones."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from vlcgui.export.plotting.shapes import Place

WIDTH_MM = 170  # of the text: A4, less a margin of 20 mm at each side


class Title(NamedTuple):
    """The report's title, and the line below it."""

    text: str
    byline: str


class Banner(NamedTuple):
    """The verdict, in large letters on a band of colour."""

    text: str
    colour: str


class Heading(NamedTuple):
    """The heading of a section."""

    text: str


class Paragraph(NamedTuple):
    """Running text. It is plain: no markup in it is interpreted."""

    text: str
    lead: str = ""  # a word or two that stand beside it


class Rows(NamedTuple):
    """A table."""

    cells: Sequence[Sequence[str]]  # the first row holds the headings
    text_columns: Sequence[int] = (0,)  # the others hold numbers


class Picture(NamedTuple):
    """A plot across the width of the text, and its caption. Its height includes its margins."""

    plot: Callable[[Any, Place], None]  # draws on a figure, with its axes in that place
    height_mm: float
    caption: str
    margins_mm: tuple[float, float, float, float] = (14, 11, 24, 2)  # left, bottom, right, top

    def place(self, left_mm: float, bottom_mm: float, figure_mm: tuple[float, float]) -> Place:
        """Return the axes' place in a figure of that size, from the picture's lower left corner."""
        left, bottom, right, top = self.margins_mm
        return (
            (left_mm + left) / figure_mm[0],
            (bottom_mm + bottom) / figure_mm[1],
            (WIDTH_MM - left - right) / figure_mm[0],
            (self.height_mm - bottom - top) / figure_mm[1],
        )


Block = Title | Banner | Heading | Paragraph | Rows | Picture
