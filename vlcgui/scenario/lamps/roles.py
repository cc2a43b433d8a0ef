"""What a lamp is there for: light, data or both. Its flux and its optical power say which."""

from typing import Literal

from vlcgui.scenario.parts import Ap

Role = Literal["both", "light", "data", "off"]

ROLE_TITLES: dict[Role, str] = {
    "both": "Light and data",
    "light": "Light",
    "data": "Data",
    "off": "Off",
}
ROLES: tuple[Role, ...] = ("light", "data", "both")  # those that a user is offered


def gives_light(ap: Ap) -> bool:
    """Return whether a lamp has a luminous flux: its own, its luminaire's, or by its power."""
    if ap.luminous_flux_lm is None:
        return ap.photometry is not None or ap.power_w > 0
    return ap.luminous_flux_lm > 0


def role_of(ap: Ap) -> Role:
    """Return what a lamp gives. One that gives neither light nor data is "off"."""
    if ap.power_w > 0:
        return "both" if gives_light(ap) else "data"
    return "light" if gives_light(ap) else "off"
