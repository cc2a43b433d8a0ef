"""The report as one page that needs no other file."""

import base64
from collections.abc import Sequence

from vlcgui.drawing.colours import LIGHT
from vlcgui.export.markup import escaped
from vlcgui.export.plotting.page import Page, render
from vlcgui.export.report.blocks import (
    WIDTH_MM,
    Banner,
    Block,
    Heading,
    Paragraph,
    Picture,
    Rows,
    Title,
)

_STYLE = f"""
body {{ font: 16px/1.5 system-ui, sans-serif; color: {LIGHT.ink}; background: #fff;
       max-width: 50rem; margin: 2.5rem auto; padding: 0 1rem; overflow-wrap: anywhere }}
h1 {{ margin: 0; line-height: 1.2 }} h2 {{ margin: 2.2rem 0 .6rem; break-after: avoid }}
.byline, figcaption, footer {{ color: {LIGHT.faint} }} .byline {{ margin-top: .3rem }}
.banner {{ font-size: 1.4rem; font-weight: 700; color: #fff; padding: .7rem 1rem;
          border-radius: 6px; print-color-adjust: exact }}
.table {{ overflow-x: auto }}
table {{ border-collapse: collapse; width: 100%; overflow-wrap: normal }}
td, th {{ border-bottom: 1px solid {LIGHT.rule}; padding: .3rem .5rem; text-align: right;
         font-variant-numeric: tabular-nums }}
th {{ background: {LIGHT.panel} }} .text {{ text-align: left }}
figure {{ margin: 0; break-inside: avoid }} img {{ width: 100% }}
footer {{ margin-top: 2.5rem; font-size: .85rem }}
"""


def html_of(blocks: Sequence[Block], title: str, footer: str) -> bytes:
    """Return the report as an HTML page, in UTF-8."""
    body = "\n".join(map(_markup, blocks))
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{escaped(title)}</title><style>{_STYLE}</style></head><body>
{body}
<footer>{escaped(footer)}</footer>
</body></html>
""".encode()


def _markup(block: Block) -> str:
    """Return a block as HTML, with all its text escaped."""
    match block:
        case Title():
            return f'<h1>{escaped(block.text)}</h1><p class="byline">{escaped(block.byline)}</p>'
        case Banner():
            return f'<p class="banner" style="background: {block.colour}">{escaped(block.text)}</p>'
        case Heading():
            return f"<h2>{escaped(block.text)}</h2>"
        case Paragraph():
            lead = f"<b>{escaped(block.lead)}.</b> " if block.lead else ""
            return f"<p>{lead}{escaped(block.text)}</p>"
        case Rows():
            return _table(block)
        case Picture():
            return _figure(block)


def _table(rows: Rows) -> str:
    headings, *body = rows.cells
    lines = [_row("th", headings, rows.text_columns)]
    lines += [_row("td", cells, rows.text_columns) for cells in body]
    return '<div class="table"><table>' + "\n".join(lines) + "</table></div>"


def _row(tag: str, cells: Sequence[str], text_columns: Sequence[int]) -> str:
    markup = ""
    for column, text in enumerate(cells):
        kind = ' class="text"' if column in text_columns else ""
        markup += f"<{tag}{kind}>{escaped(text)}</{tag}>"
    return f"<tr>{markup}</tr>"


def _figure(picture: Picture) -> str:
    """Return a picture as a PNG that is embedded in the page, and its caption."""
    place = picture.place(0, 0, (WIDTH_MM, picture.height_mm))
    page = Page(width_mm=WIDTH_MM, height_mm=picture.height_mm, dpi=240)
    png = base64.b64encode(render(lambda figure: picture.plot(figure, place), page, "png", ""))
    return (
        f'<figure><img alt="" src="data:image/png;base64,{png.decode()}">'
        f"<figcaption>{escaped(picture.caption)}</figcaption></figure>"
    )
