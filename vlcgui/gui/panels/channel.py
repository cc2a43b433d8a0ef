"""The impulse and frequency response of the selected link. It follows a drag."""

import functools
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vlcgui.drawing.scene import Scene
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.document import Document
from vlcgui.gui.state.engine_loader import load_engine
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.state.worker import Job, Worker
from vlcgui.gui.widgets.basics import is_on_show, plain_label, stack
from vlcgui.gui.widgets.plots import quiet_plot, style_axes
from vlcgui.scenario.editing.edits import Key
from vlcgui.simulation.kernel_sets import FOR_DELAYS
from vlcgui.simulation.mobility.walk import Walk

if TYPE_CHECKING:
    from vlcgui.drawing.link_in_time import LinkInTime

_HINT = "Click a UE to see its strongest link in time. Then click a lamp to see that one's."
_GRACE_S = 0.3  # lets a response finish while a drag asks for newer ones
_LEGEND_SHARE = 0.6  # of the width, at the upper right, is kept free


class ChannelPanel(QWidget):
    """The channel impulse response (CIR) of one link, and its frequency response.

    The link is from the AP selected last to the UE selected last, or that UE's strongest.
    """

    def __init__(self, document: Document, source: SceneSource, appearance: Appearance) -> None:
        super().__init__()
        self._document = document
        self._source = source
        self._appearance = appearance
        self._chosen: dict[str, Key] = {}
        self._asked: object = None
        self.link: LinkInTime | None = None
        self.caption = plain_label(_HINT, wraps=True)
        self.note = plain_label(wraps=True)
        self.plots: list[Any] = []  # built on first use: they would delay the start
        self._row = stack(None, across=True)
        stack(self, self.caption, self._row, self.note, margin=4).setStretch(1, 1)
        self.worker = Worker("channel", self)
        self.worker.delivered.connect(self._show)
        self.worker.failed.connect(self.caption.setText)
        document.selection_changed.connect(self._take_selection)
        document.replaced.connect(self._chosen.clear)
        for signal in (source.scene_changed, document.gesture_ended):
            signal.connect(self._refresh)
        appearance.changed.connect(lambda: self._show(self.link))

    def _take_selection(self) -> None:
        """Note a newly selected UE or AP.

        A new UE starts with its strongest AP. The choice stays while something else is selected or
        dragged.
        """
        for kind in ("ues", "aps"):
            keys = [key for key in self._document.selection if key[0] == kind]
            if len(keys) == 1 and keys[0] != self._chosen.get(kind):
                self._chosen.pop("aps", None)
                self._chosen[kind] = keys[0]
        self._refresh()

    def _refresh(self) -> None:
        """Ask the worker for the chosen link, if it or the room has changed."""
        scene = self._source.scene
        ue = self._chosen.get("ues")
        ap = self._chosen.get("aps")
        if not (is_on_show(self) and self._source.is_ready):
            return
        has_own_gains = scene.frame is not None and scene.frame.gains is not None
        if has_own_gains or ue not in scene.ue_keys or not scene.ap_keys:
            self.worker.discard()
            self._asked = None
            self._show(None)
            if has_own_gains:
                self.caption.setText("Your own gains do not tell when the light arrives.")
            return
        ue_number = scene.ue_keys.index(ue)
        ap_number = scene.ap_keys.index(ap) if ap in scene.ap_keys else None
        is_draft = self._document.in_gesture
        asked = scene.scenario, scene.points_m[ue], ue_number, ap_number, is_draft
        if asked != self._asked:
            self._asked = asked
            task = functools.partial(_compute, scene, ue_number, ap_number, is_draft)
            self.worker.submit(task, _GRACE_S)
            if self.link is None:
                self.caption.setText("Computing the channel in time. The first time takes a while.")

    def _show(self, link: "LinkInTime | None") -> None:
        """Show the link's caption and plots, or the hint if there is no link."""
        self.link = link
        theme = self._appearance.theme
        self.caption.setText(link.caption if link else _HINT)
        self.note.setText(" ".join(link.notes) if link else "")
        if link and not self.plots:
            self.plots = [
                self._new_plot("Time (ns)", "Reflected (% per ns)", (-2, 2)),
                self._new_plot("Frequency (MHz)", "|H| / H(0) (dB)", (2, -2)),
            ]
        for plot in self.plots:
            plot.clear()
            plot.setVisible(bool(link and link.impulse.gain))
            style_axes(plot, theme)
            plot.getPlotItem().legend.setLabelTextColor(theme.ink)
        if link and link.impulse.gain:
            self._plot_in_time(link)
            self._plot_in_frequency(link)

    def _plot_in_time(self, link: "LinkInTime") -> None:
        """Plot the CIR: a line for the line of sight, and the NLOS light stacked by bounce."""
        plot = self.plots[0]
        edges_ns, tops = link.stacked()
        highest = 1.1 * max((top.max() for *_, top in tops), default=0) or 1
        if link.impulse.los:
            pen = pg.mkPen(self._appearance.theme.ink, width=2)
            plot.plot([link.impulse.los_delay_ns] * 2, [0, highest], pen=pen, name="Direct")
        for depth, (name, colour, top) in enumerate(tops, start=1):
            plot.plot(
                edges_ns, top, stepMode="center", fillLevel=0, brush=colour, pen=colour, name=name
            ).setZValue(-depth)
        tall_until_ns = edges_ns[1:][tops[-1][-1] > highest / 2].max(initial=0) if tops else 0
        end_ns = max(edges_ns[-1], tall_until_ns / (1 - _LEGEND_SHARE))
        plot.setRange(xRange=(0, end_ns), yRange=(0, highest), padding=0.01)

    def _plot_in_frequency(self, link: "LinkInTime") -> None:
        """Plot the magnitude of the frequency response, with a dashed line at −3 dB."""
        plot = self.plots[1]
        mhz, curves = link.responses_db()
        theme = self._appearance.theme
        plot.plot(mhz[[0, -1]], [-3, -3], pen=pg.mkPen(theme.faint, dash=[2, 3]))
        for (name, values), dashes in zip(curves.items(), (None, [3, 2]), strict=False):
            plot.plot(
                mhz,
                values,
                pen=pg.mkPen(theme.accent, width=2, dash=dashes),
                name=name if len(curves) > 1 else None,
                antialias=True,
            )
        lowest_db = float(np.clip(min(each.min() for each in curves.values()), -30, -6))
        plot.setRange(xRange=(0, mhz[-1]), yRange=(lowest_db, 0), padding=0.02)

    def _new_plot(self, x_label: str, y_label: str, legend_offset_px: tuple[int, int]) -> Any:
        plot = pg.PlotWidget(enableMenu=False)
        quiet_plot(plot, x_label, y_label)
        plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        plot.setMouseEnabled(False, False)
        plot.addLegend(offset=legend_offset_px, verSpacing=-8)
        self._row.addWidget(plot, 1)
        return plot


def _compute(scene: Scene, ue: int, ap: int | None, is_draft: bool, job: Job) -> None:
    """Publish the link's responses. With no `ap`, the link is the UE's strongest."""
    load_engine(FOR_DELAYS)
    from vlcgui.drawing.link_in_time import link_in_time

    walk = Walk(scene.scenario, int(scene.frame.record.snapshot) if scene.frame else 0)
    slot = scene.frame.record.slot if scene.frame else 0
    poses = walk.poses(np.array([scene.points_m[key] for key in scene.ue_keys]), slot)
    job.publish(link_in_time(scene.scenario, poses, ue, ap, is_draft))
