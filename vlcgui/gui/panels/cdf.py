"""The CDFs of the run so far, with the schemes overlaid."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from vlcgui._wording import counted
from vlcgui.drawing.cdf import CDF_AXIS_LABELS, cdf_curves
from vlcgui.gui.state.appearance import Appearance
from vlcgui.gui.state.scene_source import SceneSource
from vlcgui.gui.widgets.basics import chooser, is_on_show, stack, yielding_label
from vlcgui.gui.widgets.cdf_plot import CdfPlot


class CdfPanel(QWidget):
    """The CDF of throughput or of rate under each running scheme, up to the slot on show."""

    def __init__(self, source: SceneSource, appearance: Appearance, compare_menu: QMenu) -> None:
        super().__init__()
        self._source = source
        self._appearance = appearance
        self._shown: object = None
        self.kind = chooser("What the CDF is of")
        self.kind.addItem("Throughput of each UE", "throughput")
        self.kind.addItem("Rate in each slot", "rate")
        compare = QToolButton()
        compare.setText("Compare  ")
        compare.setToolTip("The schemes that run beside the one on show, on the same UEs")
        compare.setMenu(compare_menu)
        compare.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        compare.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.plot = CdfPlot("Share below")
        self.basis = yielding_label()
        header = stack(None, self.kind, self.basis, compare, across=True)
        stack(self, header, self.plot, margin=2)
        header.setStretch(1, 1)
        self.kind.currentIndexChanged.connect(self._restyle)
        appearance.changed.connect(self._restyle)
        source.scene_to_read.connect(self._refresh)
        self._restyle()

    def _restyle(self) -> None:
        self.plot.restyle(CDF_AXIS_LABELS[self.kind.currentData()][0], self._appearance.theme)
        self._shown = None
        self._refresh()

    def _refresh(self) -> None:
        """Draw the curves again, if the panel is on show and the results are new."""
        frame = self._source.scene.frame
        results = frame.results if frame else {}
        if is_on_show(self) and results is not self._shown:
            self._shown = results
            self.plot.show_curves(cdf_curves(results, self.kind.currentData()))
            self.basis.setText(f"{counted(frame.index + 1, 'slot')} so far" if frame else "")
