"""Small widgets and layout helpers. Those that show text never read it as HTML."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QLabel,
    QLayout,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

Widget = TypeVar("Widget", bound=QWidget)


def plain_label(text: str = "", *, wraps: bool = False, is_bold: bool = False) -> QLabel:
    """Return a label that shows its text as it is, where Qt's own would read it as HTML."""
    label = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    label.setText(text)
    if is_bold:
        font = label.font()
        font.setBold(True)
        label.setFont(font)
    return label


def faint_label(text: str = "") -> QLabel:
    """Return a wrapping label for small print."""
    label = plain_label(text, wraps=True)
    label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def as_the_main_button(button: QPushButton) -> QPushButton:
    """Fill the button with the accent colour, and return the same button."""
    button.setStyleSheet(
        "QPushButton { background: palette(highlight); color: palette(highlighted-text); "
        "font-weight: bold; border: 1px solid palette(highlight); border-radius: 5px; "
        "padding: 7px }"
        "QPushButton:hover, QPushButton:focus { border-color: palette(text) }"
        "QPushButton:disabled { background: palette(window); color: palette(placeholder-text); "
        "border-color: palette(mid) }"
    )
    return button


def set_colour(label: QLabel, colour: str) -> None:
    """Set the colour of the label's text."""
    palette = label.palette()
    if palette.color(QPalette.ColorRole.WindowText) != QColor(colour):
        palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
        label.setPalette(palette)


def enlarged(label: QLabel, factor: float) -> QLabel:
    """Scale the label's font by the factor, and return the same label."""
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    label.setFont(font)
    return label


def yielding_label(is_bold: bool = False) -> QLabel:
    """Return a label whose text, however long, never makes the window grow."""
    label = plain_label(is_bold=is_bold)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


class ErrorLabel(QLabel):
    """A label in the warning colour, which is hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setForegroundRole(QPalette.ColorRole.BrightText)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


def chooser(accessible_name: str) -> QComboBox:
    """Return a drop-down that leaves the keyboard with the room when it is clicked."""
    box = QComboBox()
    box.setAccessibleName(accessible_name)
    box.setToolTip(accessible_name)
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return box


def with_plain_boxes(widget: Widget) -> Widget:
    """Give the widget's unticked boxes a grey outline, and return the same widget.

    Qt's Fusion style outlines them in a darker shade, which is lost in the dark theme.
    """
    boxes = ", ".join(
        f"{kind}::indicator:unchecked" for kind in ("QCheckBox", "QListView", "QMenu")
    )
    widget.setStyleSheet(
        f"{boxes} {{ border: 1px solid #8A919B; width: 11px; height: 11px }} "
        f"QMenu::indicator {{ margin-left: 5px }}"
    )
    return widget


def quiet_button(text: str, effect: Callable[[], object]) -> QPushButton:
    """Return a button that calls `effect`, and that Enter does not press in a dialog."""
    button = QPushButton(text)
    button.setAutoDefault(False)
    button.clicked.connect(lambda: effect())
    return button


def folding_button(text: str, effect: Callable[[], object]) -> QToolButton:
    """Return a button with an arrow, which is checked while what it names is unfolded."""
    button = QToolButton(
        autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon
    )
    button.setText(text)
    button.setCheckable(True)
    button.setArrowType(Qt.ArrowType.DownArrow)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def fold(is_open: bool) -> None:
        button.setArrowType(Qt.ArrowType.UpArrow if is_open else Qt.ArrowType.DownArrow)
        effect()

    button.toggled.connect(fold)
    return button


def stack(
    parent: QWidget | None,
    *items: QWidget | QLayout | None,
    across: bool = False,
    margin: int = 0,
) -> QBoxLayout:
    """Return a column of the items, or a row if `across`.

    It becomes the parent's layout. An item that is None is stretchable space.
    """
    direction = QBoxLayout.Direction.LeftToRight if across else QBoxLayout.Direction.TopToBottom
    layout = QBoxLayout(direction, parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6 if across else 4)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QWidget):
            layout.addWidget(item)
        else:
            layout.addLayout(item)
    return layout


def as_tooltip(text: str) -> str:
    """Return the text escaped as HTML, so that a tooltip shows it as it is and wraps it."""
    return "<p>" + html.escape(text).replace("\n", "<br>") + "</p>"


def message_box(parent: QWidget, headline: str, detail: str) -> QMessageBox:
    """Return a warning box that is not yet shown, for the caller to add buttons to."""
    box = QMessageBox(parent)
    box.setWindowTitle("vlcgui")
    box.setIcon(QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{headline}\n\n{detail}")
    return box


def show_error(parent: QWidget, headline: str, detail: str) -> None:
    """Show a warning box, and return without waiting for it to be closed."""
    box = message_box(parent, headline, detail)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def is_on_show(widget: QWidget) -> bool:
    """Return whether the user can see the widget.

    `isVisible` does not tell: a panel behind another tab is only moved out of the window.
    """
    window = widget.window()
    return widget.isVisible() and window.rect().contains(
        widget.mapTo(window, widget.rect().center())
    )


def user_agrees(parent: QWidget, question: str, detail: str, deed: str) -> bool:
    """Ask before something is lost, and return whether the user pressed the `deed` button.

    Enter and Esc both cancel.
    """
    box = message_box(parent, question, detail)
    go_ahead = box.addButton(deed, QMessageBox.ButtonRole.DestructiveRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is go_ahead


def scrolling(page: QWidget) -> QScrollArea:
    """Return an area without a frame, in which the page scrolls if it does not fit."""
    area = QScrollArea()
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    return area
