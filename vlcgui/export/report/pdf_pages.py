"""The report's blocks on A4 pages.

fpdf2 breaks the lines, the tables and the pages, and embeds the fonts. This module says how each
block looks, and leaves a gap for each picture, which `pdf_plots.py` fills.

The pages are set twice. The draft has the smallest pictures, and decides where pages end. The
pictures are then stretched into what is left of each page.
"""

import io
import itertools
from collections.abc import Collection, Iterator, Sequence

from matplotlib.colors import to_rgb
from PIL import Image

from vlcgui import __version__
from vlcgui.drawing.colours import LIGHT
from vlcgui.export.markup import fit_for_xml
from vlcgui.export.report import pdf_text as styles
from vlcgui.export.report.blocks import (
    WIDTH_MM,
    Banner,
    Block,
    Chapter,
    Datasheet,
    Facts,
    Heading,
    Note,
    Paragraph,
    Picture,
    Rows,
    Title,
)
from vlcgui.export.report.pdf_plots import A4_MM, PlacedPicture, with_plots
from vlcgui.export.report.pdf_tables import add_table, start_of_table_mm
from vlcgui.export.report.pdf_text import TextPages, TextStyle

# The lengths were chosen by eye.
_SIDE_MARGIN_MM = (A4_MM[0] - WIDTH_MM) / 2  # centres the text
_TOP_MARGIN_MM = 22  # holds the running head
_BOTTOM_MARGIN_MM = 18  # holds the footer
_TEXT_HEIGHT_MM = A4_MM[1] - _TOP_MARGIN_MM - _BOTTOM_MARGIN_MM
_ORPHAN_MM = _TEXT_HEIGHT_MM / 5  # a last page with less on it looks like a mistake
_MOST_MOVED_MM = _TEXT_HEIGHT_MM / 2  # so that it surely fits on such a page
_HEAD_FROM_THE_TOP_MM = 11  # clear of the edge that printers leave blank
_FOOTER_FROM_THE_BOTTOM_MM = 13
_PAGE_NUMBER_MM = 20  # holds "100 / 100"
_GAP_MM = 2.5  # between blocks
_ABOVE_A_HEADING_MM = 3  # beside that gap
_LEAD_MM = 22  # holds the longest lead of a paragraph
_LOGO_MM = (45, 18)  # the most width and height
_GUTTER_MM = 5  # between things that stand side by side
_WIDEST_GAP_MM = 18  # between facts, beside that; with more they would not read as a row
_PADDING_MM = 3  # within a band of colour
_BAR_MM = 1.2  # at the left of the banner
_TINT = 0.09  # the share of its colour in the banner's ground
_LABEL_MM = 32  # holds the longest label of a datasheet
_SHEET_PADDING_MM = 0.9  # above and below a datasheet's value
_LINES_KEPT_TOGETHER = 8  # so that no page ends with the mere start of a paragraph
_SAFETY_MM = 0.5  # of a page is never stretched into, lest rounding break it


def pdf_of(blocks: Sequence[Block], title: str, footer: str, provenance_json: str) -> bytes:
    """Return the report as a PDF. The same inputs give the same bytes."""
    draft = _ReportPages(blocks, footer)
    if breaks := set(_breaks_that_fill_last_pages(blocks, draft)):
        draft = _ReportPages(blocks, footer, breaks=breaks)
    pages = _ReportPages(_with_pictures_stretched(blocks, draft), footer, draft)
    pages.set_title(fit_for_xml(title))
    pages.set_creator(f"vlcgui {__version__}")
    pages.set_subject(provenance_json)
    return with_plots(bytes(pages.output()), pages.pictures)


