"""The blocks that a report is made of. The HTML page and the PDF each set the same ones.

All their text is plain: no markup in it is interpreted.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from vlcgui.export.plotting.shapes import Place

WIDTH_MM = 170  # of the text: A4, less a margin of 20 mm at each side
PLOT_FONT_PT = 8  # of the axes' labels, which is that of the tables


class Chapter(NamedTuple):
    """The start of a new page, and the running head from there on. They are counted from 0."""

    left: str
    right: str


class Title(NamedTuple):
    """The title of the report or of a room, the line below it, and a logo beside them."""

    text: str
    byline: str
    logo_png: bytes | None = None


class Facts(NamedTuple):
    """A few values side by side, each below its label."""

    values: dict[str, str]
    is_large: bool = False


class Banner(NamedTuple):
    """The verdict, in large letters on a band of colour."""

    text: str
    colour: str


class Heading(NamedTuple):
    """The heading of a section."""

    text: str


class Paragraph(NamedTuple):
    """Running text."""

    text: str
    lead: str = ""  # a word or two that stand beside it


class Note(NamedTuple):
    """Small print below a table."""

    text: str


class Marked(NamedTuple):
    """A table's cell whose text stands out in a colour."""

    text: str
    colour: str


class PageOf(NamedTuple):
    """A table's cell that leads to a chapter: by its page in the PDF, and by a link in HTML."""

    chapter: int


Cell = str | Marked | PageOf


class Rows(NamedTuple):
    """A table. A line break in a heading sets its unit below it."""

    cells: Sequence[Sequence[Cell]]  # the first row holds the headings
    text_columns: Sequence[int] = (0,)  # the others hold numbers
    has_totals: bool = False  # in its last row


class Picture(NamedTuple):
    """A plot and its caption. Its size includes its margins."""

    plot: Callable[[Any, Place], None]  # draws on a figure, with its axes in that place
    height_mm: float  # the least
    caption: str
    margins_mm: tuple[float, float, float, float] = (14, 11, 24, 2)  # left, bottom, right, top
    stretch_mm: float = 0  # how much higher it becomes where there is room
    width_mm: float = WIDTH_MM

    def stretched(self, by_mm: float) -> "Picture":
        return self._replace(height_mm=self.height_mm + by_mm, stretch_mm=self.stretch_mm - by_mm)

    def place(self, left_mm: float, bottom_mm: float, figure_mm: tuple[float, float]) -> Place:
        """Return the axes' place in a figure of that size, from the picture's lower left corner."""
        left, bottom, right, top = self.margins_mm
        return (
            (left_mm + left) / figure_mm[0],
            (bottom_mm + bottom) / figure_mm[1],
            (self.width_mm - left - right) / figure_mm[0],
            (self.height_mm - bottom - top) / figure_mm[1],
        )


class Datasheet(NamedTuple):
    """A product's name, its values by their labels, and a narrow picture beside them."""

    title: str
    values: dict[str, str]
    picture: Picture


Block = Chapter | Title | Facts | Banner | Heading | Paragraph | Note | Rows | Picture | Datasheet


class Column(NamedTuple):
    """One column of a table, from which `table_of` makes rows."""

    heading: str
    cells: Sequence[Cell]
    is_text: bool = False
    total: str = ""


def table_of(*columns: Column) -> Rows:
    """Return a table without the columns that are empty, and with a dash in each empty cell."""
    kept = [column for column in columns if any(column.cells)]
    rows: list[Sequence[Cell]] = [[column.heading for column in kept]]
    for cells in zip(*(column.cells for column in kept), strict=True):
        rows.append([cell or "–" for cell in cells])
    totals = [column.total for column in kept]
    has_totals = any(totals) and len(rows) > 2  # those of one row would only repeat it
    if has_totals:
        rows.append(totals)
    text_columns = [number for number, column in enumerate(kept) if column.is_text]
    return Rows(cells=rows, text_columns=text_columns, has_totals=has_totals)
