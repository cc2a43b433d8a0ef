"""The Help menu's pages."""

import html
import re
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from vlcgui import __version__
from vlcgui._files import citation_path, glossary_path
from vlcgui.gui.widgets.basics import stack

_ROW_OF_A_TABLE = re.compile(r"^\| (.+?) \| (.+) \|$", re.MULTILINE)
_MOUSE = {
    "Click, Shift+click": "Select a device; add it to the selection or take it out",
    "Drag a device": "Move the selection. A person at a random place is fixed by this",
    "Drag the floor": "Select with a rubber band",
    "Drag a handle": "Resize the room, move a corner or a wall's end, resize or turn an obstacle",
    "Wall or Partition, then clicks": "Draw from point to point. Esc or a double-click finishes",
    "Click an outer wall": "Give it a reflectance of its own",
    "Double-click an outer wall": "Add a corner there, or remove the one that is there",
    "Drop a file": "A scenario, a list, a floor plan, or an IES or LDT file on a lamp",
    "Wheel": "Zoom at the cursor",
    "Right, middle or Alt+drag": "Pan",
    "Esc": "Cancel a drag, stop placing, or select nothing",
}


def show_shortcuts(parent: QWidget, keys_and_effects: Iterable[tuple[str, str]]) -> None:
    """Show what the mouse does, and then the keys."""
    _show(parent, "Shortcuts", _table([*_MOUSE.items(), *keys_and_effects]))


def show_glossary(parent: QWidget) -> None:
    """Show the tables of the manual's glossary, each under its heading."""
    sections = []
    for section in glossary_path().read_text(encoding="utf-8").split("\n## ")[1:]:
        heading, _, body = section.partition("\n")
        rows = _ROW_OF_A_TABLE.findall(body)[1:]  # the first holds the columns' headings
        sections.append(f"<h3>{html.escape(heading)}</h3>{_table(rows)}")
    _show(parent, "Glossary", "".join(sections))


def show_about(parent: QWidget) -> None:
    citation = citation_path()
    text = (
        f"<h2>vlcgui {__version__}</h2><p>Design and study indoor visible-light networks.</p>"
        "<p>It implements the model and the user-centric clustering of X. Li, F. Jin, R. Zhang, "
        "J. Wang, Z. Xu and L. Hanzo, “Users First: User-Centric Cluster Formation for "
        "Interference-Mitigation in Visible-Light Networks”, <i>IEEE Transactions on Wireless "
        "Communications</i>, doi:10.1109/TWC.2015.2466539.</p>"
        "<p>If you publish results from it, please cite the paper and this program. "
        f'<a href="{citation.as_uri()}">CITATION.cff</a> has both.</p>'
        "<p>MIT licence. Built with Qt for Python, which is under the LGPL version 3.</p>"
    )
    _show(parent, "About vlcgui", text, height_px=300)


def _table(rows: Iterable[tuple[str, str]]) -> str:
    """Return an HTML table of terms and their meanings."""
    cells = "".join(
        f"<tr><td><b><nobr>{html.escape(term)}</nobr></b></td><td>{html.escape(meaning)}</td></tr>"
        for term, meaning in rows
    )
    return f'<table cellpadding="3">{cells}</table>'


def _show(parent: QWidget, title: str, page: str, height_px: int = 560) -> None:
    """Show a page of HTML in a dialog that is not modal."""
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    browser = QTextBrowser()
    browser.setHtml(page)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    stack(dialog, browser, buttons, margin=8)
    dialog.resize(620, height_px)
    dialog.show()
