"""The middle of the window: the room, a second scheme beside it, the map's choice, messages."""

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QSizePolicy, QToolButton, QWidget

from vlcgui.drawing.maps.captions import subject_of, summary_of
from vlcgui.drawing.room.service import key_to
from vlcgui.drawing.summary import outcome
from vlcgui.gui.editor.room_plot import RoomPlot
from vlcgui.gui.editor.room_view import RoomView
from vlcgui.gui.panels.design.pinned_maps import PinnedMaps
from vlcgui.gui.panels.dimmer import Dimmer
from vlcgui.gui.panels.map_list import CHOICES, MapList
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.arrangement import Arrangement
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.judge import Judge
from vlcgui.gui.state.map_choice import MapChoice
from vlcgui.gui.state.mapper import Mapper
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.gui.widgets.basics import (
    ErrorLabel,
    chooser,
    plain_label,
    stack,
    with_plain_boxes,
    yielding_label,
)
from vlcgui.gui.widgets.notice import Remark
from vlcgui.optics.real_room.resolution import accuracy_notes
from vlcgui.scenario.layouts import Point
from vlcgui.schemes.registry import title_of
from vlcgui.schemes.steps import Stage
from vlcgui.simulation.maps.layers import (
    GLARE,
    ILLUMINANCE,
    SATISFIED,
)

_COLOUR_BAR_PX = 76  # the width of a room's colour bar with its labels
_AXES_PX = 130  # what a room's axes and captions take, roughly, in either direction
_OWN_SHARE = 0.68  # of the space, for the room while the pinned layout's maps are on show
_KEYS = "→ and ← step. Esc leaves."
_PROBE = (
    "The map shows what a probe receiver would get at each point; grey is no signal.\n"
    "In a slot it hears only the streams sent, and zero-forcing clears them only at the UEs."
)
_TRIALS = (
    "The map shows what one more device can expect on average, among those that are there.\n"
    "It tells where the trouble is, and does not decide the verdict. Point at a hatched spot."
)
_PEOPLE = (
    "The map shows how many of the people who stand at each place get the required throughput.\n"
    "It is made of the verdict's own snapshots. Seats and placed devices show their own share."
)


