"""The reader of floor plans that are pictures or PDF pages. All come out dark on white."""

import base64
import binascii
import contextlib
import functools
import io
import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from vlcgui._checkpoint import checkpoint, doing, holding
from vlcgui._errors import ScenarioError
from vlcgui._warnings import ignoring_warnings
from vlcgui.readers.file_kinds import kind_of, naming_other_kinds
from vlcgui.readers.text_files import naming_source, read_bytes

# Pillow's name for each kind of `file_kinds.py` that is read.
_FORMATS = {
    "PNG": "PNG",
    "JPEG": "JPEG",
    "TIFF": "TIFF",
    "WebP": "WEBP",
    "BMP": "BMP",
    "GIF": "GIF",
}
_MOST_BYTES = 500 * 2**20  # uncompressed scans are large; this bounds the memory
_MOST_PIXELS = 300_000_000  # an A0 sheet at 400 dpi has about 250 million
_MOST_EMBEDDED_PIXELS = 80_000_000  # bounds the memory that a picture in a scenario file can take
_WORKING_SIDE_PX = 5000  # while it is imported; trades sharpness against memory
_EMBEDDED_SIDE_PX = 2400  # in a scenario; trades sharpness against the size of its file
_DARK = 110  # of 255: a ground below this is a CAD program's
_LEAST_CONTRAST = 8  # of 255: stretching less than this would show only noise
pdfium_lock = threading.Lock()  # it serves one thread at a time

Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS or 0, _MOST_PIXELS)


class Pages(NamedTuple):
    """The pages of a file: their number, and a function that draws one."""

    number: int
    draw: Callable[[int], Image.Image]  # a page, counted from 0


def read_pages(path: Path) -> Pages:
    """Return the pages of a picture or a PDF, none of which is drawn yet. Raises ScenarioError."""
    try:
        raw = read_bytes(path, most=_MOST_BYTES)
        with naming_other_kinds(raw, path.name, "a picture or a PDF", "PDF", *_FORMATS):
            if kind_of(raw, "")[0] == "PDF":
                return Pages(_pdf_page(raw, None)[0], lambda page: _as_ink(_pdf_page(raw, page)[1]))
            count = getattr(_opened(raw, _MOST_PIXELS), "n_frames", 1)
            return Pages(
                count,
                lambda page: _as_ink(loaded_picture(raw, _MOST_PIXELS, page, _WORKING_SIDE_PX)),
            )
    except ScenarioError as error:
        raise naming_source(path, error) from None


def embedded(picture: Image.Image) -> str:
    """Return a picture as base64 text, small enough to live inside a scenario."""
    picture = picture.copy()
    picture.thumbnail((_EMBEDDED_SIDE_PX, _EMBEDDED_SIDE_PX))
    png = io.BytesIO()  # the smaller for a drawing
    picture.save(png, "PNG")
    jpeg = io.BytesIO()  # the smaller for a scan
    picture.save(jpeg, "JPEG", quality=90)
    return base64.b64encode(min(png.getvalue(), jpeg.getvalue(), key=len)).decode()


@functools.lru_cache(maxsize=2)
def pixels_of(image_base64: str) -> NDArray[np.uint8]:
    """Return an embedded picture's pixels [y, x, RGB], from the bottom row up."""
    try:
        picture = loaded_picture(
            base64.b64decode(image_base64), _MOST_EMBEDDED_PIXELS, 0, _EMBEDDED_SIDE_PX
        )
    except (ScenarioError, binascii.Error, ValueError) as error:
        raise ScenarioError(f"floor_plan.image_base64: {error}") from None
    return np.asarray(_on(picture, "white"))[::-1].copy()


def _opened(raw: bytes, most_pixels: int) -> Image.Image:
    """Return a picture whose size is checked, and whose pixels are not yet decoded."""
    too_large = ScenarioError(f"a picture may have at most {most_pixels // 10**6} megapixels")
    try:
        with ignoring_warnings():
            picture = Image.open(io.BytesIO(raw), formats=tuple(_FORMATS.values()))
            getattr(picture, "n_frames", 1)  # counting the pages can fail too
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # a damaged picture fails in many ways
        raise ScenarioError("not a readable picture") from None
    if picture.width * picture.height > most_pixels:
        raise too_large
    return picture


