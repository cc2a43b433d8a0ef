"""A luminaire in words, as a user would name it to a supplier."""

from vlcgui.scenario.luminaire import Luminaire

LAMBERTIAN = "Plain Lambertian lamp"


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


def _size_in_words(luminaire: Luminaire) -> str:
    size_m = luminaire.body_m or luminaire.size_m
    if size_m is None:
        return "size not known"
    along_c0_m, along_c90_m = size_m
    if luminaire.is_round and along_c0_m == along_c90_m:
        return f"round, {along_c0_m:g} m across"
    overall = " overall" if luminaire.body_m else ""  # its luminous face is smaller
    return f"{along_c0_m:g} × {along_c90_m:g} m{overall}"
