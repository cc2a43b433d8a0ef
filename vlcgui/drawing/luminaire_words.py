"""A luminaire in words, as a user would name it to a supplier."""

from collections.abc import Iterable

from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.parts import Ap

LAMBERTIAN = "Plain lamp (Lambertian)"


def title_of(luminaire: Luminaire | None) -> str:
    """Return a luminaire's maker and name. Its file's name stands in for a name that it lacks."""
    if luminaire is None:
        return LAMBERTIAN
    name = luminaire.product or luminaire.article or luminaire.name
    maker = luminaire.maker or ""
    return name if name.casefold().startswith(maker.casefold()) else f"{maker} {name}"


def figures_of(luminaire: Luminaire) -> list[str]:
    """Return a luminaire's flux, its electrical power and its size, or that they are not known."""
    watts = f"{luminaire.input_w:g} W electrical" if luminaire.input_w else "watts not known"
    return [f"{luminaire.flux_lm:,.0f} lm", watts, _size_in_words(luminaire)]


def own_figures_of(lamps: Iterable[Ap]) -> str:
    """Return the flux and the watts that lamps have in place of their file's, or nothing."""
    own = {(lamp.luminous_flux_lm, lamp.input_w) for lamp in lamps}
    if len(own) > 1:
        return "Some are set to other figures"
    flux_lm, input_w = own.pop() if own else (None, None)
    figures = []
    if flux_lm is not None:
        figures.append(f"{flux_lm:,.0f} lm" if flux_lm else "no light")
    if input_w is not None:
        figures.append(f"{input_w:g} W electrical")
    return f"Set to {' and '.join(figures)}" if figures else ""


def _size_in_words(luminaire: Luminaire) -> str:
    size_m = luminaire.body_m or luminaire.size_m
    if size_m is None:
        return "size not known"
    along_c0_m, along_c90_m = size_m
    if luminaire.is_round and along_c0_m == along_c90_m:
        return f"round, {along_c0_m:g} m across"
    overall = " overall" if luminaire.body_m else ""  # its luminous face is smaller
    return f"{along_c0_m:g} × {along_c90_m:g} m{overall}"
