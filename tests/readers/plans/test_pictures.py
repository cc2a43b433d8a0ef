import numpy as np
import pytest
from PIL import Image

from vlcgui import ScenarioError
from vlcgui.readers.plans.pictures import embedded, pixels_of, read_pages

IS_LINE = np.zeros((120, 200), bool)
IS_LINE[20:28], IS_LINE[:, 150:158] = True, True


def coloured(line, ground, kind=np.uint8):
    return Image.fromarray(np.where(IS_LINE[..., None], line, ground).astype(kind).squeeze())


PLANS = {
    "plain.png": coloured(0, 255),
    "16-bit.png": coloured(9000, 60000, np.uint16),
    "16-bit.tif": coloured(300, 4000, np.uint16),
    "dark.png": coloured((230, 230, 230), (33, 40, 48)),
    "white on nothing.png": coloured((255, 255, 255, 255), (255, 255, 255, 0)),
    "black on nothing.png": coloured((0, 0, 0, 255), (0, 0, 0, 0)),
    "fax.tif": coloured(0, 255).convert("1"),
    "print.jpg": coloured(0, 255).convert("CMYK"),
    "web.webp": coloured((0, 0, 90), (250, 245, 230)),
    "page.pdf": coloured(0, 255),
}


def ink_of(picture):
    return np.asarray(picture.convert("L").resize((200, 120))) < 128


@pytest.mark.parametrize("name", PLANS)
@pytest.mark.slow
def test_every_plan_becomes_dark_lines_on_white(tmp_path, name):
    PLANS[name].save(tmp_path / name)
    picture = Image.fromarray(pixels_of(embedded(read_pages(tmp_path / name).draw(0)))[::-1])
    assert np.array_equal(ink_of(picture), IS_LINE)
    assert np.median(picture) > 245


@pytest.mark.parametrize("suffix", ["pdf", "tif"])
@pytest.mark.slow
def test_a_page_can_be_chosen(tmp_path, suffix):
    first = PLANS["plain.png"]
    first.save(tmp_path / f"a.{suffix}", save_all=True, append_images=[first.rotate(180)])
    pages = read_pages(tmp_path / f"a.{suffix}")
    assert pages.number == 2
    assert np.array_equal(ink_of(pages.draw(1)), IS_LINE[::-1, ::-1])


@pytest.mark.slow
def test_a_hairline_of_an_a0_scan_stays_visible(tmp_path):
    scan = Image.new("1", (14043, 9933), 1)
    scan.paste(0, (1000, 5000, 13000, 5002))
    scan.save(tmp_path / "a.png")
    assert pixels_of(embedded(read_pages(tmp_path / "a.png").draw(0)))[:, 1200].min() < 170


@pytest.mark.parametrize("name", ["plain.png", "page.pdf", "fax.tif"])
def test_half_a_file_is_refused(tmp_path, name):
    PLANS[name].save(path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(ScenarioError, match="not a readable"):
        read_pages(path).draw(0)