def loaded_picture(raw: bytes, most_pixels: int, page: int, side_px: int) -> Image.Image:
    """Return a page in RGBA, at most `side_px` wide and high.

    It is made small first, in its own mode, which takes as little as a quarter of the memory.
    """
    picture = _opened(raw, most_pixels)
    try:
        with doing("Reading the picture"), ignoring_warnings():
            picture.seek(page)
            picture.draft(None, (side_px, side_px))
            picture = _in_eight_bits(picture)
            checkpoint()
            picture.thumbnail((side_px, side_px))
            return ImageOps.exif_transpose(picture).convert("RGBA")
    except Exception:
        raise ScenarioError("not a readable picture") from None


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    """Return the picture in grey or RGB of eight bits, with any transparency as a channel."""
    if picture.mode[0] in "IF":  # converting would clip it at 255
        values = np.asarray(picture)
        low = min(0.0, float(values.min()))
        high = float(values.max())
        scale = np.float32(255 / (high - low) if high > low else 0)
        return Image.fromarray(((values - np.float32(low)) * scale + 0.5).astype(np.uint8))
    if picture.mode in ("L", "RGB", "RGBA", "LA") and "transparency" not in picture.info:
        return picture
    if picture.has_transparency_data:
        return picture.convert("RGBA")
    return picture.convert("L" if picture.mode == "1" else "RGB")


def _as_ink(picture: Image.Image) -> Image.Image:
    """Return an RGBA picture as dark lines on white, whatever its own ground is."""
    flat = _on(picture, "black" if _is_light_on_nothing(picture) else "white")
    if np.median(np.asarray(flat.convert("L"))[::4, ::4]) < _DARK:
        flat = ImageOps.invert(flat)
    return _with_full_contrast(flat)


def _is_light_on_nothing(picture: Image.Image) -> bool:
    """Return whether most of it is transparent, and the rest would hardly show on white."""
    pixels = np.asarray(picture)
    opacity = pixels[..., 3]
    drawn = pixels[..., :3][opacity > 32]
    if not 0 < len(drawn) < opacity.size / 2:
        return False
    return bool(np.median(drawn.max(axis=1)[::7]) > 200 and drawn.min(axis=1).mean() > 128)


def _with_full_contrast(picture: Image.Image) -> Image.Image:
    """Return it with the ground white and the darkest line black: shrinking makes lines pale."""
    darkest = np.asarray(picture).min(axis=2)
    ink = int(darkest.min())
    ground = int(np.median(darkest[::4, ::4]))
    if ground - ink < _LEAST_CONTRAST:
        return picture
    levels = np.interp(np.arange(256), (ink, ground), (0, 255)).round().astype(int).tolist()
    return picture.point(levels * 3)  # for red, green and blue


def _on(picture: Image.Image, ground: str) -> Image.Image:
    """Return an RGBA picture in RGB, laid on a ground of that colour."""
    return Image.alpha_composite(Image.new("RGBA", picture.size, ground), picture).convert("RGB")


def _pdf_page(raw: bytes, number: int | None) -> tuple[int, Image.Image]:
    """Return a PDF's number of pages and that page, which is a blank pixel if `number` is None."""
    import pypdfium2

    try:
        with (
            doing("Drawing the page"),
            holding(pdfium_lock),
            contextlib.closing(pypdfium2.PdfDocument(raw)) as document,
        ):
            if number is None:
                return len(document), Image.new("RGBA", (1, 1))
            # Left to the collector, they would be freed outside the lock, and on any thread.
            with contextlib.closing(document[number]) as page:
                scale = _WORKING_SIDE_PX / max(page.get_size())
                with contextlib.closing(page.render(scale=scale)) as bitmap:
                    return len(document), bitmap.to_pil().convert("RGBA")
    except (pypdfium2.PdfiumError, ValueError, ZeroDivisionError) as error:
        cause = "it needs a password" if "password" in str(error).lower() else "it is damaged"
        raise ScenarioError(f"not a readable PDF: {cause}") from None
