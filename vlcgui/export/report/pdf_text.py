"""The styles of the PDF's text, and pages that can set and measure text in them."""

from typing import Any, NamedTuple

from fpdf import FPDF

from vlcgui._checkpoint import checkpoint
from vlcgui.drawing.colours import LIGHT
from vlcgui.export.report.pdf_fonts import FAMILY, ReportFonts
from vlcgui.export.report.pdf_plots import A4_MM


class TextStyle(NamedTuple):
    """How one kind of text looks."""

    size_pt: float
    line_mm: float
    colour: str = LIGHT.ink
    is_bold: bool = False


# The sizes were chosen by eye.
TITLE = TextStyle(size_pt=21, line_mm=9.5, is_bold=True)
LONG_TITLE = TextStyle(size_pt=14, line_mm=6.5, is_bold=True)
BYLINE = TextStyle(size_pt=9, line_mm=5, colour=LIGHT.faint)
BANNER = TextStyle(size_pt=12, line_mm=6, is_bold=True)
FIGURE = TextStyle(size_pt=12.5, line_mm=6)
HEADING = TextStyle(size_pt=11.5, line_mm=5.5, is_bold=True)
SUBHEADING = TextStyle(size_pt=9, line_mm=4.5, is_bold=True)
BODY = TextStyle(size_pt=8.5, line_mm=4.3)
LEAD = BODY._replace(colour=LIGHT.faint)
CELL = TextStyle(size_pt=8, line_mm=3.8)
SMALL = TextStyle(size_pt=7.2, line_mm=3.6, colour=LIGHT.faint)


class TextPages(FPDF):
    """A4 pages with the report's fonts. Lengths are in mm."""

    def __init__(self) -> None:
        super().__init__(unit="mm", format=A4_MM)
        self.printable = ReportFonts(self).printable
        self.alias_nb_pages("")  # fpdf2 would replace "{nb}", even in a user's name
        self.c_margin = 0  # it would indent all text by a millimetre

    def multi_cell(self, *arguments: Any, **options: Any) -> Any:
        """Set or measure text as fpdf2 does, after a checkpoint: a table calls it for each cell."""
        checkpoint()
        return super().multi_cell(*arguments, **options)

    def use(self, style: TextStyle) -> None:
        self.set_font(FAMILY, "B" if style.is_bold else "", style.size_pt)
        self.set_text_color(style.colour)

    def add_text(
        self, text: str, style: TextStyle, width_mm: float = 0, align: str = "L", **options: Any
    ) -> None:
        """Write text from the cursor on, in as many lines as it needs, and go to the next line.

        Without a width, the lines reach the right margin.
        """
        self.use(style)
        text = self.printable(text)
        self.multi_cell(width_mm, style.line_mm, text, align=align, new_x="LMARGIN", **options)

    def add_rule(self, length_mm: float = 0) -> None:
        """Draw a thin line from the left margin at the cursor's height, by default across."""
        self.set_draw_color(LIGHT.rule)
        self.set_line_width(0.15)
        self.line(self.l_margin, self.y, self.l_margin + (length_mm or self.epw), self.y)

    def height_mm(self, text: str, style: TextStyle, width_mm: float) -> float:
        return len(self._lines(text, style, width_mm)) * style.line_mm

    def width_mm(self, text: str, style: TextStyle) -> float:
        checkpoint()
        self.use(style)
        return self.get_string_width(self.printable(text))

    def cut_to_a_line(self, text: str, style: TextStyle, width_mm: float) -> str:
        first, *others = self._lines(text, style, width_mm, wrap="CHAR")
        return f"{first[:-1]}…" if others else first

    def _lines(self, text: str, style: TextStyle, width_mm: float, wrap: str = "WORD") -> list[str]:
        """Return the lines into which text would be broken, and write nothing."""
        self.use(style)
        text = self.printable(text)
        return self.multi_cell(width_mm, text=text, wrapmode=wrap, dry_run=True, output="LINES")