def _breaks_that_fill_last_pages(blocks: Sequence[Block], draft: "_ReportPages") -> Iterator[int]:
    """Yield the headings that move to their chapter's last page, which would be nearly empty.

    Each is chosen so that the emptier of the last two pages is as full as it can be.
    """
    for last_page in (*(first - 1 for first in draft.chapter_pages[1:]), draft.page):
        last_mm = _TEXT_HEIGHT_MM - draft.spare_mm[last_page]
        if last_mm >= _ORPHAN_MM:
            continue
        stretch_mm = 0.0
        choices = []
        for number, block in enumerate(blocks):
            if draft.block_pages[number] != last_page - 1:
                continue
            stretch_mm += block.stretch_mm if isinstance(block, Picture) else 0
            top_mm = draft.block_tops_mm[number]
            moved_mm = _TEXT_HEIGHT_MM - draft.spare_mm[last_page - 1] - top_mm
            emptier_mm = min(top_mm + stretch_mm, last_mm + moved_mm)
            if isinstance(block, Heading) and last_mm < emptier_mm and moved_mm < _MOST_MOVED_MM:
                choices.append((emptier_mm, number))
        if choices:
            yield max(choices)[1]


def _with_pictures_stretched(blocks: Sequence[Block], draft: "_ReportPages") -> list[Block]:
    """Return the blocks, with the spare height of each page shared among its pictures."""
    stretched = list(blocks)
    for page, spare_mm in draft.spare_mm.items():
        pictures = {
            number: block
            for number, block in enumerate(blocks)
            if draft.block_pages[number] == page and isinstance(block, Picture) and block.stretch_mm
        }
        wanted_mm = sum(picture.stretch_mm for picture in pictures.values())
        for number, picture in pictures.items():
            share = min(1, max(0, spare_mm - _SAFETY_MM) / wanted_mm)
            stretched[number] = picture.stretched(share * picture.stretch_mm)
    return stretched


