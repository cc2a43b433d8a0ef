"""One link's impulse response and frequency response, as figures."""

import functools
from typing import Any

from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.link_in_time import LinkInTime
from vlcgui.export.channel_folder import impulse_rows
from vlcgui.export.exhibit import Exhibit
from vlcgui.export.tables import DataTable

_HATCHES = ("", "////", "....", "xxxx")


def link_exhibits(link: LinkInTime) -> list[Exhibit]:
    """Return the exhibits of a link's impulse response and of its frequency response."""
    exhibit = functools.partial(
        Exhibit, scenario=link.scenario, method={"ue": link.ue_id, "ap": link.ap_id}
    )
    mhz = link.responses_db()[0]
    response = link.impulse.response(mhz)
    rows = list(zip(mhz, abs(response), response.real, response.imag, strict=True))
    return [
        exhibit(
            title="Impulse response",
            file_stem="impulse",
            plot=functools.partial(_plot_impulse, link),
            table=lambda: DataTable(["bounce", "time_ns", "gain"], impulse_rows(link.impulse)),
        ),
        exhibit(
            title="Frequency response",
            file_stem="response",
            plot=functools.partial(_plot_response, link),
            table=lambda: DataTable(["mhz", "response", "real", "imaginary"], rows),
        ),
    ]


def _plot_impulse(link: LinkInTime, figure: Any) -> None:
    """Draw the LOS light as a line at its delay, and the NLOS light stacked by bounce."""
    axes = figure.add_subplot()
    edges_ns, tops = link.stacked()
    impulse = link.impulse
    marks = {}
    if impulse.los:
        marks[f"Direct, {impulse.los / impulse.gain:.0%}"] = axes.axvline(
            impulse.los_delay_ns, color=LIGHT.ink
        )
    for depth, ((name, colour, top), hatch) in enumerate(zip(tops, _HATCHES, strict=False)):
        marks[name] = axes.stairs(
            top,
            edges_ns,
            fill=True,
            facecolor=colour,
            edgecolor="white",
            hatch=hatch,
            zorder=-depth,
        )
    axes.set(
        xlabel="Time (ns)", ylabel="Reflected light (% of H(0) per ns)", xlim=(0, edges_ns[-1])
    )
    _finish(link, axes, marks)


def _plot_response(link: LinkInTime, figure: Any) -> None:
    """Draw the magnitude of the frequency response, with a line at −3 dB."""
    axes = figure.add_subplot()
    mhz, curves = link.responses_db()
    marks = {
        name: axes.plot(mhz, values, style, color=LIGHT.accent)[0]
        for (name, values), style in zip(curves.items(), ("-", "--"), strict=False)
    }
    marks["−3 dB"] = axes.axhline(-3, color=LIGHT.faint, linestyle=":")
    axes.set(xlabel="Frequency (MHz)", ylabel="|H(f)| / H(0) (dB)", xlim=(0, mhz[-1]))
    axes.grid()
    _finish(link, axes, marks)


def _finish(link: LinkInTime, axes: Any, marks: dict[str, Any]) -> None:
    """Add the link's figures as a note, apply the user's ranges, and add the legend."""
    axes.figure.add_note(" ".join([link.caption + ".", *link.notes]))
    axes.figure.keep_to_ranges(axes)
    axes.figure.add_legend(axes, marks, "upper right")
