"""Publication figures: their size, their style, and how they are written."""

import contextlib
import functools
import io
import logging
import re
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.font_manager import fontManager
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.text import Text
from pydantic import StrictBool

from vlcgui import __version__
from vlcgui._checkpoint import checkpoint, holding
from vlcgui._errors import VlcguiError
from vlcgui._files import write_atomically
from vlcgui._warnings import ignoring_warnings
from vlcgui.export.markup import fit_for_xml
from vlcgui.export.plotting.sheet import Look, Sheet
from vlcgui.scenario.parts import Count, Number, Part, described

Plot = Callable[[Any], None]  # draws on a matplotlib Figure

FIGURE_FORMATS = ("svg", "pdf", "png")
MAX_PIXELS = 100_000_000  # bounds the memory: such a picture takes 400 MB
MM_PER_INCH = 25.4  # by definition
_USUAL_SHAPE = 0.72  # height over width; close to that of A4 on its side
_STYLE: Any = {
    "text.parse_math": False,  # users' names stay text
    "svg.fonttype": "path",
    "svg.hashsalt": "vlcgui",
    "axes.linewidth": 0.6,
    "axes.titlesize": "medium",
    "grid.color": "#E2E5E9",
    "grid.linewidth": 0.5,
    "legend.fontsize": "small",
    "legend.framealpha": 0.9,
    "legend.edgecolor": "#CBD0D6",
    "lines.linewidth": 1.3,
}
_EAST_ASIAN = re.compile(
    "Noto Sans CJK|Source Han Sans|WenQuanYi|Droid Sans Fallback|Microsoft YaHei$|Yu Gothic$|"
    "Malgun Gothic$|PingFang SC|Hiragino Sans$|Arial Unicode"
)
# Such a font may have no bold; that is no news to a user.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
_style_lock = threading.Lock()  # matplotlib's settings are global


class Page(Part):
    """The size of a figure and of its text."""

    width_mm: Number = described(140, "Width", "mm", "Of the whole figure.", ge=40, le=1000)
    height_mm: Number | None = described(
        None, "Height", "mm", "If not what suits the plot.", ge=30, le=1000
    )
    dpi: Count = described(300, "Resolution", "dpi", "Of a PNG, and of a map.", ge=30, le=2400)
    font_pt: Number = described(9, "Text size", "pt", "Of the axes' labels.", ge=4, le=48)
    shows_settings: StrictBool = described(
        False, "Settings line", "", "They are always in the metadata."
    )


# The sizes that the window offers. IEEE's are those of its journals' two columns.
PAGES = {
    "Report (140 mm)": Page(),
    "IEEE column (3.5 in)": Page(width_mm=88.9, dpi=600, font_pt=8),
    "IEEE page width (7.16 in)": Page(width_mm=181.9, height_mm=100, dpi=600, font_pt=8),
    "Slide (16:9)": Page(width_mm=254, height_mm=142.9, dpi=192, font_pt=14),
}


def render(
    plot: Plot, page: Page, file_format: str, provenance_json: str, look: Look | None = None
) -> bytes:
    """Return a figure as SVG, PDF or PNG. The same inputs give the same bytes."""
    with styled(page):
        figure = _drawn(plot, page, look)
        if isinstance(figure.get_layout_engine(), PlaceHolderLayoutEngine):
            figure.set_layout_engine(None)  # or it would be drawn twice, to no end
        checkpoint()
        stream = io.BytesIO()
        figure.savefig(
            stream, format=file_format, metadata=_metadata_of(file_format, provenance_json)
        )
    if file_format == "svg":  # tick labels are made only while it is drawn
        return fit_for_xml(stream.getvalue().decode()).encode()
    return stream.getvalue()


def kept_figure(plot: Plot, page: Page, provenance_json: str) -> Sheet:
    """Return the figure that `render` would write, for a script to restyle and to save."""
    with styled(page):
        figure = _drawn(plot, page, None)
        # Ticks are made as it is drawn, which will be outside of our style.
        for axes in figure.axes:
            axes.tick_params(labelsize=axes.xaxis.get_major_ticks(1)[0].label1.get_fontsize())
            # A script may write maths in these. What users named stays text, by its escapes.
            for text in (axes.xaxis.label, axes.yaxis.label, axes.title):
                text.set(text=text.get_text().replace("$", r"\$"), parse_math=True)
    figure.metadata_for = functools.partial(_metadata_of, provenance_json=provenance_json)
    return figure


def _drawn(plot: Plot, page: Page, look: Look | None) -> Sheet:
    height_mm = page.height_mm or _USUAL_SHAPE * page.width_mm
    figure = Sheet(
        size_in=(page.width_mm / MM_PER_INCH, height_mm / MM_PER_INCH),
        dpi=page.dpi,
        look=look or Look(),
        shows_settings=page.shows_settings,
        may_grow=page.height_mm is None,
    )
    _check_size(figure)
    plot(figure)
    _check_size(figure)
    for text in figure.findobj(Text):
        text.set_text(fit_for_xml(text.get_text()))
    return figure


def _check_size(figure: Sheet) -> None:
    if figure.bbox.width * figure.bbox.height > MAX_PIXELS:
        raise VlcguiError(f"size: may be at most {MAX_PIXELS // 10**6} megapixels")


@contextlib.contextmanager
def styled(page: Page) -> Iterator[None]:
    """Give matplotlib our style while the block runs. Only one thread at a time can have it."""
    families = ["DejaVu Sans", *east_asian_families()]
    style = ["default", _STYLE, {"font.size": page.font_pt, "font.family": families}]
    harmless = "Glyph .* missing|constrained_layout not|There are no gridspecs"
    with holding(_style_lock), matplotlib.style.context(style), ignoring_warnings(harmless):
        yield


def _metadata_of(file_format: str, provenance_json: str) -> dict[str, str | None]:
    """Return the version and the provenance under that format's keys, and no date."""
    creator = f"vlcgui {__version__}"
    by_format: dict[str, dict[str, str | None]] = {
        "svg": {"Creator": creator, "Description": provenance_json, "Date": None},
        "pdf": {"Creator": creator, "Subject": provenance_json, "CreationDate": None},
        "png": {"Software": creator, "Description": provenance_json},
    }
    return by_format.get(file_format, {})


@functools.cache
def east_asian_families() -> list[str]:
    """Return up to four of the system's fonts for Chinese, Japanese and Korean.

    matplotlib's own font, DejaVu Sans, lacks those letters.
    """
    installed = {font.name for font in fontManager.ttflist}
    return sorted(name for name in installed if _EAST_ASIAN.match(name))[:4]


def write_figure(
    path: Path, plot: Plot, page: Page, provenance_json: str, look: Look | None = None
) -> None:
    """Write a figure in the format that the end of its name asks for."""
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FIGURE_FORMATS:
        raise VlcguiError(f"{path}: a figure's name must end in .svg, .pdf or .png")
    write_atomically(path, render(plot, page, file_format, provenance_json, look))


def line_style(dashes: tuple[float, ...]) -> Any:
    """Return those dashes as matplotlib takes them."""
    return (0, dashes) if dashes else "-"
