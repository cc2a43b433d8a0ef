"""The report's plots, laid over its pages of text as vector graphics.

matplotlib draws them on transparent A4 pages, and PDFium places each of those on its page of the
report as a form XObject. Their text can still be selected.
"""

import contextlib
import io
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pypdfium2

from vlcgui._checkpoint import checkpoint, holding
from vlcgui.export.plotting.page import MM_PER_INCH, Page, styled
from vlcgui.export.plotting.sheet import Look, Sheet
from vlcgui.export.report.blocks import PLOT_FONT_PT, Picture
from vlcgui.readers.plans.pictures import pdfium_lock

A4_MM = (210, 297)  # ISO 216
_MAP_DPI = 200  # of the maps, which are pixels; trades sharpness against the file's size
# fpdf2 always writes the time, and PDFium a random identifier. PDF needs neither.
_VARYING_ENTRIES = re.compile(rb"/CreationDate\(D:\w+\)|/ID\[<\w+><\w+>\](?=>>\s+startxref)")


class PlacedPicture(NamedTuple):
    """A picture, and where its lower left corner is from that of its page."""

    picture: Picture
    page_index: int
    left_mm: float
    bottom_mm: float


def with_plots(text_pdf: bytes, pictures: Sequence[PlacedPicture]) -> bytes:
    """Return the PDF with the pictures in their places, and nothing that varies from run to run."""
    # Each page gets a file of its own, or PDFium would copy all the maps into every page.
    plots_by_page = {
        page_index: _plots_pdf([each for each in pictures if each.page_index == page_index])
        for page_index in sorted({each.page_index for each in pictures})
    }
    merged = _overlaid(text_pdf, plots_by_page)
    # Spaces take their place, because a PDF finds its objects by their offsets in bytes.
    return _VARYING_ENTRIES.sub(lambda entry: b" " * len(entry[0]), merged)


def _plots_pdf(pictures: Sequence[PlacedPicture]) -> bytes:
    """Return a PDF of one transparent page, which holds only those pictures."""
    size_in = A4_MM[0] / MM_PER_INCH, A4_MM[1] / MM_PER_INCH
    stream = io.BytesIO()
    with styled(Page(font_pt=PLOT_FONT_PT)):
        sheet = Sheet(size_in, _MAP_DPI, Look())
        sheet.patch.set_visible(False)
        for each in pictures:
            checkpoint()
            each.picture.plot(sheet, each.picture.place(each.left_mm, each.bottom_mm, A4_MM))
        sheet.savefig(stream, format="pdf")
    return stream.getvalue()


def _overlaid(text_pdf: bytes, plots_by_page: Mapping[int, bytes]) -> bytes:
    """Return the PDF, with a PDF of one page laid over each of those pages."""
    stream = io.BytesIO()
    with holding(pdfium_lock), contextlib.closing(pypdfium2.PdfDocument(text_pdf)) as report:
        for page_index, plots_pdf in plots_by_page.items():
            page = report[page_index]
            with contextlib.closing(pypdfium2.PdfDocument(plots_pdf)) as plots:
                page.insert_obj(plots.page_as_xobject(0, report).as_pageobject())
            page.gen_content()
        report.save(stream)
    return stream.getvalue()
