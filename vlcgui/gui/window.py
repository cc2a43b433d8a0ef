"""The main window: it builds the state, the panels and the commands, and connects them."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSettings, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QMainWindow,
    QMenu,
    QToolBar,
    QWidget,
)

from vlcgui.drawing.graph.cards import graph_drawing
from vlcgui.drawing.rate_bars import rates_drawing
from vlcgui.gui.commands import catalogue
from vlcgui.gui.commands.actions import Actions
from vlcgui.gui.commands.designing import Designing
from vlcgui.gui.commands.exports import Exports, OnShow
from vlcgui.gui.commands.files import Files
from vlcgui.gui.commands.imports import Imports
from vlcgui.gui.commands.live_menus import live_menus
from vlcgui.gui.commands.menus import Menus
from vlcgui.gui.commands.of_the_window import window_commands
from vlcgui.gui.commands.presentation import Presentation
from vlcgui.gui.commands.starting import Starting
from vlcgui.gui.commands.studies import Studies
from vlcgui.gui.commands.toolbar import Toolbar
from vlcgui.gui.dialogs.task import TaskDialog
from vlcgui.gui.editor.device_table import DeviceTable
from vlcgui.gui.editor.palette import Palette
from vlcgui.gui.editor.properties import Properties
from vlcgui.gui.editor.room_view import RoomView
from vlcgui.gui.panels.cdf import CdfPanel
from vlcgui.gui.panels.channel import ChannelPanel
from vlcgui.gui.panels.design.step_list import StepList
from vlcgui.gui.panels.design.step_pages import StepPages
from vlcgui.gui.panels.design.verdict import VerdictPanel
from vlcgui.gui.panels.details import DetailsPanel
from vlcgui.gui.panels.docks import Docks
from vlcgui.gui.panels.drawing_view import DrawingView
from vlcgui.gui.panels.matrices import MatrixPanel
from vlcgui.gui.panels.raising import Raising
from vlcgui.gui.panels.room_panel import RoomPanel
from vlcgui.gui.panels.start_page import Beginnings, StartPage
from vlcgui.gui.panels.status import Status
from vlcgui.gui.panels.summary import SummaryPanel
from vlcgui.gui.panels.timeline import Timeline
from vlcgui.gui.panels.ue_timeline import UeTimeline
from vlcgui.gui.panels.workbench import Workbench
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import DESIGN, Arrangement
from vlcgui.gui.state.design_steps import DesignSteps
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.editor import Editor
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.state.waiting import Waiting
from vlcgui.gui.state.worker import right_of_way
from vlcgui.gui.widgets.basics import is_on_show
from vlcgui.gui.widgets.notice import Notice
from vlcgui.scenario.model import Scenario
from vlcgui.simulation.metrics.in_use import is_in_use

_BEST_SIZE = QSize(1600, 960)  # at the first start, if the screen has room
_FRAME = QSize(8, 32)  # what the window manager adds
_LATEST_START_MS = 500  # after the window is shown; by then it has been painted
# The panels that are empty without a slot.
_OF_A_SLOT = ("Graph", "CDF", "Rates", "Matrices", "Summary", "Timeline")


class MainWindow(QMainWindow):
    """One document, with its state (`state/`), its panels and its commands.

    It is shown before the engine is loaded, which begins after the first paint.
    """

    closed = Signal()

    def __init__(self, scenario: Scenario, settings: QSettings) -> None:
        super().__init__()
        self._settings = settings
        self._has_started = False
        self.appearance = Appearance(str(settings.value("appearance")), self)
        self.document = Document(scenario, self)
        self.schemes = SchemeChoice(self.document, self)
        self.player = Player(self.document, self.schemes, self)
        self.arrangement = Arrangement(settings.value("arrangement"), self)
        self.judge = Judge(self.document, self.schemes, self)
        self.judge.is_on = settings.value("judging") not in (False, "false")
        self.mapper = Mapper(self.document, self.player, self.judge, self)
        self.judge.others_are_busy = self._is_the_picture_busy
        self.editor = Editor(self.document, self.player, settings, self)
        self.files = Files(self.document, settings, self)
        self.steps = DesignSteps(self.document, self.judge, self)
        self.starting = Starting(self.files, self.arrangement, self.schemes, self.player)
        submenus = live_menus(
            self.files, self.starting, self.editor, self.schemes, self.appearance, self
        )
        self._build_panels(submenus["Compare"])
        self._place_panels()
        self._build_commands(submenus)
        self._connect()
        self.setAcceptDrops(True)
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(_BEST_SIZE))
        if isinstance(geometry := settings.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._rearrange()
        self._show_title()
        self.room.setFocus()

    def run(self, command: str) -> None:
        """Carry out a command by its name, as its menu entry would."""
        self._actions.by_name[command].trigger()

    def closeEvent(self, event: QCloseEvent) -> None:
        """Ask before work is lost, then save the settings and end the worker threads."""
        self.room.cancel_gesture()
        tasks = self.findChildren(TaskDialog)
        if not (all(task.may_be_shut() for task in tasks) and self.files.may_discard()):
            event.ignore()
            return
        for dialog in self.findChildren(QDialog):
            dialog.done(QDialog.DialogCode.Rejected)
        if self.presentation.is_on:
            self.presentation.toggle()
        self._settings.setValue("geometry", self.saveGeometry())
        self.docks.remember()
        self._settings.setValue("arrangement", self.arrangement.name)
        self._settings.setValue("judging", self.judge.is_on)
        self._settings.setValue("appearance", self.appearance.mode)
        self.player.close()
        self.judge.close()
        self.mapper.close()
        self.channel.worker.close()
        self.room_panel.other_mapper.close()
        self.document.history.blockSignals(True)  # it signals while it is being destroyed
        self.closed.emit()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open or import the first file that was dropped."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            target = self.room.key_at(self.room.viewport().mapFrom(self, event.position()))
            # Later, so that a question does not freeze the program that the file came from.
            QTimer.singleShot(0, self, lambda: self.imports.take(paths[0], target))

    def event(self, event: QEvent) -> bool:
        """Handle the event. The workers pause while the window is painted."""
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with right_of_way():  # all panels are painted in here
            return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the window. The first paint also starts all that is slow to load."""
        super().paintEvent(event)
        self._start_soon()

    def showEvent(self, event: QShowEvent) -> None:
        """Start a moment later in any case, since the start page may leave nothing to paint."""
        super().showEvent(event)
        QTimer.singleShot(_LATEST_START_MS, self, self._start_soon)

    def _start_soon(self) -> None:
        if not self._has_started:
            self._has_started = True
            QTimer.singleShot(0, self, self._start)

    def _is_the_picture_busy(self) -> bool:
        """Return whether a slot or a map that is on show is being computed. Any thread may ask."""
        return (self.player.is_busy and self.player.follows_drags) or self.mapper.is_computing

    def _catch_up(self, is_visible: bool) -> None:
        """Announce the scene again when a panel appears, since hidden panels skip their work."""
        if is_visible and self._has_started:
            QTimer.singleShot(0, self, lambda: self.player.show_scene(self.player.scene, False))

    def _start(self) -> None:
        """Load what would have delayed the first paint: icons, plug-ins and the engine."""
        self._actions.paint_icons()
        self.schemes.find_installed()
        self.player.start()

    def _build_panels(self, compare_menu: QMenu) -> None:
        """Make the panels. `_place_panels` gives each its title and its place."""
        document = self.document
        player = self.player
        appearance = self.appearance
        self.room = RoomView(self.editor, player, self.mapper, appearance)
        self.room_panel = RoomPanel(
            self.room,
            document,
            player,
            self.schemes,
            self.mapper,
            self.judge,
            self.arrangement,
            appearance,
        )
        self.details = DetailsPanel(document, player)
        self.device_palette = Palette(self.editor, appearance)
        self.properties = Properties(self.editor, appearance)
        self.workbench = Workbench(
            self.editor,
            self.arrangement,
            self.steps,
            StepList(self.steps, appearance, self.run),
            StepPages(self.editor, self.schemes, self.run),
            self.device_palette,
            self.properties,
        )
        self.graph = DrawingView(graph_drawing, document, player, appearance)
        self.cdf = CdfPanel(player, appearance, compare_menu)
        self.rates = DrawingView(rates_drawing, document, player, appearance)
        self.matrices = MatrixPanel(document, player, appearance)
        self.channel = ChannelPanel(document, player, appearance)
        self.summary = SummaryPanel(player)
        self.devices = DeviceTable(self.editor, player)
        self.timeline = Timeline(player, appearance)
        self.ue_timeline = UeTimeline(document, player, appearance)
        self.waiting = Waiting(player, [self.mapper, self.room_panel.other_mapper], self)
        self.verdict = VerdictPanel(document, self.judge, appearance)
        self.status = Status(document, player, self.mapper, self.waiting)

    def _place_panels(self) -> None:
        """Put the room in the middle, the other panels in docks, and the bars below."""
        panels: dict[str, QWidget] = {
            "Properties": self.workbench,
            "Graph": self.graph,
            "Verdict": self.verdict,
            "CDF": self.cdf,
            "Rates": self.rates,
            "Matrices": self.matrices,
            "Details": self.details,
            "Channel": self.channel,
            "Summary": self.summary,
            "Devices": self.devices,
            "Timeline": self.ue_timeline,
        }
        self.notice = Notice(self.room, is_at_top=True)
        self._excuses = [Notice(panels[name]) for name in _OF_A_SLOT]
        self.docks = Docks(self, panels, self.arrangement, self._settings)
        for dock in self.docks.values():
            dock.visibilityChanged.connect(self._catch_up)
        self.setCentralWidget(self.room_panel)
        self.setStatusBar(self.status)
        self._footer = QToolBar("Timeline", self, movable=False)
        self._footer.setObjectName("timeline")
        self._footer.toggleViewAction().setVisible(False)
        self._footer.addWidget(self.timeline)
        self.addToolBar(Qt.ToolBarArea.BottomToolBarArea, self._footer)

    def _build_commands(self, submenus: dict[str, QMenu]) -> None:
        """Make the commands, and the menus and the toolbar that offer them."""
        document = self.document
        player = self.player
        schemes = self.schemes
        files = self.files
        self.presentation = Presentation(self.appearance, self.arrangement, self.docks, self)
        self.imports = Imports(self.editor, files, self.appearance, self._settings, self)
        self.designing = Designing(
            document,
            schemes,
            self.judge,
            self.steps,
            self.arrangement,
            files,
            self.editor.lamps.recent,
            self.appearance,
            self,
        )
        self.exports = Exports(document, player, schemes, self.judge, files, self.on_show, self)
        self.studies = Studies(document, schemes, files, self.appearance, self.status, self)
        self._build_the_start_page()
        commands = [
            *catalogue.file_commands(files, self.designing, self.imports, self.exports),
            *catalogue.design_commands(self.designing, self.arrangement),
            *catalogue.study_commands(self.studies),
            *catalogue.edit_commands(self.editor, self),
            *catalogue.view_commands(self.room),
            *window_commands(
                self, self.docks, self.start_page, self.presentation, self.arrangement, self.run
            ),
            *catalogue.play_commands(player, self.editor, self.arrangement),
        ]
        commands = commands + catalogue.help_commands(commands, self)
        self._actions = Actions(commands, self.editor, player, self.appearance, self)
        panels = QMenu("&Panels", self)
        panels.addActions([dock.toggleViewAction() for dock in self.docks.values()])
        panels.addSeparator()
        panels.addAction(self._actions.by_name["reset_layout"])
        self.menus = Menus(self.menuBar(), self._actions.by_name, submenus | {"Panels": panels})
        self.toolbar = Toolbar(self._actions.by_name, player, schemes, self.arrangement)
        self.addToolBar(self.toolbar)
        self.presentation.bars = self.menuBar(), self.toolbar, self.status
        self.verdict.offer([self._actions.by_name["pin"]])

    def _build_the_start_page(self) -> None:
        """Make the page, which gives way as soon as anything happens to the room behind it."""
        beginnings = Beginnings(
            from_a_drawing=self.imports.choose_drawing,
            draw=self.designing.new_room,
            choose_a_file=self.files.choose_and_open,
            open_example=self.starting.open_example,
            open_file=self.files.open,
            recent_files=lambda: self.files.recent,
        )
        self.start_page = StartPage(beginnings, self.appearance, self)
        for signal in (self.document.changed, self.document.replaced, self.arrangement.chosen):
            signal.connect(self.start_page.hide)

    def _rearrange(self) -> None:
        """Show the panels and bars of the arrangement in use."""
        if self.arrangement.is_design:  # a step's marks would cover the map
            self.player.leave_steps()
        self.docks.is_side_by_side = self.schemes.beside is not None
        self.docks.has_a_timeline = is_in_use(self.document.scenario)
        self.docks.arrange()
        self.presentation.show_bars()
        self.menus.show_the_simulation(not self.arrangement.is_design)
        for of_slots in (self._footer, self.status.figures):
            of_slots.setVisible(not self.arrangement.is_design)
        self._actions.refresh()
        self.room.setFocus()

    def _design_what_is_new(self) -> None:
        """Go to Design for a room that has no lamps yet, or that was just taken from a drawing."""
        scenario = self.document.scenario
        if not scenario.aps or (scenario.drawing and not self.document.path):
            self.arrangement.choose(DESIGN)

    def _follow_the_use(self) -> None:
        """Show the timeline once the room is in use, and take it away once it no longer is."""
        if not self.document.in_gesture:
            self.docks.has_a_timeline = is_in_use(self.document.scenario)
            self.docks.arrange()

    def on_show(self) -> OnShow:
        """Return what the user has chosen in the panels, for an export to show the same."""
        return OnShow(
            layer=self.mapper.layer,
            matrix=self.matrices.matrix,
            with_schedule=self.room.shows_schedule,
            floor_map=self.mapper.floor_map,
            scheme=self.schemes.watched,
            link=self.channel.link,
            ue=self.ue_timeline.ue,
            has_timeline=is_on_show(self.ue_timeline),
        )

    def _connect(self) -> None:
        """Connect the signals between objects that do not know each other."""
        self.arrangement.changed.connect(self._rearrange)
        self.schemes.changed.connect(self._rearrange)
        self.document.changed.connect(self._follow_the_use)
        self.document.replaced.connect(self._design_what_is_new)
        self.appearance.changed.connect(self._actions.refresh)
        self.player.became_ready.connect(self.judge.start)
        self.judge.changed.connect(self._actions.refresh)
        self.waiting.changed.connect(self._show_waiting)
        self.room.failed.connect(self.room_panel.say)
        self.room.pointed_at.connect(self.status.point_at)
        for view in (self.room, self.devices):
            view.menu_requested.connect(self.menus.context_menu.popup)
        self.room.inspected.connect(Raising(self.docks, self.player, self).show_details)
        forms = (
            self.properties.scenario_form,
            self.properties.wall_form,
            self.properties.ue_choices.path_form,
            self.properties.ue_choices.traffic_form,
            *self.properties.device_forms.values(),
        )
        # After these, Space and the arrows should play again instead of typing.
        for done in (
            self.editor.tool_changed,
            self.document.replaced,
            self.schemes.changed,
            self.timeline.slider.sliderPressed,
            *(form.entered for form in forms),
        ):
            done.connect(self.room.setFocus)
        for problem in (
            self.player.failed,
            self.mapper.failed,
            self.editor.refused,
            self.editor.lamps.remarked,
            self.exports.refused,
        ):
            problem.connect(self.room_panel.say)
        for fresh_start in (self.document.changed, self.schemes.changed):
            fresh_start.connect(lambda: self.room_panel.say(""))
        for signal in (self.document.changed, self.document.file_state_changed):
            signal.connect(self._show_title)
        for signal in (self.schemes.changed, self.player.scene_changed):
            signal.connect(self._tell_of_the_precoder)

    def _tell_of_the_precoder(self) -> None:
        """Tell Properties whether the scheme on show makes its own precoder.

        A plug-in reveals that only in its slots.
        """
        frame = self.player.frame
        if frame or not self.schemes.watched.is_plug_in:
            in_the_slot = frame is not None and frame.record.sent.has_own_precoder
            self.properties.set_has_own_precoder(
                self.schemes.watched.has_own_precoder or in_the_slot
            )

    def _show_waiting(self) -> None:
        self.notice.say(self.waiting.for_anything)
        for notice in self._excuses:
            notice.say(self.waiting.for_the_slot)

    def _show_title(self) -> None:
        name = self.document.title.replace("[*]", "[*][*]")  # Qt's mark for unsaved changes
        self.setWindowTitle(f"{name}[*] – vlcgui")
        self.setWindowModified(self.document.is_modified)
