"""Floor plans as pictures, and as pages of a PDF. All come out as dark lines on white."""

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

_FORMATS = {
    "PNG": "PNG",
    "JPEG": "JPEG",
    "TIFF": "TIFF",
    "WebP": "WEBP",
    "BMP": "BMP",
    "GIF": "GIF",
}
_MOST_BYTES = 500 * 2**20
_MOST_PIXELS = 300_000_000
_MOST_EMBEDDED_PIXELS = 80_000_000
_WORKING_SIDE_PX = 5000
_EMBEDDED_SIDE_PX = 2400
_DARK = 110  # of 255: a ground below this is a CAD program's
pdfium_lock = threading.Lock()  # it serves one thread at a time

Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS or 0, _MOST_PIXELS)


class Pages(NamedTuple):
    number: int
    draw: Callable[[int], Image.Image]  # a page, counted from 0


def read_pages(path: Path) -> Pages:
    try:
        raw = read_bytes(path, most=_MOST_BYTES)
        with naming_other_kinds(raw, path.name, "a picture or a PDF", "PDF", *_FORMATS):
            if kind_of(raw, "")[0] == "PDF":
                return Pages(_pdf_page(raw, None)[0], lambda page: _as_ink(_pdf_page(raw, page)[1]))
            count = getattr(_opened(raw, _MOST_PIXELS), "n_frames", 1)
            return Pages(
                count, lambda page: _as_ink(_loaded(raw, _MOST_PIXELS, page, _WORKING_SIDE_PX))
            )
    except ScenarioError as error:
        raise naming_source(path, error) from None


def embedded(picture: Image.Image) -> str:
    """Made small enough to live inside a scenario."""
    picture = picture.copy()
    picture.thumbnail((_EMBEDDED_SIDE_PX, _EMBEDDED_SIDE_PX))
    forms = [io.BytesIO(), io.BytesIO()]
    picture.save(forms[0], "PNG")  # best for a drawing
    picture.save(forms[1], "JPEG", quality=90)  # for a scan
    return base64.b64encode(min((form.getvalue() for form in forms), key=len)).decode()


@functools.lru_cache(maxsize=2)
def pixels_of(image_base64: str) -> NDArray[np.uint8]:
    """[y, x, RGB], from the bottom row up."""
    try:
        picture = _loaded(
            base64.b64decode(image_base64), _MOST_EMBEDDED_PIXELS, 0, _EMBEDDED_SIDE_PX
        )
    except (ScenarioError, binascii.Error, ValueError) as error:
        raise ScenarioError(f"floor_plan.image_base64: {error}") from None
    return np.asarray(_on(picture, "white"))[::-1].copy()


def _opened(raw: bytes, most_pixels: int) -> Image.Image:
    too_large = ScenarioError(f"a picture may have at most {most_pixels // 10**6} megapixels")
    try:
        with ignoring_warnings():
            picture = Image.open(io.BytesIO(raw), formats=tuple(_FORMATS.values()))
            getattr(picture, "n_frames", 1)
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # a damaged picture fails in many ways
        raise ScenarioError("not a readable picture") from None
    if picture.width * picture.height > most_pixels:
        raise too_large
    return picture


def _loaded(raw: bytes, most_pixels: int, page: int, side_px: int) -> Image.Image:
    """RGBA. It is made small first, in its own mode, which takes a quarter of the memory."""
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
    if picture.mode[0] in "IF":  # converting would clip it at 255
        values = np.asarray(picture)
        low = min(0.0, float(values.min()))
        high = float(values.max())
        scale = np.float32(255 / (high - low) if high > low else 0)
        return Image.fromarray(((values - np.float32(low)) * scale + 0.5).astype(np.uint8))
    if picture.mode in ("L", "RGB", "RGBA", "LA") and "transparency" not in picture.info:
        return picture
    return picture.convert(
        "RGBA" if picture.has_transparency_data else "L" if picture.mode == "1" else "RGB"
    )


def _as_ink(picture: Image.Image) -> Image.Image:
    """Lines that shrinking has paled are made dark again."""
    pixels = np.asarray(picture)
    drawn = pixels[..., :3][pixels[..., 3] > 32]
    is_light_on_nothing = (
        len(drawn) < pixels[..., 3].size / 2
        and len(drawn)
        and np.median(drawn.max(axis=1)[::7]) > 200
        and drawn.min(axis=1).mean() > 128
    )
    flat = _on(picture, "black" if is_light_on_nothing else "white")
    if np.median(np.asarray(flat.convert("L"))[::4, ::4]) < _DARK:
        flat = ImageOps.invert(flat)
    darkest = np.asarray(flat).min(axis=2)
    low = int(darkest.min())
    ground = int(np.median(darkest[::4, ::4]))
    if ground - low < 8:
        return flat
    return flat.point(
        np.interp(np.arange(256), (low, ground), (0, 255)).round().astype(int).tolist() * 3
    )


def _on(picture: Image.Image, ground: str) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", picture.size, ground), picture).convert("RGB")


def _pdf_page(raw: bytes, number: int | None) -> tuple[int, Image.Image]:
    """The number of pages, and that page."""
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
