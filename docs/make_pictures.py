"""Makes the README's pictures from the real window: python3 packaging/bootstrap.py pictures"""

import os
import tempfile
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

import vlcgui
from vlcgui.gui.window import MainWindow

IMAGES = Path(__file__).parent / "images"


def picture_of(window: MainWindow) -> Image.Image:
    """Once everything has been computed and has come to rest."""
    calm = 0
    while calm < 2:
        loop = QEventLoop()
        QTimer.singleShot(250, loop.quit)
        loop.exec()
        is_busy = window.player.is_busy or window.mapper.is_busy or not window.mapper.floor
        calm = 0 if is_busy else calm + 1
    return Image.fromqpixmap(window.grab()).convert("RGB")


def main(settings_folder: str) -> None:
    application = QApplication([])
    application.setStyle("Fusion")
    settings = QSettings(f"{settings_folder}/s.ini", QSettings.Format.IniFormat)
    window = MainWindow(vlcgui.load_scenario("paper-grid"), settings)
    window.resize(1366, 768)
    window.docks.reset()
    window.show()
    IMAGES.mkdir(exist_ok=True)
    window.player.seek(420)
    picture_of(window).save(IMAGES / "window.png", optimize=True)

    window.files.open("paper-example")
    window.docks["Matrices"].raise_()
    picture_of(window)
    frames = []
    for _ in window.player.frame.record.story:
        window.player.move_steps(1)
        frames.append(picture_of(window).quantize(method=Image.Quantize.FASTOCTREE))
    frames[0].save(
        IMAGES / "steps.gif", save_all=True, append_images=frames[1:], duration=2500, loop=0
    )
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
