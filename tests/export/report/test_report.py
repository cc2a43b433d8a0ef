import contextlib
import html.parser

import pypdfium2
import pytest

import vlcgui
from tests.support.rooms import room, zone
from vlcgui.scenario import layouts
from vlcgui.scenario.parts import Room

pytestmark = pytest.mark.slow

NAME = "<script>alert(1)</script> $x^2$ & Söhne"


class Page(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def pages_in(pdf):
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        return len(document)


def test_the_page_holds_the_whole_verdict_and_needs_no_other_file(tmp_path):
    lamps = [{"id": "<b>L1", "x_m": 1.25, "y_m": 1.5}, (3.75, 1.5)]
    scenario = room(
        lamps,
        [(1, 1)],
        name=NAME,
        room={"width_m": 5, "depth_m": 3},
        zones=[zone(1, 1, 3, 1, id="<i>Desks")],
    )
    verdict = vlcgui.check(scenario, "fr2", out=tmp_path)
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert not {"script", "i", "link"} & set(page.tags)
    assert [link[:15] for link in page.links] == ["data:image/png;"] * 7
    assert {NAME, "<b>L1", "<i>Desks", "1.25", "3.75", str(int(verdict.mean_lx))} <= set(page.texts)
    for words in (
        "not a certificate",
        "Frequency reuse 2",
        "link is the paper's, and ideal",
        "The layout passes: 1 of 1 person gets 20 Mbit/s",
    ):
        assert words in "".join(page.texts)
    assert 3 <= pages_in(tmp_path / "report.pdf") <= 5


def test_a_long_schedule_runs_over_pages_and_a_bare_room_has_a_report_too(tmp_path):
    vlcgui.check(room(layouts.grid(Room(), 12, 12), room__bounces=0), out=tmp_path / "many")
    vlcgui.check(room(), out=tmp_path / "none")
    assert pages_in(tmp_path / "many/report.pdf") >= pages_in(tmp_path / "none/report.pdf") + 3


@pytest.mark.slow
def test_a_long_zone_name_stands_in_the_plan(tmp_path):
    name = "Quiet reading corner for pupils with special needs"
    zones = [zone(1, 1, 2.2, 3, id=name), zone(6, 1, 0.3, 0.3, id="Lectern of the teacher")]
    unlit = {"target_lx": 0, "target_uniformity": 0}  # so that no shortfall names the zone
    size = {"width_m": 9, "depth_m": 6}
    vlcgui.check(room([(2, 2)], room=size, zones=zones, lighting=unlit), out=tmp_path)
    with contextlib.closing(pypdfium2.PdfDocument(tmp_path / "report.pdf")) as document:
        pages = [" ".join(page.get_textpage().get_text_range().split()) for page in document]
    (plan,) = (text for text in pages if "Dimensions are in metres." in text)
    assert name in plan
    assert "Lect…her" in plan
