"""The lamps on a plan: their outlines to scale, the marks of their roles, and the key to those."""

from collections.abc import Iterator
from typing import NamedTuple

from vlcgui.drawing.colours import LIGHT, Theme
from vlcgui.drawing.room.radios import RADIO_TITLE, radio_marker
from vlcgui.drawing.shapes import Body, Form, Label, Marker, Shape, text_width
from vlcgui.scenario.lamps.roles import ROLE_TITLES, Role, role_of
from vlcgui.scenario.lamps.shapes import lamp_corners_m
from vlcgui.scenario.layouts import Point
from vlcgui.scenario.model import Scenario

_BODY_COLOUR = "#FFC94D"  # warm, unlike furniture; its dark casing sets it off from any map
_KEY_RADIUS_PX = 5.5
_KEY_TEXT_PX = 11


class RoleMark(NamedTuple):
    """The form of a lamp's marker, and its size as a share of that of other devices."""

    form: Form
    share: float


# Lamps without data are smaller and are drawn last, so an AP at the same place hides none.
ROLE_MARKS: dict[Role, RoleMark] = {
    "both": RoleMark("circle", 1),
    "light": RoleMark("star", 0.9),
    "data": RoleMark("diamond", 1),
    "off": RoleMark("circle", 0.55),
}


def lamp_bodies(scenario: Scenario, least_m: float) -> Iterator[Body]:
    """Yield the outline of each lamp that reaches further than `least_m` from its centre.

    An outline has no fill, so the map and the people beneath it stay as they are.
    """
    outlines: dict[object, tuple[Point, ...]] = {}
    for ap in scenario.aps:
        look = ap.photometry, ap.size_m, ap.tilt_deg, ap.azimuth_deg
        if look not in outlines:
            corners_m = lamp_corners_m(scenario, ap)
            is_seen = any(x * x + y * y > least_m**2 for x, y in corners_m)
            outlines[look] = corners_m if is_seen else ()
        if outlines[look]:
            yield Body((ap.x_m, ap.y_m), outlines[look], _BODY_COLOUR, LIGHT.ink, ("aps", ap.id))


def in_its_role(marker: Marker, role: Role) -> Marker:
    """Return a lamp's marker in the form of its role. Without data, it is in no slot to miss."""
    if role == "both":
        return marker
    form, share = ROLE_MARKS[role]
    is_dashed = marker.is_dashed and role == "data"
    return marker._replace(form=form, radius=share * marker.radius, is_dashed=is_dashed)


def roles_to_explain(scenario: Scenario) -> list[Role]:
    """Return the roles of a plan's lamps, or none if they are all the usual discs."""
    present = set(map(role_of, scenario.aps))
    return [] if present == {"both"} else [role for role in ROLE_TITLES if role in present]


def plan_key(
    roles: list[Role], has_radios: bool, has_people: bool, start: Point, theme: Theme
) -> list[Shape]:
    """Return a row of the plan's marks with their words, rightwards from `start`."""
    plain = Marker(start, "circle", _KEY_RADIUS_PX, theme.paper, theme.ink)
    marks = {f"Lamp: {ROLE_TITLES[role].lower()}": in_its_role(plain, role) for role in roles}
    if has_people:
        marks = (marks or {"Lamp": plain}) | {"A person's device": plain._replace(form="triangle")}
    if has_radios:
        marks[RADIO_TITLE] = radio_marker(start, _KEY_RADIUS_PX, theme)
    x, y = start
    shapes: list[Shape] = []
    for title, mark in marks.items():
        shapes.append(mark._replace(at=(x + _KEY_RADIUS_PX, y)))
        x += 3 * _KEY_RADIUS_PX
        shapes.append(Label((x, y), title, theme.ink, size=_KEY_TEXT_PX, align=0))
        x += text_width(title, _KEY_TEXT_PX) + 3 * _KEY_RADIUS_PX
    return shapes
