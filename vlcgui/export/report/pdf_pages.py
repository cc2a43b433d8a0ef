"""The report's blocks on A4 pages.

fpdf2 breaks the lines, the tables and the pages, and embeds the fonts. This module says how each
block looks, and leaves a gap for each picture, which `pdf_plots.py` fills.
"""

import itertools
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fpdf import FPDF, FontFace

from vlcgui import __version__
from vlcgui._checkpoint import checkpoint
from vlcgui.drawing.colours import LIGHT
from vlcgui.export.markup import fit_for_xml
from vlcgui.export.report.blocks import (
    WIDTH_MM,
    Banner,
    Block,
    Heading,
    Paragraph,
    Picture,
    Rows,
    Title,
)
from vlcgui.export.report.pdf_fonts import FAMILY, ReportFonts
from vlcgui.export.report.pdf_plots import A4_MM, PlacedPicture, with_plots


class _TextStyle(NamedTuple):
    """How one kind of text looks."""

    size_pt: float
    line_mm: float
    colour: str = LIGHT.ink
    is_bold: bool = False


# The sizes of the text, and the lengths below them, were chosen by eye.
_TITLE = _TextStyle(size_pt=20, line_mm=10, is_bold=True)
_BYLINE = _TextStyle(size_pt=10, line_mm=5, colour=LIGHT.faint)
_BANNER = _TextStyle(size_pt=15, line_mm=7, colour=LIGHT.paper, is_bold=True)
_HEADING = _TextStyle(size_pt=13, line_mm=6, is_bold=True)
_BODY = _TextStyle(size_pt=9, line_mm=4.5)
_LEAD = _BODY._replace(is_bold=True)
_CELL = _TextStyle(size_pt=8, line_mm=4)
_CAPTION = _CELL._replace(colour=LIGHT.faint)
_FOOTER = _TextStyle(size_pt=7, line_mm=4, colour=LIGHT.faint)

_SIDE_MARGIN_MM = (A4_MM[0] - WIDTH_MM) / 2  # centres the text
_END_MARGIN_MM = 18  # at the top, and at the bottom, where it holds the footer
_FOOTER_FROM_THE_BOTTOM_MM = 13  # clear of the edge that printers leave blank
_PAGE_NUMBER_MM = 20  # holds "100 / 100"
_GAP_MM = 3  # between blocks
_LEAD_MM = 22  # holds the longest lead of a paragraph, "Accuracy"
_CELL_PADDING_MM = (0.8, 1.5)  # above and below, and at each side
_NARROWEST_COLUMN_MM = 12  # holds a few letters a line
_MOST_LETTERS_IN_A_CELL = 300  # fpdf2 refuses a row that is higher than a page
_LINES_KEPT_TOGETHER = 5  # so that no page ends with the mere start of a paragraph or a table
# fpdf2 puts the number of pages in place of this text. Its usual "{nb}" could be in a user's name,
# whereas `fit_for_xml` lets no such characters through. Each keeps the room for one digit.
_PAGE_COUNT = "\x01\x01\x01"


def pdf_of(blocks: Sequence[Block], title: str, footer: str, provenance_json: str) -> bytes:
    """Return the report as a PDF. The same inputs give the same bytes."""
    pages = _ReportPages(footer)
    pages.set_title(fit_for_xml(title))
    pages.set_creator(f"vlcgui {__version__}")
    pages.set_subject(provenance_json)
    for number, block in enumerate(blocks, start=1):
        pages.add_block(block, following=blocks[number:])
    return with_plots(bytes(pages.output()), pages.pictures)


