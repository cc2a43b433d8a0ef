"""The numbers of the selected UE or cluster."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTextBrowser

from vlcgui.drawing.details import details_html
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.basics import is_on_show


class DetailsPanel(QTextBrowser):
    """A page of figures on the selection, which keeps its scroll position as they change."""

    def __init__(self, document: Document, source: SceneSource) -> None:
        super().__init__()
        self._document = document
        self._source = source
        self._html = ""
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        source.scene_to_read.connect(self._refresh)
        document.selection_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not is_on_show(self):
            return
        page = details_html(self._source.scene, self._document.selection)
        if page != self._html:
            self._html = page
            scrolled = self.verticalScrollBar().value()
            self.setHtml(page)
            self.verticalScrollBar().setValue(scrolled)
