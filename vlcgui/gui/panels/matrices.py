"""The matrices behind the step on show."""

from PySide6.QtWidgets import QComboBox, QWidget

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.matrix import matrix_drawing
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Drawing, Label
from vlcgui.gui.panels.drawing_view import DrawingView
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.player import Player
from vlcgui.gui.widgets.basics import chooser, stack
from vlcgui.schemes.steps import Matrix


class MatrixPanel(QWidget):
    """One of the scene's matrices. The user's choice holds in every step that has it."""

    def __init__(self, document: Document, player: Player, appearance: Appearance) -> None:
        super().__init__()
        self._player = player
        self._chosen_title = ""
        self.choice = chooser("Which matrix")
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        player.scene_to_read.connect(self._list_matrices)
        self.view = DrawingView(self._draw, document, player, appearance)
        self.choice.textActivated.connect(self._choose)
        stack(self, self.choice, self.view, margin=2)

    @property
    def matrix(self) -> Matrix | None:
        matrices = self._player.scene.matrices
        return matrices[max(0, self.choice.currentIndex())] if matrices else None

    def _choose(self, title: str) -> None:
        self._chosen_title = title
        self.view.redraw(True)

    def _list_matrices(self) -> None:
        titles = [matrix.title for matrix in self._player.scene.matrices]
        self.choice.clear()
        self.choice.addItems(titles)
        if self._chosen_title in titles:
            self.choice.setCurrentText(self._chosen_title)

    def _draw(self, scene: Scene, theme: Theme, width: float, height: float) -> Drawing:
        """Return the drawing of the chosen matrix, or a hint at why there is none."""
        if matrix := self.matrix:
            return matrix_drawing(scene, matrix, theme, width, height)
        if scene.frame is None:
            return Drawing(width, height)
        hint = "Pause to see this slot's matrices" if self._player.is_playing else "No links"
        return Drawing(width, height, [Label((width / 2, height / 2), hint, theme.faint, size=12)])
