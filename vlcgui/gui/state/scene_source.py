"""What a view needs from whoever supplies its scene."""

from PySide6.QtCore import QObject, QTimer, Signal

from vlcgui.drawing.scene import Scene

_PACE_MS = 125  # the time between two `scene_to_read` of a hurried scene


class SceneSource(QObject):
    """The scene on show, and the signals by which views follow it."""

    scene_changed = Signal(bool)  # whether the change deserves a transition
    # The same, but for a hurried scene only a few times a second. Panels of figures use it: nobody
    # reads faster, and the room needs the time.
    scene_to_read = Signal(bool)

    def __init__(self, scene: Scene, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.scene = scene
        self.is_ready = False  # whether the engine has been loaded
        self._pace = QTimer(self, singleShot=True, interval=_PACE_MS)
        self._pace.timeout.connect(lambda: self.scene_to_read.emit(False))

    def show_scene(self, scene: Scene, animate: bool) -> None:
        """Take up a scene and announce it. `animate` asks the views for a transition."""
        self.scene = scene
        self.scene_changed.emit(animate)
        if not scene.is_hurried:
            self._pace.stop()
            self.scene_to_read.emit(animate)
        elif not self._pace.isActive():
            self._pace.start()
