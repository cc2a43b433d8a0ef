"""The Help menu's pages."""

import html
from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QWidget

from vlcgui import __version__
from vlcgui.gui.widgets.basics import stack

_MOUSE = {
    "Click, Shift+click": "Select a device; add it to the selection or take it out",
    "Drag a device": "Move the selection. A random UE is pinned by this",
    "Drag the floor": "Select with a rubber band",
    "Drag a handle": "Resize the room, move a corner or a wall's end, resize or turn an obstacle",
    "Wall or Partition, then clicks": "Draw from point to point. Esc or a double-click finishes",
    "Click an outer wall": "Give it a reflectance of its own",
    "Double-click an outer wall": "Add a corner there, or remove the one that is there",
    "Drop a file": "A scenario, a list, a floor plan, or an IES or LDT file on an AP",
    "Wheel": "Zoom at the cursor",
    "Right, middle or Alt+drag": "Pan",
    "Esc": "Cancel a drag, stop placing, or select nothing",
}
_GLOSSARY = {
    "AP": "Access point: a lamp that sends data. Drawn as a disc.",
    "UE": "User equipment: a receiver. Drawn as a triangle, hollow when it is not scheduled.",
    "Half FOV": "From a receiver's axis to the edge of its view. The paper's FOV is twice this.",
    "LOS": "Line of sight: light that arrives without a reflection.",
    "Link": "An AP and a UE that has it in view.",
    "Component": "A connected part of the graph of links. Each is scheduled on its own.",
    "Cluster": "APs that serve their UEs together. It has one colour in every panel.",
    "ZF": "Zero-forcing: precoding that cancels the direct interference inside a cluster.",
    "CT, VT": "Combined transmission: a cluster sends one signal. Vectored: one to each UE, by ZF.",
    "UFR, FR-2": "Every AP on its own, on one shared band or on one of two half-bands.",
    "CSI": "Channel state information: what the APs know of the light at each UE.",
    "MCS": "A mode of modulation and coding. A higher one needs more SINR, and carries more.",
    "Delay spread": "How far light is smeared in time by its reflections, as an RMS.",
    "SINR": "Signal power over interference plus noise.",
    "Slot": "One scheduling decision, 1 ms by default.",
    "Snapshot": "A series of slots from one random placement of the UEs.",
    "PF": "Proportional fairness: a UE's priority falls as its average rate rises.",
    "Utility": "The sum over UEs of rate / average rate, in one slot.",
    "Throughput": "A UE's mean delivered rate over a snapshot.",
    "SFI": "Service fairness index: (highest − lowest) / mean throughput. Lower is fairer.",
    "Δ": "Mean throughput / SFI. Higher is better.",
    "Served": "A person is served if their UE gets the required throughput in its snapshot.",
    "Reach": "The area on which a UE that is alone in the room gets the required throughput.",
    "Remedy": "One change that was simulated, and that makes a failing layout pass.",
    "Dead spot": "Where one more UE would get less than the required throughput.",
    "Work zone": "Where people are. Random UEs start there, and the layout is judged there.",
    "Uniformity": "The lowest illuminance of a zone, over its mean.",
    "Probe": "A receiver that only listens. Zero-forcing does not aim at it.",
    "Jain": "Jain's fairness index. 1 means that all throughputs are equal.",
}


def show_shortcuts(parent: QWidget, keys_and_effects: Iterable[tuple[str, str]]) -> None:
    _show(parent, "Shortcuts", _table([*_MOUSE.items(), *keys_and_effects]))


def show_glossary(parent: QWidget) -> None:
    _show(parent, "Glossary", _table(_GLOSSARY.items()))


def show_about(parent: QWidget) -> None:
    text = (
        f"<h2>vlcgui {__version__}</h2><p>Design and study indoor visible-light networks.</p>"
        "<p>It implements the model and the user-centric clustering of X. Li, F. Jin, R. Zhang, "
        "J. Wang, Z. Xu and L. Hanzo, “Users First: User-Centric Cluster Formation for "
        "Interference-Mitigation in Visible-Light Networks”, <i>IEEE Transactions on Wireless "
        "Communications</i>, doi:10.1109/TWC.2015.2466539.</p>"
        "<p>MIT licence. Built with Qt for Python, which is under the LGPL version 3.</p>"
    )
    _show(parent, "About vlcgui", text, height_px=260)


def _table(rows: Iterable[tuple[str, str]]) -> str:
    cells = "".join(
        f"<tr><td><b><nobr>{html.escape(term)}</nobr></b></td><td>{html.escape(meaning)}</td></tr>"
        for term, meaning in rows
    )
    return f'<table cellpadding="3">{cells}</table>'


def _show(parent: QWidget, title: str, page: str, height_px: int = 560) -> None:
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
