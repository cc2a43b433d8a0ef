"""The report on A4 pages, which matplotlib writes, so that a command needs no Qt for it."""

import io
import itertools
from collections.abc import Sequence
from typing import Any

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D

from vlcgui._checkpoint import checkpoint
from vlcgui.drawing.colours import LIGHT
from vlcgui.export.markup import fit_for_xml
from vlcgui.export.plotting.page import MM_PER_INCH, Page, metadata_of, styled
from vlcgui.export.plotting.sheet import Look, Sheet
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
from vlcgui.export.report.lines import cut, width_of_mm, wrapped

_A4_MM = 210, 297
_LEFT_MM = 20
_TOP_MM = 279
_BOTTOM_MM = 18
_TEXT_PT = 9
_SMALL_PT = 8
_MM_A_LINE_PER_PT = 0.5
_ROW_MM = 5.6
_GAP_MM = 3
_HEADING_MM = 11
_LEAD_MM = 22
_CELL_PADDING_MM = 3


def pdf_of(blocks: Sequence[Block], title: str, footer: str, provenance_json: str) -> bytes:
    stream = io.BytesIO()
    metadata = metadata_of("pdf", provenance_json) | {"Title": fit_for_xml(title)}
    with styled(Page()), PdfPages(stream, metadata=metadata) as file:
        setter = _Setter()
        for number, block in enumerate(blocks, start=1):
            setter.add(block, blocks[number:])
        for number, page in enumerate(setter.pages, start=1):
            checkpoint()
            setter.add_footer(page, footer, f"{number} / {len(setter.pages)}")
            file.savefig(page)
    return stream.getvalue()


