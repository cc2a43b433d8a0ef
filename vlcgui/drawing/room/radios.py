"""The WiFi radios on a plan. Each is a fan, as in the usual sign of a WiFi signal."""

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.shapes import Marker
from vlcgui.scenario.editing.edits import Key
from vlcgui.scenario.layouts import Point

RADIO_TITLE = "WiFi radio"


def radio_marker(at: Point, radius: float, theme: Theme, key: Key | None = None) -> Marker:
    """Return a radio's mark. It is solid, since a radio is in no cluster and never left out."""
    return Marker(at, form="fan", radius=radius, fill=theme.ink, edge=theme.paper, key=key)
