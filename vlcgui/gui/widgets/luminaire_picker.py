"""The choice of a luminaire, which is the same wherever lamps are made or changed."""

import functools
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFileDialog, QMenu, QSizePolicy, QWidget

from vlcgui._errors import ScenarioError
from vlcgui.drawing.luminaire_words import LAMBERTIAN, figures_of, own_figures_of, title_of
from vlcgui.drawing.shapes import shortened
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.recent_luminaires import RecentLuminaires
from vlcgui.gui.widgets.basics import as_tooltip, plain_label, quiet_button, show_error, stack
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.parts import Ap
from vlcgui.scenario.validation.embedding import read_luminaire

_FILTER = "Photometric files (*.ies *.IES *.ldt *.LDT);;All files (*)"
_LONGEST_ENTRY = 48  # characters of a name in the menu, which then fits a small screen
_NO_BREAK = "\N{NO-BREAK SPACE}"


class LuminairePicker(QWidget):
    """A luminaire in words, and a menu of others: the room's, the recent ones, and any file.

    It only tells what was `picked`. Its owner says what it shows.
    """

    picked = Signal(object)  # a Luminaire, or None for a Lambertian lamp

    def __init__(self, document: Document, recent: RecentLuminaires) -> None:
        super().__init__()
        self._document = document
        self._recent = recent
        self.words = plain_label(wraps=True)
        policy = self.words.sizePolicy()
        policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)  # a long name must not widen a panel
        self.words.setSizePolicy(policy)
        self.menu = QMenu(self)
        self.menu.setToolTipsVisible(True)
        self.menu.aboutToShow.connect(self._list_the_choices)
        self.button = quiet_button("Choose", lambda: None)
        self.button.setMenu(self.menu)
        self.button.setAccessibleName("Choose a luminaire")
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        head = stack(None, plain_label("Luminaire", is_bold=True), None, self.button, across=True)
        stack(self, head, self.words)

    def show_luminaire(self, luminaire: Luminaire | None, lamps: Sequence[Ap] = ()) -> None:
        """Show a luminaire's names and figures, and those that its `lamps` have instead.

        None is a Lambertian lamp.
        """
        if luminaire is None:
            self.show_text(LAMBERTIAN)
            return
        figures = " · ".join(each.replace(" ", _NO_BREAK) for each in figures_of(luminaire))
        lines = filter(None, (title_of(luminaire), figures, own_figures_of(lamps)))
        self.show_text("\n".join(lines), _source_of(luminaire))

    def show_text(self, text: str, tip: str = "") -> None:
        self.words.setText(text)
        self.words.setToolTip(tip)

    def _list_the_choices(self) -> None:
        own = self._document.committed.luminaires
        lately = [each for each in self._recent.all if not _is_among(each, own)]
        self.menu.clear()
        self._add_group("In this room", own)
        self._add_group("Used lately", lately)
        self.menu.addAction("Open an IES or LDT file…", self._open_a_file)
        self.menu.addAction(LAMBERTIAN, lambda: self.picked.emit(None))

    def _add_group(self, heading: str, luminaires: Sequence[Luminaire]) -> None:
        if not luminaires:
            return
        self.menu.addAction(heading).setEnabled(False)
        for each in luminaires:
            title = shortened(title_of(each), _LONGEST_ENTRY).replace("&", "&&")
            text = f"{title}   ({' · '.join(figures_of(each))})"
            action = self.menu.addAction(text, functools.partial(self._pick, each))
            action.setToolTip(_source_of(each))
        self.menu.addSeparator()

    def _open_a_file(self) -> None:
        if path := ask_for_a_photometric_file(self, self._recent):
            try:
                luminaire = read_luminaire(path)
            except ScenarioError as error:
                show_error(self, "That file cannot be used.", str(error))
            else:
                self._pick(luminaire, path)

    def _pick(self, luminaire: Luminaire, path: Path | None = None) -> None:
        self._recent.add(luminaire, path)
        self.picked.emit(luminaire)


def ask_for_a_photometric_file(parent: QWidget, recent: RecentLuminaires) -> Path | None:
    """Return the file that the user chooses, starting where the last one was, or None."""
    folder = recent.folder or Path.home()
    name, _ = QFileDialog.getOpenFileName(parent, "Photometric files", str(folder), _FILTER)
    return Path(name) if name else None


def _is_among(luminaire: Luminaire, others: Sequence[Luminaire]) -> bool:
    """Return whether one of the others is that product, and tells as much of it."""
    return any(
        each.is_the_product_of(luminaire) and (luminaire.is_bare or not each.is_bare)
        for each in others
    )


def _source_of(luminaire: Luminaire) -> str:
    article = f"Article {luminaire.article}\n" if luminaire.article else ""
    return as_tooltip(f"{article}From {luminaire.name}")
