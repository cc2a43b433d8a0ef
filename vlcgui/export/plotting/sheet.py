"""A figure that knows its author's wishes: its title, its legend and its ranges."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any, Literal

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation
from pydantic import Field

from vlcgui._errors import VlcguiError
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.summary import in_words
from vlcgui.scenario.parts import Number, Part, described

LegendPlace = Literal[
    "usual", "below", "right", "upper left", "upper right", "lower left", "lower right", "none"
]
_LETTER_EM = 0.56
_LINE_EM = 1.3


def _limit(title: str) -> Any:
    return described(None, title, "", "Of the axis, if not what suits the plot.", ge=-1e15, le=1e15)


class Look(Part):
    title: str = described("", "Title", "", "Above the figure.", max_length=300)
    legend: LegendPlace = described("usual", "Legend", "", "Where it stands.")
    x_from: Number | None = _limit("x from")
    x_to: Number | None = _limit("x to")
    y_from: Number | None = _limit("y from")
    y_to: Number | None = _limit("y to")
    names: dict[str, str] = Field(
        default_factory=dict
    )  # of the legend's entries, by their usual ones


class Sheet(Figure):
    def __init__(
        self,
        size_in: tuple[float, float],
        dpi: float,
        look: Look,
        shows_settings: bool = False,
        may_grow: bool = False,
    ) -> None:
        super().__init__(size_in, dpi, layout="constrained")
        self.look = look
        self._shows_settings = shows_settings
        self.may_grow = may_grow
        self.entries: list[str] = []  # of the legend, by their usual names
        self._head_in = 0.0
        if look.title:
            self._add_to_head(look.title, 1.1, LIGHT.ink)

    def add_note(self, settings: str, warning: str = "") -> None:
        """Small print. A warning is there even where the settings are not wanted."""
        if text := settings if self._shows_settings else warning:
            self._add_to_head(text, 0.78, LIGHT.faint)

    def grow(self, by_in: float) -> None:
        self.set_figheight(self.get_figheight() + by_in)
        self._leave_the_head_free()

    def keep_to_ranges(self, axes: Any) -> None:
        look = self.look
        for name, wanted in (("x", (look.x_from, look.x_to)), ("y", (look.y_from, look.y_to))):
            usual = getattr(axes, f"get_{name}lim")()
            low, high = (u if w is None else w for u, w in zip(usual, wanted, strict=True))
            if low >= high or (low <= 0 and getattr(axes, f"get_{name}scale")() == "log"):
                raise VlcguiError(f"{name}: cannot run from {low:g} to {high:g}")
            axes.set(**{f"{name}lim": (low, high)})

    def add_legend(
        self, axes: Any, handles: Mapping[str, Any], usual: LegendPlace, **options: Any
    ) -> None:
        self.entries = [in_words(label) for label in handles]
        names = [self.look.names.get(entry, entry) for entry in self.entries]
        place = usual if self.look.legend == "usual" else self.look.legend
        marks = list(handles.values())
        options = {"handlelength": 3.2, "columnspacing": 1.2} | options
        if place == "none" or not handles:
            return
        if place == "right":
            self.legend(marks, names, loc="outside right center", frameon=False, **options)
        elif place == "below":
            ems = max(map(len, names)) * _LETTER_EM + options["handlelength"] + 2
            per_row = max(1, int(self.get_figwidth() * 72 // (ems * 0.83 * rcParams["font.size"])))
            columns = math.ceil(len(names) / math.ceil(len(names) / per_row))
            self.legend(
                marks, names, loc="outside lower center", ncols=columns, frameon=False, **options
            )
        else:
            axes.legend(marks, names, loc=place, **options).set(zorder=1e9, in_layout=False)

    def _add_to_head(self, text: str, scale: float, colour: str) -> None:
        size_pt = scale * rcParams["font.size"]
        lines = textwrap.wrap(
            text, max(20, int(0.95 * self.get_figwidth() * 72 / (_LETTER_EM * size_pt)))
        )
        below_the_top = self.transFigure + ScaledTranslation(
            0, -self._head_in - 0.04, self.dpi_scale_trans
        )
        self.text(
            0.5,
            1,
            "\n".join(lines),
            ha="center",
            va="top",
            size=size_pt,
            color=colour,
            transform=below_the_top,
        )
        self._head_in += len(lines) * _LINE_EM * size_pt / 72 + 0.02
        self._leave_the_head_free()

    def _leave_the_head_free(self) -> None:
        engine: Any = self.get_layout_engine()
        engine.set(rect=(0, 0, 1, max(0.2, 1 - self._head_in / self.get_figheight())))
