import base64
import io

import numpy as np
import pytest
from PIL import Image

from vlcgui import ScenarioError
from vlcgui.readers.logo import logo_png, logo_problem, read_logo
from vlcgui.scenario.project import Project


def test_a_logo_is_shrunk_and_keeps_its_shape_and_its_transparency(tmp_path):
    Image.new("RGBA", (1800, 600), (200, 0, 0, 128)).save(tmp_path / "a.png")
    logo = Image.open(io.BytesIO(logo_png(read_logo(tmp_path / "a.png"))))
    assert logo.size == (600, 200)
    assert logo.getpixel((5, 5)) == pytest.approx((200, 0, 0, 128), abs=1)


@pytest.mark.parametrize(("channels", "kind"), [(3, "JPEG"), (4, "PNG")])
def test_even_noise_fits_into_a_scenario(tmp_path, channels, kind):
    noise = np.random.default_rng(1).integers(0, 256, (600, 600, channels), np.uint8)
    Image.fromarray(noise).save(tmp_path / "a.png")
    project = Project(logo_base64=read_logo(tmp_path / "a.png"))
    assert Image.open(io.BytesIO(base64.b64decode(project.logo_base64))).format == kind


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a readable picture|empty"),
        (b"%PDF-1.4", "is a PDF document, not a PNG or JPEG"),
        (b"\x89PNG\r\n\x1a\n broken", "not a readable picture"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, cause):
    (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(ScenarioError, match=rf"a\.png: .*({cause})"):
        read_logo(tmp_path / "a.png")


def test_a_huge_picture_is_refused(tmp_path):
    Image.new("1", (8000, 8000)).save(tmp_path / "a.png")
    with pytest.raises(ScenarioError, match="at most 50 megapixels"):
        read_logo(tmp_path / "a.png")


@pytest.mark.parametrize("text", ["a", "Söhne", "bm8gcGljdHVyZQ=="])
def test_a_damaged_logo_is_told(text):
    assert "damaged" in logo_problem(text)
