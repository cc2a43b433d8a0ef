"""The window's exports. Their modules are imported on first use."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from vlcgui._errors import VlcguiError
from vlcgui.gui.commands.files import Files
from vlcgui.gui.dialogs.choosers import (
    ask_for_a_folder,
    ask_where_to_save,
    may_replace,
)
from vlcgui.gui.dialogs.settings import SettingsDialog
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import background_pool, load_engine
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.worker import Job, urgently
from vlcgui.gui.widgets.basics import show_error
from vlcgui.gui.widgets.task_bar import Progress
from vlcgui.schemes.registry import Scheme
from vlcgui.schemes.steps import Matrix
from vlcgui.simulation.kernel_sets import FOR_DELAYS, kernel_sets
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import Layer

if TYPE_CHECKING:
    from vlcgui.drawing.link_in_time import LinkInTime
    from vlcgui.export.animation import Film
    from vlcgui.simulation.playback import Frame
    from vlcgui.studies.workload import Case


class OnShow(NamedTuple):
    """What the user has chosen in the panels."""

    layer: Layer | None
    matrix: Matrix | None
    with_schedule: bool
    floor_map: FloorMap | None
    scheme: Scheme
    link: "LinkInTime | None"
    ue: int  # that the timeline follows
    has_timeline: bool


class Exports(QObject):
    """The commands that write files. Each asks where, and most then write in the background."""

    refused = Signal(str)

    def __init__(
        self,
        document: Document,
        player: Player,
        schemes: SchemeChoice,
        judge: Judge,
        files: Files,
        on_show: Callable[[], OnShow],
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._player = player
        self._schemes = schemes
        self._files = files
        self._on_show = on_show
        self._parent = parent
        self._judge = judge

    def plot(self) -> None:
        """Open the export dialog with every figure of the slot and the panels on show."""
        from vlcgui.export.link_exhibits import link_exhibits
        from vlcgui.export.panel_exhibits import exhibits_of
        from vlcgui.export.report.comparison import comparison_exhibit
        from vlcgui.export.timeline import timeline_exhibit
        from vlcgui.gui.dialogs.export import ExportDialog

        if frame := self._frame():
            shown = self._on_show()
            exhibits = list(
                exhibits_of(
                    self._player.scene,
                    frame,
                    shown.layer,
                    shown.matrix,
                    shown.with_schedule,
                    shown.floor_map,
                    shown.scheme,
                )
            )
            exhibits += link_exhibits(shown.link) if shown.link else ()
            if frame.history and frame.scenario.ue_ids:
                exhibits.append(timeline_exhibit(frame.history.tracks(shown.ue)))
            found = self._judge.findings
            if found.pinned and found.current and found.comparison and self._judge.is_current:
                exhibits.append(comparison_exhibit(found.pinned, found.current, found.comparison))
            ExportDialog(
                exhibits, self._files.export_choices, self._files.folder, self._parent
            ).open()

    def slot(self, suffix: str, description: str) -> None:
        """Export the slot on show, as arrays or as a graph."""
        frame = self._frame()
        if frame and (path := self._ask_for_a_file(suffix, description)):
            task = functools.partial(_write_slot, path, frame)
            TaskDialog("Export", self._parent).run(task, f"Written to {path.parent}.", path.parent)

    def animation(self, suffix: str, description: str) -> None:
        """Ask for an animation's settings, and export it as a GIF or as PNG frames."""
        from vlcgui.export.animation import Film, check_film, frames_there, write_animation
        from vlcgui.export.walk_film import MOST_FRAMES

        self._player.pause()
        scenario = self._document.committed
        choices = self._files.export_choices
        case = self._case_on_show()
        start = self._as_on_show(choices.recalled("film", Film()))
        hint = (
            "Each frame takes about half a second to draw. With a timeline there are no steps, "
            f"and at most {MOST_FRAMES} frames are spread over the slots."
        )
        check = functools.partial(check_film, scenario)
        film = SettingsDialog("Export an animation", start, hint, self._parent, check).ask()
        if not film:
            return
        choices.keep("film", film)
        path = self._ask_for_a_file(suffix, description)
        if path is None or (suffix == "png" and not may_replace(self._parent, frames_there(path))):
            return

        def task(job: Job, progress: Progress) -> None:
            load_engine(kernel_sets(case.schemes, scenario))
            with urgently():
                write_animation(path, case, film)

        result = path if suffix == "gif" else path.parent
        TaskDialog("Export", self._parent).run(task, f"Written to {result}.", result)

    def _case_on_show(self) -> "Case":
        """Return the room under the watched scheme, and under any beside it."""
        from vlcgui.studies.workload import Case

        choice = self._schemes
        schemes = [each for each in (choice.watched, choice.beside) if each]
        return Case(self._document.committed, schemes, gains=choice.gains)

    def _as_on_show(self, last: "Film") -> "Film":
        """Return the last film, from the slot on show; or with a timeline, of its snapshot."""
        shown = self._on_show()
        scenario = self._document.committed
        index = self._player.index
        if shown.has_timeline and scenario.ue_ids:
            slots = scenario.run.slots
            whole = {"first_slot": index - index % slots + 1, "slots": slots}
            return last.model_copy(update=whole | {"ue": scenario.ue_ids[shown.ue]})
        slots = 1 if last.ue else last.slots
        return last.model_copy(update={"first_slot": index + 1, "slots": slots, "ue": ""})

    def _ask_for_a_file(self, suffix: str, description: str) -> Path | None:
        """Return a file that ends in the suffix, which is added to any other; or None."""
        suggestion = self._files.folder / f"slot.{suffix}"
        name_filter = f"{description} (*.{suffix})"
        named = ask_where_to_save(self._parent, "Export", suggestion, name_filter)
        if named is None or named.suffix == f".{suffix}":
            return named
        path = named.with_name(f"{named.name}.{suffix}")
        return path if may_replace(self._parent, [path]) else None

    def whole_run(self) -> None:
        """Simulate the whole run under the running schemes, and write its files to a folder."""
        from vlcgui.export import run_folder
        from vlcgui.export.plotting.page import Page
        from vlcgui.studies.runs import run_case

        scenario = self._document.committed
        title = "A folder for the whole run's tables and figures"
        schemes = self._schemes.running
        shown = self._case_on_show()
        on_show = self._on_show()
        has_timeline = on_show.has_timeline and bool(scenario.ue_ids)
        names = [*run_folder.RUN_FILES, *(run_folder.TIMELINE_FILES if has_timeline else ())]
        folder = ask_for_a_folder(self._parent, title, self._files.folder, names)
        if folder is None:
            return
        case = run_folder.case_to_export(shown._replace(schemes=schemes))

        def task(job: Job, progress: Progress) -> None:
            load_engine([*kernel_sets(schemes, scenario), *FOR_DELAYS])
            result = run_case(case, background_pool(), progress)
            first = run_folder.first_frame(scenario, shown.schemes[0], shown.gains)
            run_folder.write_run(result, first, folder)
            if has_timeline:
                run_folder.timeline_of(shown, on_show.ue).write_all(folder, Page())

        done = f"Written to {folder}. {'' if case.keeps_slots else run_folder.WITHOUT_SLOTS}"
        TaskDialog("Export the whole run", self._parent).run(task, done, folder)

    def device_list(self, suffix: str) -> None:
        """Export the list of APs and UEs, as CSV or xlsx."""
        from vlcgui.export.device_lists import write_devices

        suggestion = self._files.folder / f"devices.{suffix}"
        if path := ask_where_to_save(self._parent, "Export the list", suggestion, f"*.{suffix}"):
            try:
                write_devices(path, self._document.scenario)
            except VlcguiError as error:
                show_error(self._parent, "That did not work.", str(error))

    def drawing(self) -> None:
        """Export the layout as DXF."""
        from vlcgui.export.dxf import write_dxf

        scenario = self._document.committed
        suggestion = self._files.suggested("layout", "lamps.dxf")
        if path := ask_where_to_save(self._parent, "Export the layout", suggestion, "DXF (*.dxf)"):
            TaskDialog("Export", self._parent).run(
                lambda *_: write_dxf(path, scenario), f"Saved {path.name}.", path.parent
            )

    def _frame(self) -> "Frame | None":
        """Pause, and return the slot on show. If there is none, emit `refused`."""
        self._player.pause()
        if self._player.frame is None:
            self.refused.emit("There is nothing to export until a slot has been computed.")
        return self._player.frame


def _write_slot(path: Path, frame: "Frame", job: Job, progress: Progress) -> None:
    """Write the slot as a graph or as arrays, by the path's suffix."""
    from vlcgui.export.arrays import write_arrays
    from vlcgui.export.graphml import write_graphml

    if path.suffix == ".graphml":
        write_graphml(path, frame)
    else:
        load_engine(FOR_DELAYS)
        write_arrays(path, frame, frame.results)
