"""What a view needs from whoever supplies its scene."""

from PySide6.QtCore import QObject, Signal

from vlcgui.drawing.scene import Scene


class SceneSource(QObject):
    scene_changed = Signal(bool)  # whether the change deserves a transition

    def __init__(self, scene: Scene, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scene = scene
        self.is_ready = False  # whether the engine has been loaded

    def show_scene(self, scene: Scene, animate: bool) -> None:
        self.scene = scene
        self.scene_changed.emit(animate)
