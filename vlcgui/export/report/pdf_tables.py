"""The tables of the report's PDF. fpdf2 breaks them, and repeats their headings on each page."""

import itertools
import textwrap
from collections.abc import Iterator, Sequence

from fpdf import FontFace

from vlcgui.drawing.colours import LIGHT
from vlcgui.export.report.blocks import WIDTH_MM, Cell, Marked, PageOf, Rows
from vlcgui.export.report.pdf_text import CELL, SMALL, TextPages

_PADDING_MM = (0.9, 1.4)  # of a cell: above and below, and at each side
_NARROWEST_COLUMN_MM = 12  # holds a few letters a line
_MOST_LETTERS_IN_A_CELL = 300  # fpdf2 refuses a row that is higher than a page
_ROWS_KEPT_TOGETHER = 7  # so that no page ends with the mere start of a table
_HEADINGS = FontFace(emphasis="", size_pt=SMALL.size_pt, color=SMALL.colour, fill_color=LIGHT.panel)
_TOTALS = FontFace(emphasis="BOLD")


def start_of_table_mm(rows: Rows) -> float:
    """Return the least height of the rows that must stand on one page."""
    row_mm = CELL.line_mm + 2 * _PADDING_MM[0]
    has_units = any("\n" in str(heading) for heading in rows.cells[0])
    units_mm = CELL.line_mm if has_units else 0
    return min(len(rows.cells), _ROWS_KEPT_TOGETHER) * row_mm + units_mm


def add_table(pages: TextPages, rows: Rows, chapter_pages: Sequence[int]) -> None:
    """Add a table. `chapter_pages` are the chapters' first pages, or none if not yet known."""
    headings = [str(heading) for heading in rows.cells[0]]
    body = [
        [pages.printable(_text_of(cell, chapter_pages)) for cell in row] for row in rows.cells[1:]
    ]
    widths_mm = _column_widths_mm(pages, headings, body, rows)
    pages.use(CELL)
    pages.set_draw_color(LIGHT.rule)
    pages.set_line_width(0.15)
    pages.set_fill_color(LIGHT.paper)
    with pages.table(
        col_widths=widths_mm,
        text_align=["LEFT" if n in rows.text_columns else "RIGHT" for n in range(len(headings))],
        v_align="TOP",
        line_height=CELL.line_mm,
        padding=_PADDING_MM,
        borders_layout="HORIZONTAL_LINES",
        headings_style=_HEADINGS,
    ) as table:
        table.row(headings)
        for number, (cells, texts) in enumerate(zip(rows.cells[1:], body, strict=True), start=1):
            is_totals = rows.has_totals and number == len(body)
            for pieces in _with_long_cells_continued(texts):
                row = table.row(style=_TOTALS if is_totals else None)
                for cell, piece in zip(cells, pieces, strict=True):
                    style = FontFace(color=cell.colour) if isinstance(cell, Marked) else None
                    row.cell(piece, style=style)
    pages.add_rule()


def _text_of(cell: Cell, chapter_pages: Sequence[int]) -> str:
    match cell:
        case Marked():
            return cell.text
        case PageOf():
            return str(chapter_pages[cell.chapter]) if chapter_pages else ""
    return cell


def _column_widths_mm(
    pages: TextPages, headings: list[str], body: list[list[str]], rows: Rows
) -> list[float]:
    """Return widths that fill the page. If it is too narrow, the widest columns give way."""
    padding_mm = 2 * _PADDING_MM[1] + 0.1  # the tenth keeps rounding from wrapping a cell
    widths_mm = []
    for heading, *texts in zip(headings, *body, strict=True):
        needs_mm = [pages.width_mm(text, CELL) for text in set(texts)]
        needs_mm += [pages.width_mm(line, SMALL) for line in heading.split("\n")]
        if rows.has_totals:
            needs_mm.append(pages.width_mm(texts[-1], CELL._replace(is_bold=True)))
        widths_mm.append(min(max(needs_mm) + padding_mm, WIDTH_MM))
    while sum(widths_mm) > WIDTH_MM and max(widths_mm) > _NARROWEST_COLUMN_MM:
        widths_mm[widths_mm.index(max(widths_mm))] -= 1
    spare_mm = (WIDTH_MM - sum(widths_mm)) / len(widths_mm)
    return [width_mm + spare_mm for width_mm in widths_mm]


def _with_long_cells_continued(texts: list[str]) -> Iterator[Sequence[str]]:
    """Yield a row. A cell that could outgrow a page goes on in further rows."""
    pieces = [textwrap.wrap(text, _MOST_LETTERS_IN_A_CELL) for text in texts]
    yield from itertools.zip_longest(*pieces, fillvalue="")
