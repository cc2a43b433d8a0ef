"""The report as one page that needs no other file."""

import base64
import itertools
from collections.abc import Iterator, Sequence

from vlcgui.drawing.colours import LIGHT
from vlcgui.export.markup import escaped
from vlcgui.export.plotting.page import Page, render
from vlcgui.export.report.blocks import (
    PLOT_FONT_PT,
    Banner,
    Block,
    Cell,
    Chapter,
    Datasheet,
    Facts,
    Heading,
    Marked,
    Note,
    PageOf,
    Paragraph,
    Picture,
    Rows,
    Title,
)

_PICTURE_DPI = 200  # sharp on a dense screen; more would only make the file larger
_STYLE = f"""
body {{ font: 15px/1.5 system-ui, sans-serif; color: {LIGHT.ink}; background: #fff;
       max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }}
h1 {{ margin: 0; line-height: 1.2 }} h3 {{ margin: 0 0 .4rem; font-size: 1rem }}
h2 {{ margin: 2.2rem 0 .6rem; font-size: 1.25rem; break-after: avoid }}
.head, .byline, .note, .lead, dt, th, figcaption, footer {{ color: {LIGHT.faint} }}
.head, .note, .facts dt, thead th, figcaption, footer {{ font-size: .82rem }}
.head, header, .facts, .sheet {{ display: flex; justify-content: space-between; gap: .5rem 1.5rem }}
.head {{ margin: 4rem 0 1.5rem; border-bottom: 1px solid {LIGHT.rule}; break-before: page }}
.head:first-child {{ margin-top: 0; break-before: auto }}
header img {{ max-width: 13rem; max-height: 5.3rem; align-self: flex-start }}
.byline {{ margin: .3rem 0 0 }}
.facts {{ flex-wrap: wrap; margin: 1rem 0 }} .facts div {{ flex: auto }} dd {{ margin: 0 }}
.large dd {{ font-size: 1.4rem }}
.banner {{ font-size: 1.35rem; font-weight: 700; padding: .7rem 1.1rem; border-left: 5px solid;
          background: color-mix(in srgb, currentColor 9%, #fff); print-color-adjust: exact }}
.led {{ display: grid; grid-template-columns: 6.5rem 1fr; margin: .6rem 0 }}
.table {{ overflow-x: auto; margin: .8rem 0 }}
table {{ border-collapse: collapse; width: 100%; font-size: .93rem }}
td, th {{ border-bottom: 1px solid {LIGHT.rule}; padding: .3rem .45rem; text-align: right;
         vertical-align: top; font-weight: inherit; font-variant-numeric: tabular-nums;
         overflow-wrap: normal }}
thead th {{ background: {LIGHT.panel}; white-space: pre-line }}
td span, .sheet th {{ white-space: nowrap }}
.text, .sheet th, .sheet td {{ text-align: left }} tfoot {{ font-weight: 700 }}
.sheet {{ flex-wrap: wrap; margin: 1.2rem 0; break-inside: avoid }}
.sheet div {{ flex: 3 18rem }} .sheet figure {{ flex: 2 13rem; margin: 0; text-align: center }}
figure {{ margin: 1rem 0; break-inside: avoid }} figure img {{ width: 100% }}
footer {{ margin-top: 2.5rem }}
"""


def html_of(blocks: Sequence[Block], title: str, footer: str) -> bytes:
    """Return the report as an HTML page, in UTF-8."""
    chapter_numbers = itertools.count()
    body = "\n".join(_markup(block, chapter_numbers) for block in blocks)
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{escaped(title)}</title><style>{_STYLE}</style></head><body>
{body}
<footer>{escaped(footer)}</footer>
</body></html>
""".encode()


def _markup(block: Block, chapter_numbers: Iterator[int]) -> str:
    """Return a block as HTML, with all its text escaped."""
    match block:
        case Chapter():
            sides = f"<span>{escaped(block.left)}</span><span>{escaped(block.right)}</span>"
            return f'<div class="head" id="chapter-{next(chapter_numbers)}">{sides}</div>'
        case Title():
            return _title(block)
        case Facts():
            return _facts(block)
        case Banner():
            return f'<p class="banner" style="color: {block.colour}">{escaped(block.text)}</p>'
        case Heading():
            return f"<h2>{escaped(block.text)}</h2>"
        case Paragraph():
            return _paragraph(block)
        case Note():
            return f'<p class="note">{escaped(block.text)}</p>'
        case Rows():
            return _table(block)
        case Picture():
            return _figure(block)
        case Datasheet():
            return _datasheet(block)


def _title(title: Title) -> str:
    logo = _image(title.logo_png, "Logo") if title.logo_png else ""
    words = f'<h1>{escaped(title.text)}</h1><p class="byline">{escaped(title.byline)}</p>'
    return f"<header><div>{words}</div>{logo}</header>"


def _facts(facts: Facts) -> str:
    pairs = "".join(
        f"<div><dt>{escaped(label)}</dt><dd>{escaped(value)}</dd></div>"
        for label, value in facts.values.items()
    )
    return f'<dl class="facts{" large" if facts.is_large else ""}">{pairs}</dl>'


def _paragraph(paragraph: Paragraph) -> str:
    if not paragraph.lead:
        return f"<p>{escaped(paragraph.text)}</p>"
    lead = f'<span class="lead">{escaped(paragraph.lead)}</span>'
    return f'<p class="led">{lead} <span>{escaped(paragraph.text)}</span></p>'


def _table(rows: Rows) -> str:
    head = _row("th", rows.cells[0], rows.text_columns)
    lines = [_row("td", cells, rows.text_columns) for cells in rows.cells[1:]]
    foot = f"<tfoot>{lines.pop()}</tfoot>" if rows.has_totals else ""
    body = "\n".join(lines)
    return f'<div class="table"><table><thead>{head}</thead>{body}{foot}</table></div>'


def _row(tag: str, cells: Sequence[Cell], text_columns: Sequence[int]) -> str:
    markup = ""
    for column, cell in enumerate(cells):
        kind = ' class="text"' if column in text_columns else ""
        markup += f"<{tag}{kind}>{_cell(cell)}</{tag}>"
    return f"<tr>{markup}</tr>"


def _cell(cell: Cell) -> str:
    match cell:
        case Marked():
            return f'<span style="color: {cell.colour}">{escaped(cell.text)}</span>'
        case PageOf():
            return f'<a href="#chapter-{cell.chapter}">below</a>'
    return escaped(cell)


def _datasheet(sheet: Datasheet) -> str:
    rows = "".join(
        f"<tr><th>{escaped(label)}</th><td>{escaped(value)}</td></tr>"
        for label, value in sheet.values.items()
    )
    words = f"<div><h3>{escaped(sheet.title)}</h3><table>{rows}</table></div>"
    return f'<section class="sheet">{words}{_figure(sheet.picture)}</section>'


def _figure(picture: Picture) -> str:
    """Return a picture at its full height, and its caption."""
    picture = picture.stretched(picture.stretch_mm)
    place = picture.place(0, 0, (picture.width_mm, picture.height_mm))
    page = Page(
        width_mm=picture.width_mm,
        height_mm=picture.height_mm,
        dpi=_PICTURE_DPI,
        font_pt=PLOT_FONT_PT,
    )
    png = render(lambda figure: picture.plot(figure, place), page, "png", "")
    return f"<figure>{_image(png, '')}<figcaption>{escaped(picture.caption)}</figcaption></figure>"


def _image(png: bytes, description: str) -> str:
    return f'<img alt="{description}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
