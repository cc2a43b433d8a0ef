import contextlib
import time

import pypdfium2
import pytest

from vlcgui import __version__
from vlcgui.export.plotting.page import east_asian_families
from vlcgui.export.report import pdf_fonts
from vlcgui.export.report.blocks import (
    Banner,
    Chapter,
    Heading,
    PageOf,
    Paragraph,
    Picture,
    Rows,
    Title,
)
from vlcgui.export.report.pdf_pages import pdf_of

PT_PER_MM = 72 / 25.4
PICTURE = Picture(lambda figure, place: figure.add_axes(place).set_xlabel("Axis"), 60, "Caption")


def report_of(*blocks, title="Title", footer="Footer"):
    return pdf_of([*blocks, PICTURE], title, footer, '{"seed": 1}')


def opened(pdf):
    return contextlib.closing(pypdfium2.PdfDocument(pdf))


def texts_of(pdf):
    with opened(pdf) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def everywhere(text):
    table = Rows([("Name", "Number"), (text, "1")])
    return Title(text, ""), Banner(text, "#00734F"), Paragraph(text, "Lead"), table


def test_markup_in_a_name_stays_text():
    name = r"<b>a</b> **b** __c__ --d-- [e](f) {nb} $x^2$ \(&amp;"
    (text,) = texts_of(report_of(*everywhere(name), footer=name))
    assert text.count(name) == 5


def test_long_names_wrap_inside_the_margins_and_no_letter_is_lost():
    name = "Some words, and " + "Ж" * 4000 + " then Łódź " * 30
    pdf = report_of(*everywhere(name), footer="W" * 1000)
    text = "".join(texts_of(pdf))
    assert (text.count("Ж"), text.count("Łódź")) == (4 * 4000, 4 * 30)
    assert "W…" in text
    with opened(pdf) as document:
        for page in document:
            letters = page.get_textpage()
            boxes = [letters.get_rect(n) for n in range(letters.count_rects())]
            assert min(box[0] for box in boxes) > 19 * PT_PER_MM
            assert max(box[2] for box in boxes) < 191 * PT_PER_MM


def test_a_long_table_repeats_its_headings_on_numbered_pages():
    rows = Rows([("Lamp", "Flux"), *((f"L{n}.", "1") for n in range(100))])
    pages = texts_of(report_of(Heading("Schedule"), rows))
    assert len(pages) == 3
    for number, text in enumerate(pages, start=1):
        assert "Lamp Flux" in text
        assert f"Footer {number} / 3" in text
    assert all(f"L{n}." in " ".join(pages) for n in range(100))


def test_a_heading_stays_with_its_picture():
    for count in range(26, 46, 4):
        pages = texts_of(report_of(Rows([("Lamp",)] * count), Heading("Plan")))
        assert all(word in pages[-1] for word in ("Plan", "Axis", "Caption"))


def test_a_plot_is_vector_graphics_with_text():
    pdf = report_of()
    assert "Axis" in texts_of(pdf)[0]
    with opened(pdf) as document:
        kinds = {each.type for each in document[0].get_objects()}
    assert pypdfium2.raw.FPDF_PAGEOBJ_PATH in kinds
    assert pypdfium2.raw.FPDF_PAGEOBJ_IMAGE not in kinds


def test_the_metadata_tell_no_time_and_the_same_input_gives_the_same_bytes():
    pdf = report_of(title="Söhne (1)")
    time.sleep(1)  # a PDF's dates are in seconds
    assert pdf == report_of(title="Söhne (1)")
    with opened(pdf) as document:
        assert document.get_metadata_dict(skip_empty=True) == {
            "Title": "Söhne (1)",
            "Subject": '{"seed": 1}',
            "Creator": f"vlcgui {__version__}",
        }


@pytest.mark.skipif(not east_asian_families(), reason="the system has no font for these letters")
def test_chinese_letters_come_from_a_font_of_the_system():
    (text,) = texts_of(report_of(*everywhere("Room 教室")))
    assert text.count("教室") == 4


def test_a_letter_that_no_font_has_leaves_a_mark(monkeypatch):
    monkeypatch.setattr(pdf_fonts, "east_asian_families", lambda: ["No such font"])
    (text,) = texts_of(report_of(*everywhere("a教\x01b")))
    assert text.count("a\ufffd\ufffdb") == 4


def test_a_table_leads_to_the_very_page_of_a_chapter_and_each_page_has_its_head():
    contents = Rows([("Room", "Page"), ("Second", PageOf(2))])
    long = Rows([("Lamp",)] * 60)
    blocks = Chapter("Job", "All"), contents, Chapter("Job", "One"), long, Chapter("Job", "Two")
    pages = texts_of(report_of(*blocks))
    assert [text[:7] for text in pages] == ["Job All", "Job One", "Job One", "Job Two"]
    assert "Second 4" in pages[0]


def heights_of_pictures_mm(*blocks):
    heights_mm = []

    def plot(figure, place):
        heights_mm.append(297 * place[3])

    picture = Picture(plot, 60, "Caption", margins_mm=(0, 0, 0, 0), stretch_mm=400)
    pages = texts_of(pdf_of([picture, *blocks], "", "", ""))
    return heights_mm, pages


def test_a_picture_stretches_to_the_end_of_its_page_and_pushes_nothing_off_it():
    (height_mm,), pages = heights_of_pictures_mm(Paragraph("Last words"))
    assert 240 < height_mm < 257
    assert len(pages) == 1


def test_a_last_page_of_a_few_rows_gets_their_whole_section():
    first = [Heading("First"), Rows([("Zone",)] * 16)]
    second = [Heading("Second"), Rows([("Lamp",)] * 17)]
    _, pages = heights_of_pictures_mm(*first, *second)
    assert ["Second" in text for text in pages] == [False, True]