class _ReportPages(TextPages):
    """The report's pages, on which the blocks are set from the top down.

    Without a `draft`, it is one. `breaks` are the numbers of blocks that must start a page.
    """

    def __init__(
        self,
        blocks: Sequence[Block],
        footer: str,
        draft: "_ReportPages | None" = None,
        breaks: Collection[int] = (),
    ) -> None:
        super().__init__()
        self.pictures: list[PlacedPicture] = []
        self.block_pages: list[int] = []  # on which each block starts
        self.block_tops_mm: list[float] = []  # below the top margin
        self.chapter_pages: list[int] = []
        self.spare_mm: dict[int, float] = {}  # by page
        self._draft = draft
        self._footer = footer
        self._chapter = Chapter("", "")
        self.set_margins(_SIDE_MARGIN_MM, _TOP_MARGIN_MM)
        self.set_auto_page_break(True, _BOTTOM_MARGIN_MM)
        if not isinstance(blocks[0], Chapter):
            self.add_page()
        for number, block in enumerate(blocks):
            if isinstance(block, Chapter):
                self._start_chapter(block)
            elif number in breaks or self._needs_a_new_page(blocks, number):
                self.add_page()
            self.block_pages.append(self.page)
            self.block_tops_mm.append(self.y - self.t_margin)
            self._add_block(block)
        self._note_the_spare_height()

    def header(self) -> None:
        """Write the running head. fpdf2 calls this at the start of each page."""
        self.set_y(_HEAD_FROM_THE_TOP_MM)
        self._add_line_of_small_print(self._chapter.left, self._chapter.right, 0.4 * WIDTH_MM)
        self.ln(styles.SMALL.line_mm + 1)
        self.add_rule()
        self.set_y(_TOP_MARGIN_MM)

    def footer(self) -> None:
        """Write the footer and the page's number. fpdf2 calls this at the end of each page."""
        self._note_the_spare_height()
        self.set_y(-_FOOTER_FROM_THE_BOTTOM_MM)
        count = self._draft.page if self._draft else 0
        self._add_line_of_small_print(self._footer, f"{self.page} / {count}", _PAGE_NUMBER_MM)

    def _note_the_spare_height(self) -> None:
        self.spare_mm[self.page] = self.page_break_trigger - self.y

    def _add_line_of_small_print(self, left: str, right: str, right_mm: float) -> None:
        for text, width_mm, side in ((left, WIDTH_MM - right_mm, "L"), (right, right_mm, "R")):
            line = self.cut_to_a_line(text, styles.SMALL, width_mm - _GUTTER_MM)
            self.cell(width_mm, styles.SMALL.line_mm, line, align=side)

    def _needs_a_new_page(self, blocks: Sequence[Block], number: int) -> bool:
        """Return whether that block goes to the next page. The draft decides it for both runs."""
        if self._draft:
            return self.page < self._draft.block_pages[number]
        height_mm = self._start_mm(blocks[number])
        if isinstance(blocks[number], Heading):
            kept = _kept_with_a_heading(blocks[number + 1 :])
            height_mm += sum(_GAP_MM + self._start_mm(block) for block in kept)
        return self.will_page_break(height_mm) and self.y > self.t_margin

    def _add_block(self, block: Block) -> None:
        match block:
            case Chapter():
                return
            case Title():
                self._add_title(block)
            case Facts():
                self._add_facts(block)
            case Banner():
                self._add_banner(block)
            case Heading():
                self._add_heading(block)
            case Paragraph():
                self._add_paragraph(block)
            case Note():
                self.add_text(block.text, styles.SMALL)
            case Rows():
                add_table(self, block, self._draft.chapter_pages if self._draft else ())
            case Picture():
                self._add_picture(block, self.l_margin)
            case Datasheet():
                self._add_datasheet(block)
        self.ln(_GAP_MM)

    def _start_chapter(self, chapter: Chapter) -> None:
        self._chapter = chapter
        self.add_page()
        self.chapter_pages.append(self.page)

    def _add_title(self, title: Title) -> None:
        width_mm: float = WIDTH_MM
        logo_bottom_mm = 0.0
        if title.logo_png:
            logo = Image.open(io.BytesIO(title.logo_png))
            mm_per_px = min(_LOGO_MM[0] / logo.width, _LOGO_MM[1] / logo.height)
            logo_mm = mm_per_px * logo.width
            self.image(logo, x=self.l_margin + WIDTH_MM - logo_mm, y=self.y, w=logo_mm)
            logo_bottom_mm = self.y + mm_per_px * logo.height
            width_mm -= logo_mm + _GUTTER_MM
        is_long = self.width_mm(title.text, styles.TITLE) > width_mm
        self.add_text(title.text, styles.LONG_TITLE if is_long else styles.TITLE, width_mm)
        self.add_text(title.byline, styles.BYLINE, width_mm)
        self.set_y(max(self.y, logo_bottom_mm) + 1)

    def _add_facts(self, facts: Facts) -> None:
        """Add the facts in columns, which share equally the width that their texts leave."""
        style = styles.FIGURE if facts.is_large else styles.BODY
        needs_mm = [
            min(max(self.width_mm(label, styles.SMALL), self.width_mm(value, style)), WIDTH_MM / 3)
            + _GUTTER_MM
            + 0.1  # keeps rounding from wrapping a value
            for label, value in facts.values.items()
        ]
        shrinkage = min(1, WIDTH_MM / sum(needs_mm))
        spare_mm = min(max(0, WIDTH_MM - sum(needs_mm)) / len(needs_mm), _WIDEST_GAP_MM)
        top_mm = self.y + 1
        bottom_mm = top_mm
        left_mm = self.l_margin
        for (label, value), need_mm in zip(facts.values.items(), needs_mm, strict=True):
            width_mm = shrinkage * need_mm + spare_mm
            self.set_y(top_mm)
            for text, text_style in ((label, styles.SMALL), (value, style)):
                self.set_x(left_mm)
                self.add_text(text, text_style, width_mm - _GUTTER_MM)
            bottom_mm = max(bottom_mm, self.y)
            left_mm += width_mm
        self.set_y(bottom_mm + 1)

    def _add_banner(self, banner: Banner) -> None:
        self.set_fill_color(*(round(255 * (1 - _TINT * (1 - c))) for c in to_rgb(banner.colour)))
        top_mm = self.y
        style = styles.BANNER._replace(colour=banner.colour)
        self.add_text(banner.text, style, fill=True, padding=(_PADDING_MM, _GUTTER_MM))
        self.set_fill_color(banner.colour)
        self.rect(self.l_margin, top_mm, _BAR_MM, self.y - top_mm, style="F")

    def _add_heading(self, heading: Heading) -> None:
        if self.y > self.t_margin:
            self.ln(_ABOVE_A_HEADING_MM)
        self.add_text(heading.text, styles.HEADING)

    def _add_paragraph(self, paragraph: Paragraph) -> None:
        if paragraph.lead:
            self.use(styles.LEAD)
            self.cell(_LEAD_MM, styles.LEAD.line_mm, paragraph.lead)
        self.add_text(paragraph.text, styles.BODY)

    def _add_picture(self, picture: Picture, left_mm: float) -> None:
        """Leave a gap for the picture, note where that is, and write the caption below it."""
        self.ln(picture.height_mm)
        self.pictures.append(
            PlacedPicture(
                picture=picture,
                page_index=self.page - 1,
                left_mm=left_mm,
                bottom_mm=self.h - self.y,
            )
        )
        self.set_x(left_mm)
        side = "L" if picture.width_mm == WIDTH_MM else "C"
        self.add_text(picture.caption, styles.SMALL, picture.width_mm, align=side)

    def _add_datasheet(self, sheet: Datasheet) -> None:
        left_mm = self.l_margin + WIDTH_MM - sheet.picture.width_mm
        text_mm = _width_of_the_text_mm(sheet)
        top_mm = self.y
        self._add_picture(sheet.picture, left_mm)
        bottom_mm = self.y
        self.set_y(top_mm)
        self.add_text(sheet.title, styles.SUBHEADING, text_mm)
        for label, value in sheet.values.items():
            self.ln(_SHEET_PADDING_MM)
            self.add_rule(length_mm=text_mm)
            self.ln(_SHEET_PADDING_MM)
            self.use(styles.CELL._replace(colour=LIGHT.faint))
            self.cell(_LABEL_MM, styles.CELL.line_mm, label)
            self.add_text(value, styles.CELL, text_mm - _LABEL_MM)
        self.set_y(max(self.y, bottom_mm) + _GAP_MM)

    def _start_mm(self, block: Block) -> float:
        """Return the height of as much of a block as must stand on one page."""
        match block:
            case Heading():
                return _ABOVE_A_HEADING_MM + styles.HEADING.line_mm
            case Picture():
                return block.height_mm + self.height_mm(block.caption, styles.SMALL, block.width_mm)
            case Datasheet():
                text_mm = _width_of_the_text_mm(block)
                values_mm = sum(
                    self.height_mm(value, styles.CELL, text_mm - _LABEL_MM) + 2 * _SHEET_PADDING_MM
                    for value in block.values.values()
                )
                title_mm = self.height_mm(block.title, styles.SUBHEADING, text_mm)
                return max(title_mm + values_mm, self._start_mm(block.picture))
            case Rows():
                return start_of_table_mm(block)
            case Paragraph():
                width_mm = WIDTH_MM - _LEAD_MM if block.lead else WIDTH_MM
                return self._first_lines_mm(block.text, styles.BODY, width_mm)
            case Note():
                return self._first_lines_mm(block.text, styles.SMALL, WIDTH_MM)
        return 0

    def _first_lines_mm(self, text: str, style: TextStyle, width_mm: float) -> float:
        return min(self.height_mm(text, style, width_mm), _LINES_KEPT_TOGETHER * style.line_mm)


def _kept_with_a_heading(following: Sequence[Block]) -> Sequence[Block]:
    """Return its paragraphs, or else its first block with any table that follows it."""
    match following:
        case [Paragraph(), *_]:
            return list(itertools.takewhile(lambda block: isinstance(block, Paragraph), following))
        case [Picture() | Rows(), Rows(), *_]:
            return following[:2]
    return following[:1]


def _width_of_the_text_mm(sheet: Datasheet) -> float:
    return WIDTH_MM - sheet.picture.width_mm - _GUTTER_MM