class _ReportPages(FPDF):
    """The report's pages, to which blocks are added from the top down. Lengths are in mm."""

    def __init__(self, footer: str) -> None:
        super().__init__(unit="mm", format=A4_MM)
        self.pictures: list[PlacedPicture] = []
        self._fonts = ReportFonts(self)
        self.alias_nb_pages(_PAGE_COUNT)
        self.set_margins(_SIDE_MARGIN_MM, _END_MARGIN_MM)
        self.set_auto_page_break(True, _END_MARGIN_MM)
        self.c_margin = 0  # fpdf2 would indent all text by a millimetre
        self.add_page()
        self._footer = self._cut_to_a_line(footer, _FOOTER, WIDTH_MM - _PAGE_NUMBER_MM)

    def add_block(self, block: Block, following: Sequence[Block]) -> None:
        """Add a block. A heading stays on one page with the start of the blocks that follow it."""
        self._keep_together(self._start_mm(block))
        match block:
            case Title():
                self._add_text(block.text, _TITLE)
                self._add_text(block.byline, _BYLINE)
            case Banner():
                self.set_fill_color(block.colour)
                self._add_text(block.text, _BANNER, fill=True, padding=(3, 5))
            case Heading():
                self._add_heading(block, following)
            case Paragraph():
                self._add_paragraph(block)
            case Rows():
                self._add_table(block)
            case Picture():
                self._add_picture(block)
        self.ln(_GAP_MM)

    def footer(self) -> None:
        """Write the footer and the page's number. fpdf2 calls this at the end of each page."""
        self.set_y(-_FOOTER_FROM_THE_BOTTOM_MM)
        self._use(_FOOTER)
        self.cell(WIDTH_MM - _PAGE_NUMBER_MM, _FOOTER.line_mm, self._footer)
        self.cell(_PAGE_NUMBER_MM, _FOOTER.line_mm, f"{self.page} / {_PAGE_COUNT}", align="R")

    def multi_cell(self, *arguments: Any, **options: Any) -> Any:
        """Set or measure text as fpdf2 does, after a checkpoint: a table calls it for each cell."""
        checkpoint()
        return super().multi_cell(*arguments, **options)

    def _add_heading(self, heading: Heading, following: Sequence[Block]) -> None:
        paragraphs = itertools.takewhile(lambda block: isinstance(block, Paragraph), following)
        kept = list(paragraphs) or following[:1]
        kept_mm = sum(_GAP_MM + self._start_mm(block) for block in kept)
        self._keep_together(_GAP_MM + _HEADING.line_mm + kept_mm)
        self.ln(_GAP_MM)
        self._add_text(heading.text, _HEADING)

    def _add_paragraph(self, paragraph: Paragraph) -> None:
        if paragraph.lead:
            self._use(_LEAD)
            self.cell(_LEAD_MM, _LEAD.line_mm, paragraph.lead)
        self._add_text(paragraph.text, _BODY)

    def _add_picture(self, picture: Picture) -> None:
        """Leave a gap for the picture, note where that is, and write the caption below it."""
        self.ln(picture.height_mm)
        self.pictures.append(
            PlacedPicture(
                picture=picture,
                page_index=self.page - 1,
                left_mm=self.l_margin,
                bottom_mm=self.h - self.y,
            )
        )
        self._add_text(picture.caption, _CAPTION)

    def _add_table(self, rows: Rows) -> None:
        """Add a table, whose headings fpdf2 repeats on each page."""
        cells = [[self._fonts.printable(text) for text in row] for row in rows.cells]
        widths_mm = self._column_widths_mm(cells, rows.text_columns)
        sides = ["LEFT" if n in rows.text_columns else "RIGHT" for n in range(len(widths_mm))]
        self._use(_CELL)
        self.set_draw_color(LIGHT.rule)
        self.set_fill_color(LIGHT.paper)
        with self.table(
            col_widths=widths_mm,
            text_align=sides,
            v_align="TOP",
            line_height=_CELL.line_mm,
            padding=_CELL_PADDING_MM,
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="BOLD", fill_color=LIGHT.panel),
        ) as table:
            for row in _with_long_cells_continued(cells):
                table.row(row)

    def _column_widths_mm(self, cells: list[list[str]], text_columns: Sequence[int]) -> list[float]:
        """Return widths that fill the page. If it is too narrow, the columns of text give way."""
        padding_mm = 2 * _CELL_PADDING_MM[1] + 0.1  # the tenth keeps rounding from wrapping a cell
        widths_mm = []
        for heading, *texts in zip(*cells, strict=True):
            needs_mm = [self._width_mm(text, _CELL) for text in texts]
            needs_mm.append(self._width_mm(heading, _CELL._replace(is_bold=True)))
            widths_mm.append(max(needs_mm) + padding_mm)
        while sum(widths_mm) > WIDTH_MM:
            widest = max(text_columns, key=lambda column: widths_mm[column])
            if widths_mm[widest] <= _NARROWEST_COLUMN_MM:
                break
            widths_mm[widest] -= 1
        spare_mm = (WIDTH_MM - sum(widths_mm)) / len(widths_mm)
        return [width_mm + spare_mm for width_mm in widths_mm]

    def _start_mm(self, block: Block) -> float:
        """Return the height of as much of a block as must stand on one page."""
        match block:
            case Picture():
                lines = self._lines(block.caption, _CAPTION, WIDTH_MM)
                return block.height_mm + len(lines) * _CAPTION.line_mm
            case Rows():
                row_mm = _CELL.line_mm + 2 * _CELL_PADDING_MM[0]
                return min(len(block.cells), _LINES_KEPT_TOGETHER) * row_mm
            case Paragraph():
                lines = self._lines(block.text, _BODY, WIDTH_MM - _LEAD_MM)
                return min(len(lines), _LINES_KEPT_TOGETHER) * _BODY.line_mm
        return 0

    def _keep_together(self, height_mm: float) -> None:
        if self.will_page_break(height_mm):
            self.add_page()

    def _use(self, style: _TextStyle) -> None:
        self.set_font(FAMILY, "B" if style.is_bold else "", style.size_pt)
        self.set_text_color(style.colour)

    def _add_text(self, text: str, style: _TextStyle, **options: Any) -> None:
        """Write text from the cursor to the right margin, on as many lines as it needs."""
        self._use(style)
        text = self._fonts.printable(text)
        self.multi_cell(0, style.line_mm, text, align="L", new_x="LMARGIN", **options)

    def _lines(
        self, text: str, style: _TextStyle, width_mm: float, wrap: str = "WORD"
    ) -> list[str]:
        """Return the lines into which text would be broken, and write nothing."""
        self._use(style)
        text = self._fonts.printable(text)
        return self.multi_cell(width_mm, text=text, wrapmode=wrap, dry_run=True, output="LINES")

    def _cut_to_a_line(self, text: str, style: _TextStyle, width_mm: float) -> str:
        first, *others = self._lines(text, style, width_mm, wrap="CHAR")
        return f"{first[:-1]}…" if others else first

    def _width_mm(self, text: str, style: _TextStyle) -> float:
        checkpoint()
        self._use(style)
        return self.get_string_width(text)


def _with_long_cells_continued(cells: list[list[str]]) -> Iterator[Sequence[str]]:
    """Yield a table's rows. A cell that could outgrow a page goes on in further rows."""
    for row in cells:
        pieces = [textwrap.wrap(text, _MOST_LETTERS_IN_A_CELL) for text in row]
        yield from itertools.zip_longest(*pieces, fillvalue="")
