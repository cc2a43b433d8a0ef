"""The reader of a report's logo, which is shrunk so that it can live inside a scenario."""

import base64
import io
from pathlib import Path

from PIL import Image

from vlcgui._errors import ScenarioError
from vlcgui.readers.file_kinds import naming_other_kinds
from vlcgui.readers.plans.pictures import loaded_picture
from vlcgui.readers.text_files import naming_source, read_bytes

_MOST_PIXELS = 50_000_000  # a large photograph's; it bounds the memory and the wait
_SIDE_PX = 600  # over 300 dpi on the report, and within a scenario's limit even as pure noise
_LARGEST_PNG_BYTES = 200_000  # beyond that it is a photograph, which JPEG keeps far smaller


def read_logo(path: Path) -> str:
    """Return a picture file as base64 text of a small PNG or JPEG. Raises ScenarioError."""
    try:
        raw = read_bytes(path)
        with naming_other_kinds(raw, path.name, "a PNG or JPEG picture", "PNG", "JPEG"):
            picture = loaded_picture(raw, _MOST_PIXELS, 0, _SIDE_PX)
    except ScenarioError as error:
        raise naming_source(path, error) from None
    content = _saved(picture, "PNG")
    if len(content) > _LARGEST_PNG_BYTES and picture.getchannel("A").getextrema()[0] == 255:
        content = _saved(picture.convert("RGB"), "JPEG")
    return base64.b64encode(content).decode()


def logo_png(logo_base64: str) -> bytes:
    """Return an embedded logo as a PNG. Raises ScenarioError if it is damaged."""
    try:
        picture = loaded_picture(base64.b64decode(logo_base64), _MOST_PIXELS, 0, _SIDE_PX)
    except (ScenarioError, ValueError):
        raise ScenarioError("the logo is damaged, so the report goes without it") from None
    return _saved(picture, "PNG")


def logo_problem(logo_base64: str | None) -> str:
    """Return why a scenario's logo cannot be shown, or nothing if it can or there is none."""
    try:
        if logo_base64:
            logo_png(logo_base64)
    except ScenarioError as error:
        return str(error)
    return ""


def _saved(picture: Image.Image, file_format: str) -> bytes:
    """Return the picture's file, without the camera's notes on where and when it was taken."""
    picture.info.clear()
    stream = io.BytesIO()
    picture.save(stream, file_format, quality=92)
    return stream.getvalue()
