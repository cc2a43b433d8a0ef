"""The fonts of the report's PDF, which are those of its plots."""

import contextlib
from pathlib import Path

import matplotlib
from fpdf import FPDF
from matplotlib.font_manager import FontProperties, findfont

from vlcgui.export.markup import fit_for_xml
from vlcgui.export.plotting.page import east_asian_families

FAMILY = "DejaVu Sans"
_FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
_REPLACEMENT = "\ufffd"


class ReportFonts:
    """A PDF's fonts: matplotlib's DejaVu Sans, and the system's for Chinese, Japanese and Korean.

    Those are large, so one is loaded only when a text has a letter that the fonts so far lack.
    """

    def __init__(self, pdf: FPDF) -> None:
        self._pdf = pdf
        self._families = [FAMILY]
        self._untried = list(east_asian_families())
        pdf.add_font(FAMILY, "", _FOLDER / "DejaVuSans.ttf")
        pdf.add_font(FAMILY, "B", _FOLDER / "DejaVuSans-Bold.ttf")
        self._set_fallbacks()

    def printable(self, text: str) -> str:
        """Return text on one line, with � for each letter that no font has: fpdf2 would drop it."""
        text = " ".join(fit_for_xml(text).split())
        while self._untried and not all(map(self._has, text)):
            self._load(self._untried.pop(0))
        return "".join(letter if self._has(letter) else _REPLACEMENT for letter in text)

    def _has(self, letter: str) -> bool:
        return self._pdf.get_fallback_font(letter) is not None

    def _load(self, family: str) -> None:
        """Add a system's font as a fallback. One that cannot be read is passed over."""
        # An odd font can raise anything inside fontTools, and must not cost the report.
        with contextlib.suppress(Exception):
            path = findfont(FontProperties(family=[family]), fallback_to_default=False)
            face = getattr(path, "face_index", 0)  # older matplotlib knows only a file's first face
            self._pdf.add_font(family, "", str(path), collection_font_number=face)
            self._families.append(family)
        self._set_fallbacks()

    def _set_fallbacks(self) -> None:
        # Without an exact match, bold text may take a letter from a regular font.
        self._pdf.set_fallback_fonts(self._families, exact_match=False)
