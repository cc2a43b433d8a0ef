"""Pictures of floor plans."""

import base64
import binascii
import functools
import io
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from vlcgui._errors import ScenarioError
from vlcgui.readers.file_kinds import naming_other_kinds
from vlcgui.readers.text_files import naming_source, read_bytes

_MOST_PIXELS = 80_000_000
_LONGEST_SIDE_PX = 2400


def embedded_image(path: Path) -> str:
    """The file's picture, made small enough to live inside a scenario."""
    try:
        with naming_other_kinds(
            raw := read_bytes(path), path.name, "a PNG or JPEG picture", "PNG", "JPEG"
        ):
            picture = _opened(raw)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    forms = [io.BytesIO(), io.BytesIO()]
    picture.save(forms[0], "PNG")  # best for a drawing
    picture.save(forms[1], "JPEG", quality=90)  # for a scan
    return base64.b64encode(min((form.getvalue() for form in forms), key=len)).decode()


@functools.lru_cache(maxsize=2)
def pixels_of(image_base64: str) -> NDArray[np.uint8]:
    """[y, x, RGB], from the bottom row up."""
    try:
        return np.asarray(_opened(base64.b64decode(image_base64)))[::-1].copy()
    except (ScenarioError, binascii.Error, ValueError) as error:
        raise ScenarioError(f"floor_plan.image_base64: {error}") from None


def _opened(raw: bytes) -> Image.Image:
    try:
        picture = Image.open(io.BytesIO(raw), formats=("PNG", "JPEG"))
        if picture.width * picture.height > _MOST_PIXELS:
            raise Image.DecompressionBombError
        upright = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise ScenarioError(
            f"a picture may have at most {_MOST_PIXELS // 10**6} megapixels"
        ) from None
    except (OSError, SyntaxError, ValueError):
        raise ScenarioError("not a readable PNG or JPEG picture") from None
    upright.thumbnail((_LONGEST_SIDE_PX, _LONGEST_SIDE_PX))
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB")
