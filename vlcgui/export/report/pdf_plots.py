"""The report's plots, laid over its pages of text as vector graphics.

matplotlib draws them on transparent A4 pages, and PDFium places each of those on its page of the
report as a form XObject. Their text can still be selected.
"""

import contextlib
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

import pypdfium2
from matplotlib.backends.backend_pdf import PdfPages

from vlcgui._checkpoint import checkpoint, holding
from vlcgui.export.plotting.page import MM_PER_INCH, Page, styled
from vlcgui.export.plotting.sheet import Look, Sheet
from vlcgui.export.report.blocks import Picture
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
    """Return the PDF with the pictures in their places, and with nothing that varies by the run.

    There must be a picture, as there is in every report.
    """
    page_indices = sorted({each.page_index for each in pictures})
    merged = _overlaid(text_pdf, _draw_plots(pictures, page_indices), page_indices)
    # Spaces take their place, because a PDF finds its objects by their offsets in bytes.
    return _VARYING_ENTRIES.sub(lambda entry: b" " * len(entry[0]), merged)


def _draw_plots(pictures: Sequence[PlacedPicture], page_indices: Sequence[int]) -> bytes:
    """Return a PDF with one page for each of those pages, which holds only its pictures."""
    size_in = A4_MM[0] / MM_PER_INCH, A4_MM[1] / MM_PER_INCH
    stream = io.BytesIO()
    with styled(Page()), PdfPages(stream) as file:
        for page_index in page_indices:
            sheet = Sheet(size_in, _MAP_DPI, Look())
            sheet.patch.set_visible(False)
            for each in pictures:
                if each.page_index == page_index:
                    checkpoint()
                    place = each.picture.place(each.left_mm, each.bottom_mm, A4_MM)
                    each.picture.plot(sheet, place)
            file.savefig(sheet)
    return stream.getvalue()


def _overlaid(text_pdf: bytes, plots_pdf: bytes, page_indices: Sequence[int]) -> bytes:
    """Return the first PDF, with the pages of the second laid over those of its own."""
    stream = io.BytesIO()
    with (
        holding(pdfium_lock),
        contextlib.closing(pypdfium2.PdfDocument(plots_pdf)) as plots,
        contextlib.closing(pypdfium2.PdfDocument(text_pdf)) as report,
    ):
        for plots_index, page_index in enumerate(page_indices):
            page = report[page_index]
            page.insert_obj(plots.page_as_xobject(plots_index, report).as_pageobject())
            page.gen_content()
        report.save(stream)
    return stream.getvalue()
