"""Pictures from the real window.

python3 packaging/bootstrap.py pictures                       the README's
python3 packaging/bootstrap.py pictures manual                the figure of docs/schemes.md
python3 packaging/bootstrap.py pictures gallery DIR [PART]... all there is to look at

The parts are windows, steps and exports. Set QT_SCALE_FACTOR=2 for twice the scale.
"""

import itertools
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PIL import Image
from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

import vlcgui
from vlcgui._files import resource_path
from vlcgui.cli import main as command
from vlcgui.export.panel_exhibits import exhibits_of
from vlcgui.export.plotting.page import PAGES, write_figure
from vlcgui.gui.window import MainWindow
from vlcgui.scenario.presets import PRESETS
from vlcgui.schemes.registry import BUILT_IN, find_scheme

IMAGES = Path(__file__).parent / "images"
SOURCES = [*PRESETS, *sorted(resource_path("examples").glob("*.json"))]


def picture_of(window: MainWindow) -> Image.Image:
    """Once everything has been computed and has come to rest."""
    calm = 0
    workers = (window.player, window.mapper, window.room_panel.other_mapper, window.judge)
    while calm < 2:
        loop = QEventLoop()
        QTimer.singleShot(150, loop.quit)
        loop.exec()
        calm = (
            0 if any(each.is_busy for each in workers) or not window.mapper.floor_map else calm + 1
        )
    return Image.fromqpixmap(window.grab()).convert("RGB")


def steps_of(window: MainWindow) -> Iterator[Image.Image]:
    window.player.stop()
    picture_of(window)
    for _ in window.player.frame.record.story:
        window.player.move_steps(1)
        yield picture_of(window)


def for_the_readme(window: MainWindow) -> None:
    window.starting.open_example("classroom-on-calls")
    picture_of(window).save(IMAGES / "window.png", optimize=True)
    window.starting.open_example("paper-example")
    frames = [each.quantize(method=Image.Quantize.FASTOCTREE) for each in steps_of(window)]
    frames[0].save(
        IMAGES / "steps.gif", save_all=True, append_images=frames[1:], duration=2500, loop=0
    )


def for_the_manual(folder: Path) -> None:
    varied = "--vary link.csi_error_db=-60:-10:10 --vary link.model=paper,practical"
    schemes = "--scheme greedy --scheme refined --scheme joint"
    command(
        [
            *f"sweep dense-office {varied} {schemes} --set run.snapshots=20 --out".split(),
            str(folder),
        ]
    )
    with Image.open(folder / "sweep.png") as picture:
        picture.convert("RGB").reduce(2).quantize(128).save(IMAGES / "csi.png", optimize=True)


def windows(window: MainWindow, folder: Path) -> None:
    for source in SOURCES:
        window.files.open(source, as_copy=True)
        for arrangement, mode in itertools.product(("Design", "Explain"), ("Light", "Dark")):
            window.arrangement.choose(arrangement)
            window.appearance.set_mode(mode)
            picture_of(window).save(folder / f"{Path(source).stem}-{arrangement}-{mode}.png")
    window.appearance.set_mode("Light")


def steps(window: MainWindow, folder: Path) -> None:
    window.arrangement.choose("Explain")
    window.judge.toggle()
    window.files.open("paper-example")
    window.docks["Matrices"].raise_()
    for scheme in BUILT_IN:
        window.schemes.watch(scheme)
        for number, picture in enumerate(steps_of(window), start=1):
            picture.save(folder / f"{scheme.name}-{number:02}.png")
    window.schemes.watch(find_scheme("greedy"))
    window.files.open("dense-office")
    for number, picture in enumerate(steps_of(window), start=1):
        picture.save(folder / f"dense-{number:02}.png")
    window.schemes.set_beside(find_scheme("refined"))
    window.player.seek(30)
    picture_of(window).save(folder / "side-by-side.png")
    window.schemes.set_beside(None)
    window.judge.toggle()


def exports(window: MainWindow, folder: Path) -> None:
    window.arrangement.choose("Explain")
    window.judge.toggle()
    for source in (
        "paper-example",
        "paper-grid",
        "dense-office",
        resource_path("examples/meeting-room.json"),
    ):
        window.files.open(source, as_copy=True)
        window.player.seek(49)
        picture_of(window)
        for exhibit in exhibits_of(window.player.scene, window.player.frame, *window.on_show()[:5]):
            for name, page in PAGES.items():
                path = (
                    folder
                    / f"{Path(source).stem}-{exhibit.file_stem}-{name.partition(' (')[0]}.png"
                )
                write_figure(path, exhibit.plot, page.model_copy(update={"dpi": 150}), "")
    window.judge.toggle()
    for words in (
        "reproduce --quick",
        "run paper-example --animation png",
        "sweep paper-grid --vary lamps.count=9,16,25 --set run.snapshots=8",
        "compare paper-grid paper-circle",
        "check paper-example",
    ):
        command([*words.split(), "--out", str(folder / words.split()[0])])


def main(settings_folder: str, arguments: list[str]) -> None:
    application = QApplication([])
    application.setStyle("Fusion")
    settings = QSettings(f"{settings_folder}/s.ini", QSettings.Format.IniFormat)
    window = MainWindow(vlcgui.load_scenario("paper-example"), settings)
    window.resize(1366, 768)
    window.docks.reset()
    window.show()
    if arguments[:1] == ["gallery"]:
        for part in (windows, steps, exports):
            if part.__name__ in (arguments[2:] or [part.__name__]):
                (folder := Path(arguments[1], part.__name__)).mkdir(parents=True, exist_ok=True)
                part(window, folder)
    elif arguments == ["manual"]:
        for_the_manual(Path(settings_folder))
    else:
        for_the_readme(window)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary, sys.argv[1:])