class RoomPanel(QWidget):
    """The room's view with all that surrounds it.

    Above it are the choice of the map and messages, and below it the key and the map's summary. In
    Explain a second scheme can stand beside it, and in Design the pinned layout's maps.
    """

    def __init__(
        self,
        view: RoomView,
        document: Document,
        player: Player,
        schemes: SchemeChoice,
        mapper: Mapper,
        judge: Judge,
        arrangement: Arrangement,
        appearance: Appearance,
    ) -> None:
        super().__init__()
        self._player = player
        self._mapper = mapper
        self._view = view
        self.other_mapper = Mapper(document, player.other, judge, self, is_beside=True)
        self.other_mapper.set_layer(None)
        self._schemes = schemes
        self._appearance = appearance
        self._judge = judge
        self._arrangement = arrangement
        self._choice = MapChoice(document, schemes, arrangement)
        self.pinned_maps = PinnedMaps(judge, appearance)
        self.other_view: RoomPlot | None = None  # built on first use: it would delay the start
        self._other_room: object = None
        self.layer = MapList()
        self._line = yielding_label()
        self._line.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.beside = chooser("A second scheme, on the same UEs in the same slot")
        self.schedule = with_plain_boxes(QCheckBox("Clusters"))
        self.schedule.setChecked(True)
        self.schedule.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.dimmer = Dimmer(document)
        self.coverage = yielding_label()
        self.key = plain_label(wraps=True)
        self.key.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.key.setAutoFillBackground(True)
        self.key.setBackgroundRole(QPalette.ColorRole.ToolTipBase)
        self.key.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.titles = [yielding_label(is_bold=True), yielding_label(is_bold=True)]
        self._document = document
        self.message = ErrorLabel()
        self.caveat = ErrorLabel()
        self._dismiss = QToolButton()
        self._dismiss.setText("Dismiss")
        self._dismiss.hide()
        self._lay_out()
        self._connect()
        self.remark = Remark(view.viewport())
        self._rearrange()

    def _lay_out(self) -> None:
        controls = (self.layer, self.schedule, self._line, self.dimmer, self.beside)
        header = stack(None, *controls, across=True)
        header.setStretch(2, 1)
        banner = stack(None, self.message, self._dismiss, across=True)
        banner.setStretch(0, 1)
        self._other_side = QWidget()
        self._other_column = stack(self._other_side, self.titles[1])
        own_column = stack(None, self.titles[0], self._view)
        self._rooms = stack(None, own_column, self._other_side, across=True)
        picture = stack(None, self._rooms, self.key)
        picture.setSpacing(0)
        picture.setStretch(0, 1)
        self._with_pinned = stack(None, picture, self.pinned_maps)
        whole = stack(self, header, banner, self._with_pinned, self.coverage, self.caveat, margin=2)
        whole.setStretch(2, 1)

    def _connect(self) -> None:
        document = self._document
        player = self._player
        schemes = self._schemes
        self._appearance.changed.connect(self._resize_text)
        self._appearance.changed.connect(self._show_the_line)
        self.layer.chosen.connect(self._choose_layer)
        document.replaced.connect(self._follow_the_schemes)
        self.beside.activated.connect(lambda n: schemes.set_beside([None, *schemes.available][n]))
        self.schedule.toggled.connect(self._show_schedule)
        self._dismiss.clicked.connect(lambda: self.say(""))
        document.changed.connect(lambda: self._explain(None))
        document.changed.connect(self._show_the_dimmer)
        for signal in (self._mapper.changed, document.changed, schemes.changed):
            signal.connect(self._show_coverage)
        self.other_mapper.failed.connect(self.say)
        schemes.changed.connect(self._follow_the_schemes)
        player.scene_changed.connect(self._show_key)
        player.other.scene_changed.connect(self._show_titles)
        player.other.scene_changed.connect(self._fit_the_other)
        self._arrangement.changed.connect(self._rearrange)
        self._judge.changed.connect(self._show_sides)
        self._view.pointed_at.connect(self._explain)

    def resizeEvent(self, event: QEvent) -> None:
        """Keep two rooms on the same scale: the right one needs more, for its colour bar."""
        for side, extra_px in enumerate((-_COLOUR_BAR_PX, _COLOUR_BAR_PX)):
            self._rooms.setStretch(side, max(1, self.width() + extra_px))
        self._place_the_pinned()

    def _place_the_pinned(self) -> None:
        """Put the pinned maps below the room or beside it, whichever leaves the room larger."""
        room = self._document.committed.room
        direction = QBoxLayout.Direction

        def px_per_m(width_share: float, height_share: float) -> float:
            width_px = width_share * self.width() - _AXES_PX
            height_px = height_share * self.height() - _AXES_PX
            return min(width_px / room.width_m, height_px / room.depth_m)

        is_below = px_per_m(1, _OWN_SHARE) > px_per_m(_OWN_SHARE, 1)
        self._with_pinned.setDirection(direction.TopToBottom if is_below else direction.LeftToRight)
        self.pinned_maps.row.setDirection(
            direction.LeftToRight if is_below else direction.TopToBottom
        )
        for place, share in enumerate((_OWN_SHARE, 1 - _OWN_SHARE)):
            self._with_pinned.setStretch(place, round(100 * share))

    def _resize_text(self) -> None:
        for label in (*self.titles, self.key):
            font = label.font()
            font.setPointSizeF(self.font().pointSizeF() * self._appearance.theme.scale)
            label.setFont(font)
        self.coverage.setVisible(not self._appearance.is_presenting)

    def say(self, text: str) -> None:
        """Show a message above the room, or clear it with an empty one."""
        self.message.say(text)
        self._dismiss.setVisible(bool(text))

    @property
    def _has_second_scheme(self) -> bool:
        return self._schemes.beside is not None and not self._arrangement.is_design

    def _rearrange(self) -> None:
        """Show the arrangement's controls, and the layer that was last chosen in it."""
        self._show_layer()
        self._list_schemes()

    def _show_the_dimmer(self) -> None:
        """Show the dimmer over a map of the light, and while it tells why the lamps are weak."""
        is_in_use = (
            self._document.scenario.lighting.dimming < 1 or self.dimmer.slider.isSliderDown()
        )
        self.dimmer.setVisible(self._mapper.layer in (ILLUMINANCE, GLARE) or is_in_use)

    def _explain(self, point_m: Point | None) -> None:
        """Say beside the pointer why it is on a dead spot, unless it is being used to edit."""
        is_free = not (self._document.hovered or self._document.in_gesture or self._view.is_drawing)
        text = self._mapper.remark_at(point_m) if point_m and is_free else ""
        self.remark.say(text, self._view.to_px.map(QPointF(*(point_m or (0, 0)))).toPoint())

    def _choose_layer(self, number: int) -> None:
        self._choice.choose(CHOICES[number])
        self._show_layer()

    def _follow_the_schemes(self) -> None:
        if self._choice.layer is not self._mapper.layer:
            self._show_layer()
        self._list_schemes()

    def _show_the_line(self) -> None:
        """Say what the map is in Design, and while presenting, the keys in place of the choices."""
        in_explain = _KEYS if self._appearance.is_presenting else ""
        for widget in (self.schedule, self.beside):
            widget.setVisible(not (self._arrangement.is_design or in_explain))
        self._line.setText(self.layer.line if self._arrangement.is_design else in_explain)

    def _show_layer(self) -> None:
        layer = self._choice.layer
        self.layer.show_choice(layer, is_for_planners=self._arrangement.is_design)
        self._show_the_line()
        self._mapper.set_layer(layer)
        self.pinned_maps.set_layer(layer)
        self.other_mapper.set_layer(layer if self._has_second_scheme else None)
        self.schedule.setChecked(self._choice.suits_clusters)
        self._player.follows_drags = self.schedule.isChecked() or not self._arrangement.is_design
        of_trials = _PEOPLE if layer is SATISFIED else _TRIALS
        self.coverage.setToolTip(of_trials if layer and layer.is_of_trials else _PROBE)
        self._show_the_dimmer()

    def _show_schedule(self, is_shown: bool) -> None:
        for view in filter(None, (self._view, self.other_view)):
            view.set_shows_schedule(is_shown)
        self._show_coverage()

    def _list_schemes(self) -> None:
        """List the schemes that can stand beside, and build the second room when first needed."""
        schemes = self._schemes
        if schemes.beside and self.other_view is None:
            self.other_view = RoomPlot(self._player.other, self.other_mapper, self._appearance)
            self.other_view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self.other_view.set_shows_schedule(self.schedule.isChecked())
            self._other_column.addWidget(self.other_view)
        self.beside.clear()
        self.beside.addItems(
            ["One scheme", *(f"Beside {title_of(each.name)}" for each in schemes.available)]
        )
        self.beside.setCurrentIndex([None, *schemes.available].index(schemes.beside))
        self._view.set_has_colour_bar(not self._has_second_scheme)
        self.other_mapper.set_layer(self._mapper.layer if self._has_second_scheme else None)
        self._show_sides()

    def _show_sides(self) -> None:
        """Show or hide the pinned maps, the second room and the titles."""
        is_pinned = self._arrangement.is_design and self._judge.pinned is not None
        self.pinned_maps.setVisible(is_pinned)
        self._place_the_pinned()
        self._other_side.setVisible(self._has_second_scheme)
        self.titles[0].setVisible(self._has_second_scheme or is_pinned)
        self._show_titles()

    def _fit_the_other(self) -> None:
        room = self._player.other.scene.scenario.room
        if self.other_view and self._other_room != room:
            self._other_room = room
            self.other_view.fit()

    def _show_titles(self) -> None:
        if self._arrangement.is_design:
            self.titles[0].setText("B: this layout")
            return
        for label, source in zip(self.titles, (self._player, self._player.other), strict=True):
            label.setText(outcome(source.scene.frame) if source.scene.frame else "")

    def _show_key(self) -> None:
        layer = None if self._schemes.gains else self._mapper.layer
        self.key.setText(" " if self._player.scene.stage < Stage.PRECODING else key_to(layer))
        self.key.setVisible(self.schedule.isChecked())

    def _show_coverage(self) -> None:
        """Sum the map up below the room, with any caveats on the scheme and the accuracy."""
        floor_map = self._mapper.floor_map
        doubt = self._mapper.doubt
        text = ""
        if floor_map:
            aside = f" ({doubt})" if doubt else ""
            text = f" {subject_of(floor_map)}{aside}: {summary_of(floor_map, not doubt)}"
        self._show_key()
        self.coverage.setText(text)
        self.coverage.setEnabled(not doubt)
        of_the_room = accuracy_notes(self._document.scenario.room)
        caveats = (self._schemes.caveat, self._schemes.remark_on_the_gains, *of_the_room)
        self.caveat.say(" ".join(filter(None, caveats)))
