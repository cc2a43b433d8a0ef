import gzip
import io
import zipfile

import pytest
from PIL import Image

import vlcgui
from tests.readers.test_photometry import ies, ldt
from vlcgui.readers.lists.sheets import read_sheets
from vlcgui.readers.plans.dxf.reader import read_dxf
from vlcgui.readers.plans.pictures import read_pages
from vlcgui.scenario.validation.embedding import read_luminaire


def picture(file_format):
    Image.effect_noise((40, 40), 99).save(stream := io.BytesIO(), file_format)
    return stream.getvalue()


def archive(part):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as parts:
        parts.writestr(part, bytes(range(256)))
    return stream.getvalue()


FILES = {
    **{name: picture(name) for name in ("PDF", "GIF", "TIFF", "WebP", "BMP")},
    "DWG": b"AC1032\0\0\0\0\xe9\xe9\xe9\xe9",
    "DXF": b"999\r\nmade by us\r\n  0\r\nSECTION\r\n  2\r\nHEADER",
    "Word": archive("word/document.xml"),
    "GLDF": archive("product.xml"),
    "ZIP": archive("lamp.ies"),
    "compressed": gzip.compress(b"{}"),
    "web page": b"<!DOCTYPE html><p>Not found",
    "TM-33": '<?xml version="1.0"?>\n<IESTM33>'.encode("utf-16"),
    "binary": bytes(range(250, -1, -1)) * 9,
}


@pytest.mark.parametrize(
    ("read", "own_kinds"),
    [
        (vlcgui.load_scenario, ()),
        (read_sheets, ()),
        (read_luminaire, ()),
        (read_pages, ("PDF", "GIF", "TIFF", "WebP", "BMP")),
        (read_dxf, ("DXF", "DWG")),
    ],
)
def test_every_reader_calls_another_kind_by_its_name(tmp_path, read, own_kinds):
    for kind in FILES.keys() - own_kinds:
        (tmp_path / "file").write_bytes(FILES[kind])
        with pytest.raises(vlcgui.ScenarioError, match=f"is an? .*{kind}.*, not a"):
            read(tmp_path / "file")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a", ies(), "is an IES luminaire"),
        ("a", ldt(1), "is an LDT luminaire"),
        ("a.csv", "type,x,y", "is a CSV list"),
        ("a.csv", '{"version": 1,, }', "not valid JSON at line 1"),
    ],
    ids=range(4),
)
def test_our_other_inputs_are_no_scenarios(tmp_path, name, text, message):
    (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(vlcgui.ScenarioError, match=message):
        vlcgui.load_scenario(tmp_path / name)
