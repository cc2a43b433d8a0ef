"""Where the panels stand in each arrangement. Each remembers what the user has made of it."""

from collections.abc import Mapping

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from vlcgui.gui.state.arrangement import DESIGN, EXPLAIN, Arrangement

_LEFT = Qt.DockWidgetArea.LeftDockWidgetArea
_RIGHT = Qt.DockWidgetArea.RightDockWidgetArea
_BOTTOM = Qt.DockWidgetArea.BottomDockWidgetArea
_TIMELINE = "Timeline"  # it stands below the room
_ON_THE_LEFT = ("Properties",)
_WITHOUT_A_TITLE = ("Properties", "Verdict")  # Design's own, whose tops say what they are
# The panels that share the tabs on the right. The first is in front.
_TABBED = {
    DESIGN: ("Verdict",),
    EXPLAIN: ("CDF", "Rates", "Matrices", "Details", "Channel", "Summary", "Devices"),
}
# The other panels that each arrangement shows.
_UNTABBED = {DESIGN: _ON_THE_LEFT, EXPLAIN: ("Graph",)}
_BESIDE = "Beside"  # Explain with two rooms, which starts with no panels
_LEFT_PX = 270  # the width of the panels on the left
_VERDICT_PX = 340  # the width of those on the right, in Design
_TIMELINE_SHARE = 0.34  # of the window's height
_PRESENTING_SHARE = 0.56  # a square room needs no more than the rest
_EXPLAIN_SHARE = 0.42  # their share of the window's width, in Explain


class Docks(dict[str, QDockWidget]):
    """The dock of each panel, by its title."""

    def __init__(
        self,
        host: QMainWindow,
        panels: Mapping[str, QWidget],
        arrangement: Arrangement,
        settings: QSettings,
    ) -> None:
        super().__init__({name: QDockWidget(name, host) for name in panels})
        self._host = host
        self._arrangement = arrangement
        self._settings = settings
        self._shown: str | None = None
        self.is_side_by_side = False  # two rooms need the whole width
        self.has_a_timeline = False  # in Explain
        self._had_a_timeline: dict[str, bool] = {}  # when each arrangement was last on show
        host.setCorner(Qt.Corner.BottomLeftCorner, _LEFT)
        host.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        for name, dock in self.items():
            dock.setObjectName(name)
            dock.setWidget(panels[name])
        for name in _WITHOUT_A_TITLE:
            self[name].setTitleBarWidget(QWidget())
        host.addDockWidget(_BOTTOM, self[_TIMELINE])
        host.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)

    @property
    def _name(self) -> str:
        """The name under which the present places of the docks are saved."""
        if self._arrangement.is_design:
            return DESIGN
        return _BESIDE if self.is_side_by_side else EXPLAIN

    def arrange(self) -> None:
        """Put the docks where the user last had them in this arrangement, or else reset them.

        The timeline comes and goes with the room's use, and moves no other panel.
        """
        if self._name != self._shown:
            self.remember()
            self._shown = self._name
            self[_TIMELINE].hide()  # places that an older version saved say nothing of it
            state = self._settings.value(f"panels_{self._shown}")
            if not (isinstance(state, QByteArray) and self._host.restoreState(state)):
                self.reset()
        if self._name != DESIGN and self._had_a_timeline.get(self._name) != self.has_a_timeline:
            self._had_a_timeline[self._name] = self.has_a_timeline
            self._place_the_timeline()

    def remember(self) -> None:
        """Save the places of the docks in the settings."""
        if self._shown:
            self._settings.setValue(f"panels_{self._shown}", self._host.saveState())

    def reset(self) -> None:
        """Put the docks in their default places for this arrangement."""
        host = self._host
        name = self._arrangement.name
        for title, dock in self.items():
            dock.setFloating(False)
            dock.hide()  # or their heights would add up, and stretch the window
            host.addDockWidget(_LEFT if title in _ON_THE_LEFT else _RIGHT, dock)
        host.addDockWidget(_BOTTOM, self[_TIMELINE])
        first = self[_TABBED[name][0]]
        untabbed = {title for titles in _UNTABBED.values() for title in titles}
        for title in self.keys() - {*untabbed, *_TABBED[name], _TIMELINE}:
            host.tabifyDockWidget(first, self[title])
        for title in _TABBED[name][1:]:
            host.tabifyDockWidget(first, self[title])
        if name == DESIGN or not self.is_side_by_side:
            for title in (*_UNTABBED[name], *_TABBED[name]):
                self[title].show()
        first.raise_()
        right_px = _VERDICT_PX if name == DESIGN else round(_EXPLAIN_SHARE * host.width())
        host.resizeDocks(
            [self["Properties"], first], [_LEFT_PX, right_px], Qt.Orientation.Horizontal
        )
        if name == EXPLAIN:
            host.resizeDocks([self["Graph"], first], [275, 305], Qt.Orientation.Vertical)
            self._place_the_timeline()

    def fit_the_projector(self, is_presenting: bool) -> None:
        """Give the graph and the matrices more of the width while presenting."""
        if self._name == EXPLAIN:
            width_px = round(
                (_PRESENTING_SHARE if is_presenting else _EXPLAIN_SHARE) * self._host.width()
            )
            self._host.resizeDocks([self["Graph"]], [width_px], Qt.Orientation.Horizontal)

    def _place_the_timeline(self) -> None:
        self[_TIMELINE].setVisible(self.has_a_timeline)
        height_px = round(_TIMELINE_SHARE * self._host.height())
        self._host.resizeDocks([self[_TIMELINE]], [height_px], Qt.Orientation.Vertical)