class _Setter:
    """Sets block below block. Its lengths are millimetres from the page's lower left corner."""

    def __init__(self) -> None:
        self.pages: list[Any] = []
        self._y_mm = 0.0

    def add(self, block: Block, following: Sequence[Block]) -> None:
        match block:
            case Title():
                self._lines(block.text, 20, weight="bold")
                self._lines(block.byline, 10, color=LIGHT.faint)
            case Banner():
                self._need(13)
                self._box(13, block.colour)
                self._text(5, self._y_mm - 6.5, block.text, 15, color=LIGHT.paper, weight="bold")
                self._y_mm -= 13
            case Heading():
                words = itertools.takewhile(lambda each: isinstance(each, Paragraph), following)
                kept = list(words) or following[:1]
                self._need(_HEADING_MM + sum(_kept_together_mm(each) + _GAP_MM for each in kept))
                self._text(0, self._y_mm - 6, block.text, 13, weight="bold")
                self._y_mm -= _HEADING_MM - _GAP_MM
            case Paragraph():
                self._need(_kept_together_mm(block))
                if block.lead:
                    self._text(
                        0,
                        self._y_mm - _TEXT_PT * _MM_A_LINE_PER_PT / 2,
                        block.lead,
                        _TEXT_PT,
                        weight="bold",
                    )
                self._lines(block.text, _TEXT_PT, _LEAD_MM * bool(block.lead))
            case Rows():
                self._table(block)
            case Picture():
                self._need(_kept_together_mm(block))
                self._y_mm -= block.height_mm
                block.plot(self.pages[-1], block.place(_LEFT_MM, self._y_mm, _A4_MM))
                self._lines(block.caption, _SMALL_PT, color=LIGHT.faint)
        self._y_mm -= _GAP_MM

    def add_footer(self, page: Any, left: str, right: str) -> None:
        look = {"size": 7, "color": LIGHT.faint, "transform": _in_mm(page)}
        page.text(0, 10, fit_for_xml(cut(left, 7, WIDTH_MM - 20)), **look)
        page.text(WIDTH_MM, 10, right, ha="right", **look)

    def _need(self, height_mm: float) -> bool:
        """Whether that took a new page."""
        checkpoint()
        if self._y_mm - height_mm >= _BOTTOM_MM:
            return False
        size_in = _A4_MM[0] / MM_PER_INCH, _A4_MM[1] / MM_PER_INCH
        self.pages.append(Sheet(size_in, 200, Look()))
        self._y_mm = _TOP_MM
        return True

    def _text(self, x_mm: float, y_mm: float, text: str, size_pt: float, **look: Any) -> None:
        page = self.pages[-1]
        baseline_mm = y_mm - 0.125 * size_pt
        page.text(
            x_mm,
            baseline_mm,
            fit_for_xml(text),
            size=size_pt,
            transform=_in_mm(page),
            **{"color": LIGHT.ink} | look,
        )

    def _lines(self, text: str, size_pt: float, indent_mm: float = 0, **look: Any) -> None:
        line_mm = size_pt * _MM_A_LINE_PER_PT
        for line in wrapped(
            text, size_pt * (1.15 if "weight" in look else 1), WIDTH_MM - indent_mm
        ):
            self._need(line_mm)
            self._text(indent_mm, self._y_mm - line_mm / 2, line, size_pt, **look)
            self._y_mm -= line_mm

    def _box(self, height_mm: float, colour: str) -> None:
        page = self.pages[-1]
        corner = (0, self._y_mm - height_mm)
        page.add_artist(
            Rectangle(corner, WIDTH_MM, height_mm, fc=colour, lw=0, transform=_in_mm(page))
        )

    def _table(self, rows: Rows) -> None:
        """Its headings stand again on each page."""
        widths_mm = _column_widths_mm(rows)
        self._need(_kept_together_mm(rows))
        self._row(rows, rows.cells[0], widths_mm)
        for cells in rows.cells[1:]:
            if self._need(_ROW_MM):
                self._row(rows, rows.cells[0], widths_mm)
            self._row(rows, cells, widths_mm)

    def _row(self, rows: Rows, cells: Sequence[str], widths_mm: list[float]) -> None:
        page = self.pages[-1]
        left_mm = 0.0
        is_heading = cells is rows.cells[0]
        if is_heading:
            self._box(_ROW_MM, LIGHT.panel)
        for column, (text, width_mm) in enumerate(zip(cells, widths_mm, strict=True)):
            is_text = column in rows.text_columns
            x_mm = left_mm + (_CELL_PADDING_MM / 2 if is_text else width_mm - _CELL_PADDING_MM / 2)
            shown = cut(text, _SMALL_PT, width_mm - _CELL_PADDING_MM) if is_text else text
            look = {
                "ha": "left" if is_text else "right",
                "weight": "bold" if is_heading else "normal",
            }
            self._text(x_mm, self._y_mm - _ROW_MM / 2, shown, _SMALL_PT, **look)
            left_mm += width_mm
        self._y_mm -= _ROW_MM
        page.add_artist(
            Line2D(
                (0, WIDTH_MM), [self._y_mm] * 2, color=LIGHT.rule, lw=0.5, transform=_in_mm(page)
            )
        )


def _in_mm(page: Any) -> Any:
    return Affine2D().translate(_LEFT_MM, 0).scale(1 / _A4_MM[0], 1 / _A4_MM[1]) + page.transFigure


def _kept_together_mm(block: Block) -> float:
    match block:
        case Picture():
            return (
                block.height_mm
                + len(list(wrapped(block.caption, _SMALL_PT, WIDTH_MM)))
                * _SMALL_PT
                * _MM_A_LINE_PER_PT
            )
        case Rows():
            return _ROW_MM * min(len(block.cells), 5)
        case Paragraph():
            return (
                min(4, len(list(wrapped(block.text, _TEXT_PT, WIDTH_MM - _LEAD_MM))))
                * _TEXT_PT
                * _MM_A_LINE_PER_PT
            )
    return 0


def _column_widths_mm(rows: Rows) -> list[float]:
    """Where they are too wide, the columns of text give way."""
    widths_mm = [
        max(
            width_of_mm(heading, 1.15 * _SMALL_PT),
            *(width_of_mm(text, _SMALL_PT) for text in (*cells, "")),
        )
        + _CELL_PADDING_MM
        + 0.1
        for heading, *cells in zip(*rows.cells, strict=True)
    ]
    while sum(widths_mm) > WIDTH_MM and max(widths_mm[n] for n in rows.text_columns) > 12:
        widths_mm[max(rows.text_columns, key=widths_mm.__getitem__)] -= 1
    return [each + (WIDTH_MM - sum(widths_mm)) / len(widths_mm) for each in widths_mm]
