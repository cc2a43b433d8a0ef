"""The key to the marks of the lamps' roles and of WiFi radios, on a matplotlib figure."""

from typing import Any

from matplotlib.lines import Line2D

from vlcgui.drawing.colours import LIGHT
from vlcgui.drawing.room.lamps import ROLE_MARKS, roles_to_explain
from vlcgui.drawing.room.radios import RADIO_TITLE
from vlcgui.drawing.shapes import CORNERS
from vlcgui.export.plotting.shapes import closed_path
from vlcgui.scenario.lamps.roles import ROLE_TITLES
from vlcgui.scenario.model import Scenario

_DISC_PT = 5  # as wide as the other marks of a legend
_POINTED_PT = 7  # a star or a diamond looks as large as that disc


def role_entries(scenario: Scenario) -> dict[str, Line2D]:
    """Return a legend's marks by their words, or none if all lamps give light and data."""
    entries = {}
    for role in roles_to_explain(scenario):
        form, share = ROLE_MARKS[role]
        is_disc = form == "circle"
        entries[ROLE_TITLES[role]] = Line2D(
            [],
            [],
            ls="",
            marker="o" if is_disc else closed_path(CORNERS[form]),
            ms=share * (_DISC_PT if is_disc else _POINTED_PT),
            mfc=LIGHT.paper,
            mec=LIGHT.ink,
            mew=0.7,
        )
    return entries


def radio_entries(scenario: Scenario) -> dict[str, Line2D]:
    """Return a legend's mark of a WiFi radio by its words, or none if the room has no radio."""
    if not scenario.radios:
        return {}
    fan = closed_path([(x, -y) for x, y in CORNERS["fan"]])
    return {RADIO_TITLE: Line2D([], [], ls="", marker=fan, ms=_POINTED_PT, mfc=LIGHT.ink, mew=0)}


def add_role_key(axes: Any, scenario: Scenario) -> None:
    """Put the key just above a room that has no legend. It takes no part in the layout."""
    if entries := role_entries(scenario) | radio_entries(scenario):
        axes.title.set(x=0, ha="left")  # any title makes way
        legend = axes.legend(
            entries.values(),
            entries.keys(),
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=len(entries),
            frameon=False,
            fontsize="x-small",
            handlelength=1,
            handletextpad=0.3,
            columnspacing=1,
            borderpad=0,
            borderaxespad=0.3,
        )
        legend.set_in_layout(False)
