"""Publication figures: their size, their style, and how they are written."""

import io
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vlcgui import __version__
from vlcgui._errors import VlcguiError
from vlcgui._files import write_atomically

Plot = Callable[[Any], None]  # draws on a matplotlib Figure

FIGURE_FORMATS = ("svg", "pdf", "png")
MAX_PIXELS = 100_000_000
_MM_PER_INCH = 25.4
_STYLE: Any = {
    "text.parse_math": False,  # users' names stay text
    "pdf.fonttype": 42,  # embedded TrueType; publishers refuse Type 3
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
_style_lock = threading.Lock()  # matplotlib's settings are global


@dataclass(frozen=True)
class Page:
    width_mm: float = 140
    height_mm: float = 100
    dpi: int = 300
    font_pt: float = 9


def render(plot: Plot, page: Page, file_format: str, provenance_json: str) -> bytes:
    """The same inputs give the same bytes."""
    # matplotlib is slow to import, and the window needs only this module's constants at first.
    import matplotlib.style
    from matplotlib.figure import Figure

    size_in = (page.width_mm / _MM_PER_INCH, page.height_mm / _MM_PER_INCH)
    if size_in[0] * size_in[1] * page.dpi**2 > MAX_PIXELS:
        raise VlcguiError(f"size: may be at most {MAX_PIXELS // 10**6} megapixels")
    creator = f"vlcgui {__version__}"
    metadata = {
        "svg": {"Creator": creator, "Description": provenance_json, "Date": None},
        "pdf": {"Creator": creator, "Subject": provenance_json, "CreationDate": None},
        "png": {"Software": creator, "Description": provenance_json},
    }[file_format]
    style = ["default", _STYLE, {"font.size": page.font_pt}]
    with _style_lock, matplotlib.style.context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure = Figure(size_in, page.dpi, layout="constrained")
        plot(figure)
        stream = io.BytesIO()
        figure.savefig(stream, format=file_format, metadata=metadata)
    return stream.getvalue()


def write_figure(path: Path, plot: Plot, page: Page, provenance_json: str) -> None:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FIGURE_FORMATS:
        raise VlcguiError(f"{path}: a figure's name must end in .svg, .pdf or .png")
    write_atomically(path, render(plot, page, file_format, provenance_json))


def line_style(dashes: tuple[float, ...]) -> Any:
    return (0, dashes) if dashes else "-"
