"""A figure that knows its author's wishes: its title, its legend and its ranges."""

import math
import textwrap
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple

from matplotlib import rc_context, rcParams
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import ScaledTranslation
from pydantic import Field

from vlcgui._errors import VlcguiError
from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.summary import in_words
from vlcgui.scenario.parts import Number, Part, described

LegendPlace = Literal[
    "usual", "below", "right", "upper left", "upper right", "lower left", "lower right", "none"
]
_LETTER_EM = 0.56  # a guess at a letter's mean width, so that text can be laid out unmeasured
_LINE_EM = 1.3  # the height of a line of text, with a little air


def _limit(title: str) -> Any:
    return described(None, title, "", "Of the axis, if not what suits the plot.", ge=-1e15, le=1e15)


class Look(Part):
    """What a user may change in a figure: its title, its legend and its ranges."""

    title: str = described("", "Title", "", "Above the figure.", max_length=300)
    legend: LegendPlace = described("usual", "Legend", "", "Where it stands.")
    x_from: Number | None = _limit("x from")
    x_to: Number | None = _limit("x to")
    y_from: Number | None = _limit("y from")
    y_to: Number | None = _limit("y to")
    # New names for the legend's entries, by their usual ones.
    names: dict[str, str] = Field(default_factory=dict)


class _LegendBelow(NamedTuple):
    """A legend under the plots, with what it takes to make it again in other columns."""

    legend: Legend
    marks: list[Any]
    options: dict[str, Any]


class Sheet(Figure):
    """A matplotlib figure that follows a `Look`. Every `Plot` draws on one.

    If it `may_grow`, a plot may change its height. Its head holds the title and the note.
    """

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
        self.metadata_for: Callable[[str], Mapping[str, str | None]] = lambda _: {}  # by format
        self._below: _LegendBelow | None = None
        if look.title:
            self._add_to_head(look.title, 1.1, LIGHT.ink)

    def add_note(self, settings: str, warning: str = "") -> None:
        """Add small print at the top: the settings if they are wanted, or else the warning."""
        text = settings if self._shows_settings else warning
        if text:
            self._add_to_head(text, 0.78, LIGHT.faint)

    def savefig(self, fname: Any, **options: Any) -> None:
        """Save it with embedded TrueType fonts, since publishers refuse those of Type 3."""
        suffix = Path(fname).suffix if isinstance(fname, str | Path) else ""
        file_format = options.get("format") or suffix[1:].lower() or rcParams["savefig.format"]
        if metadata := self.metadata_for(file_format):
            options["metadata"] = {**metadata, **(options.get("metadata") or {})}
        with rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
            super().savefig(fname, **options)

    def set_size_inches(self, w: Any, h: float | None = None, forward: bool = True) -> None:
        """Resize it, and give a legend below the plots the columns that now fit."""
        width_before_in = self.get_figwidth()
        super().set_size_inches(w, h, forward)
        below = self._below
        if below and below.legend in self.legends and self.get_figwidth() != width_before_in:
            texts = below.legend.get_texts()
            below.legend.remove()
            names = [text.get_text() for text in texts]
            font = texts[0].get_fontproperties()
            legend = self._add_legend_below(below.marks, names, below.options | {"prop": font})
            for new, old in zip(legend.get_texts(), texts, strict=True):
                new.set_parse_math(old.get_parse_math())

    def grow(self, by_in: float) -> None:
        self.set_figheight(self.get_figheight() + by_in)
        self._leave_the_head_free()

    def keep_to_ranges(self, axes: Any) -> None:
        """Set the limits that the user chose, or raise VlcguiError if they cannot hold."""
        look = self.look
        for name, wanted in (("x", (look.x_from, look.x_to)), ("y", (look.y_from, look.y_to))):
            usual = getattr(axes, f"get_{name}lim")()
            low = usual[0] if wanted[0] is None else wanted[0]
            high = usual[1] if wanted[1] is None else wanted[1]
            if low >= high or (low <= 0 and getattr(axes, f"get_{name}scale")() == "log"):
                raise VlcguiError(f"{name}: cannot run from {low:g} to {high:g}")
            axes.set(**{f"{name}lim": (low, high)})

    def add_legend(
        self, axes: Any, handles: Mapping[str, Any], usual: LegendPlace, **options: Any
    ) -> None:
        """Add a legend under the user's names, in the user's place or else the usual one."""
        self.entries = [in_words(label) for label in handles]
        names = [self.look.names.get(entry, entry) for entry in self.entries]
        place = usual if self.look.legend == "usual" else self.look.legend
        marks = list(handles.values())
        for mark, name in zip(marks, names, strict=True):
            if isinstance(mark, Artist):  # so that a script can make a legend of its own
                mark.set_label(name)
        options = {"handlelength": 3.2, "columnspacing": 1.2} | options
        if place == "none" or not handles:
            return
        if place == "right":
            self.legend(marks, names, loc="outside right center", frameon=False, **options)
        elif place == "below":
            self._add_legend_below(marks, names, options)
        else:
            axes.legend(marks, names, loc=place, **options).set(zorder=1e9, in_layout=False)

    def _add_legend_below(
        self, marks: list[Any], names: list[str], options: dict[str, Any]
    ) -> Legend:
        size_pt = options["prop"].get_size() if "prop" in options else 0.83 * rcParams["font.size"]
        ems = max(map(len, names)) * _LETTER_EM + options["handlelength"] + 2
        per_row = max(1, int(self.get_figwidth() * 72 // (ems * size_pt)))
        columns = math.ceil(len(names) / math.ceil(len(names) / per_row))
        legend = self.legend(
            marks, names, loc="outside lower center", ncols=columns, frameon=False, **options
        )
        self._below = _LegendBelow(legend, marks, options)
        return legend

    def _add_to_head(self, text: str, scale: float, colour: str) -> None:
        """Write centred, wrapped text below what the head holds, and keep plots clear of it."""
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
