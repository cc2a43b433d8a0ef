"""The window's theme: light or dark, and enlarged for a projector."""

from dataclasses import replace

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from vlcgui.drawing.colours import DARK, LIGHT, Theme

MODES = ("System", "Light", "Dark")
_PROJECTOR_SCALE = 1.4  # how much larger marks and text are in a presentation


class Appearance(QObject):
    """The theme that every panel draws in, and the mode, one of `MODES`, that chooses it."""

    changed = Signal()

    def __init__(self, mode: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.mode = mode if mode in MODES else MODES[0]
        self.theme = LIGHT
        self.is_presenting = False
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        self._apply()

    def set_presenting(self, is_presenting: bool) -> None:
        self.is_presenting = is_presenting
        self._apply()

    def _apply(self) -> None:
        """Choose the theme, give it to all of Qt's widgets, and announce it."""
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        is_dark = system_is_dark if self.mode == "System" else self.mode == "Dark"
        self.theme = DARK if is_dark else LIGHT
        if self.is_presenting:
            self.theme = replace(self.theme, scale=_PROJECTOR_SCALE)
        QApplication.setPalette(_palette(self.theme))
        for widget in QApplication.allWidgets():
            if widget.styleSheet():  # such a one keeps the colours that it was first shown in
                widget.setStyleSheet(widget.styleSheet())
        self.changed.emit()


def _palette(theme: Theme) -> QPalette:
    """Return Qt's palette in the theme's colours."""
    palette = QPalette(QColor(theme.panel), QColor(theme.panel))
    role = QPalette.ColorRole
    if theme.is_dark:  # Fusion shades its grooves and handles from these
        palette.setColor(role.Button, QColor(theme.panel).lighter(140))
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in (
        (text_roles, theme.ink),
        ((role.Base, role.ToolTipBase, role.HighlightedText), theme.paper),
        ((role.AlternateBase,), theme.panel),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.PlaceholderText,), theme.faint),
        ((role.BrightText,), theme.warning),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    if theme.is_dark:  # or an empty check box would not stand out from its panel
        palette.setColor(role.Base, QColor(theme.paper).darker(220))
    for each in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette
