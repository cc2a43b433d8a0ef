"""What would mend a layout that fails, each with a button that applies it."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.verdict import remedy_outcome
from vlcgui.gui.widgets.basics import as_tooltip, plain_label, quiet_button, stack
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import title_of

if TYPE_CHECKING:
    from vlcgui.planning.advice import Advice, Remedy

Apply = Callable[[str, Scenario], object]

_LOOKING = "Looking for what would mend it…"
_STOPPED = "The search for remedies was stopped."
_SOME_PASS = "Any one of these mends it"
_NONE_PASSES = "No single change mends it"


class RemedyList(QWidget):
    """The remedies found so far. It calls `apply` with the text and scenario of a chosen one."""

    def __init__(self, apply: Apply) -> None:
        super().__init__()
        self._apply = apply
        self.heading = plain_label(is_bold=True, wraps=True)
        self.footer = plain_label(wraps=True)
        self.rows: list[_RemedyRow] = []
        self._column = stack(None)
        stack(self, self.heading, self._column, self.footer)

    def show_advice(
        self, advice: "Advice | None", is_searching: bool, last_resort: str = ""
    ) -> None:
        """Show the remedies, under a heading that says how the search stands.

        `last_resort` says what else to try where no remedy passes.
        """
        remedies = advice.remedies if advice else ()
        is_final = bool(advice and advice.is_final)
        any_passes = any(each.passed for each in remedies)
        if [row.remedy for row in self.rows] != list(remedies):
            self._list(remedies)
        unfinished = _LOOKING if is_searching else _STOPPED
        if any_passes:
            self.heading.setText(_SOME_PASS)
            footer = "" if is_final or not is_searching else "Looking for more…"
        elif advice and is_final:
            self.heading.setText(_NONE_PASSES + (". The best is:" if remedies else "."))
            footer = f"{advice.serves} {last_resort}".strip()
        else:
            self.heading.setText(unfinished)
            footer = ""
        self.heading.setEnabled(any_passes or is_final)
        self.footer.setEnabled(is_final)
        self.footer.setText(footer)
        self.footer.setVisible(bool(footer))

    def _list(self, remedies: "tuple[Remedy, ...]") -> None:
        """Give each remedy a row. Rows that stay are kept, so none vanishes under the pointer."""
        while [row.remedy for row in self.rows] != list(remedies[: len(self.rows)]):
            row = self.rows.pop()
            row.hide()
            row.deleteLater()
        for remedy in remedies[len(self.rows) :]:
            self.rows.append(_RemedyRow(remedy, self._apply))
            self._column.addWidget(self.rows[-1])


class _RemedyRow(QWidget):
    """One remedy: what it changes, what comes of that, and its button."""

    def __init__(self, remedy: "Remedy", apply: Apply) -> None:
        from vlcgui.planning.advice import judgement_after  # it would delay the start

        super().__init__()
        self.remedy = remedy
        self.text = plain_label(remedy.text, wraps=True)
        scheme = judgement_after(remedy).scheme
        self.text.setToolTip(as_tooltip(f"The scheme {title_of(scheme.name)}: {scheme.summary}"))
        outcome = plain_label(remedy_outcome(remedy).removeprefix("is "), wraps=True)
        outcome.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.button = quiet_button("Apply", functools.partial(apply, remedy.text, remedy.scenario))
        self.button.setAccessibleName(f"Apply: {remedy.text}")
        self.button.setToolTip("Undo takes it back")
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        words = stack(None, self.text, outcome)
        words.setSpacing(0)
        stack(self, words, self.button, across=True).setStretch(0, 1)
