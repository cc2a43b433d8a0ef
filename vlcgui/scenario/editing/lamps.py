"""The edits of what a lamp is: its luminaire, and whether it gives light, data or both.

None of them leaves a lamp with a stronger signal than its light can hold.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from vlcgui._wording import named
from vlcgui.scenario.editing.edits import Key, like_the_last, update
from vlcgui.scenario.lamps.output import (
    fitting_power_w,
    input_w_of,
    luminaire_of,
    rated_fluxes_lm,
    usual_power_w,
)
from vlcgui.scenario.lamps.roles import Role, gives_light, role_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import LUMENS_PER_WATT, Ap
from vlcgui.scenario.validation.embedding import add_luminaire

_USUAL_POWER_W: float = Ap.model_fields["power_w"].default


class Refitted(NamedTuple):
    """Lamps with another luminaire, and all the tables that they and their room need."""

    lamps: list[Ap]
    luminaires: tuple[Luminaire, ...]


def _flux_lm_of(luminaires: Sequence[Luminaire], lamp: Ap) -> float:
    """Return the rated flux of a lamp that need not be in any scenario yet."""
    alone = Scenario.model_construct(aps=(lamp,), luminaires=tuple(luminaires))
    return float(rated_fluxes_lm(alone)[0])


def with_fitting_power(luminaires: Sequence[Luminaire], lamp: Ap) -> Ap:
    power_w = fitting_power_w(lamp.power_w, _flux_lm_of(luminaires, lamp))
    return lamp.model_copy(update={"power_w": power_w})


def with_flux(scenario: Scenario, lamp: Ap, flux_lm: float) -> Ap:
    """Return a lamp with that flux, and with its electrical power in proportion."""
    rated_lm = _flux_lm_of(scenario.luminaires, lamp)
    input_w = input_w_of(scenario, lamp)
    if input_w and rated_lm:
        input_w = round(input_w * flux_lm / rated_lm, 1)
    output = {
        "luminous_flux_lm": float(flux_lm),
        "input_w": input_w,
        "power_w": fitting_power_w(lamp.power_w, flux_lm),
    }
    return lamp.model_copy(update=output)


def next_lamp(scenario: Scenario) -> Ap:
    """Return a lamp of the make that a new one would have, at the room's origin."""
    return Ap(id="new", **like_the_last(scenario, "aps", (0, 0)))


def refitted(scenario: Scenario, lamps: Sequence[Ap], luminaire: Luminaire | None) -> Refitted:
    """Return those lamps as that luminaire, or as Lambertian lamps for None.

    A lamp takes the luminaire's size, and loses its own flux and watts. It takes the price that the
    luminaire has elsewhere in the room, and never keeps that of another luminaire.
    """
    fluxes_lm = rated_fluxes_lm(scenario.model_copy(update={"aps": lamps})).tolist()
    with_fluxes = list(zip(lamps, fluxes_lm, strict=True))
    if luminaire is None:
        return Refitted([_as_lambertian(*each) for each in with_fluxes], scenario.luminaires)
    tables: dict[str, Any] = {each.name: each for each in scenario.luminaires}
    luminaire = tables[add_luminaire(luminaire, tables)]
    prices = (ap.price for ap in scenario.aps if ap.photometry == luminaire.name)
    usual_price = next((price for price in prices if price is not None), None)
    flux_lm = luminaire.flux_lm
    changed = []
    for lamp, old_flux_lm in with_fluxes:
        keeps_its_price = lamp.price is not None and lamp.photometry in (None, luminaire.name)
        fields = {
            "photometry": luminaire.name,
            "size_m": luminaire.size_m,
            "luminous_flux_lm": None,
            "input_w": None,
            "price": lamp.price if keeps_its_price else usual_price,
            "power_w": _power_after_w(lamp, old_flux_lm, flux_lm),
        }
        changed.append(lamp.model_copy(update=fields))
    return Refitted(changed, tuple(tables.values()))


def _power_after_w(lamp: Ap, old_flux_lm: float, flux_lm: float) -> float:
    """Return a refitted lamp's optical power. One that was chosen for its last luminaire follows.

    So trying a weak luminaire on the way to a strong one does not leave a weak signal behind.
    """
    if lamp.photometry and lamp.power_w and lamp.power_w == usual_power_w(old_flux_lm):
        return usual_power_w(flux_lm)
    return fitting_power_w(lamp.power_w, flux_lm)


def _as_lambertian(lamp: Ap, flux_lm: float) -> Ap:
    """Return a lamp without its luminaire. It still gives light, data or both, as it did."""
    if lamp.photometry is None:
        return lamp
    fields: dict[str, Any] = dict.fromkeys(("photometry", "size_m", "input_w", "price"))
    fields["luminous_flux_lm"] = None if role_of(lamp) == "both" else float(round(flux_lm))
    return lamp.model_copy(update=fields)


def with_luminaire(
    scenario: Scenario, keys: Collection[Key], luminaire: Luminaire | None
) -> Scenario:
    """Return the scenario with the lamps among those keys `refitted`."""
    lamps, luminaires = refitted(scenario, lamps_among(scenario, keys), luminaire)
    with_tables = scenario.model_copy(update={"luminaires": luminaires})
    return update(with_tables, {("aps", lamp.id): dict(lamp) for lamp in lamps})


def lamps_among(scenario: Scenario, keys: Collection[Key]) -> list[Ap]:
    return [ap for ap in scenario.aps if ("aps", ap.id) in keys]


def sizes_to_take(scenario: Scenario, keys: Collection[Key]) -> dict[Key, dict[str, Any]]:
    """Return the changes that give those lamps their luminaires' sizes, where they have others."""
    changes = {}
    for lamp in lamps_among(scenario, keys):
        luminaire = luminaire_of(scenario, lamp)
        if luminaire and luminaire.size_m not in (None, lamp.size_m):
            changes["aps", lamp.id] = {"size_m": luminaire.size_m}
    return changes


def power_remark(before: Sequence[Ap], after: Sequence[Ap]) -> str:
    """Return a sentence on the signals that an edit of those lamps has changed, if it has any."""
    pairs = enumerate(zip(before, after, strict=True))
    changed = [n for n, (old, new) in pairs if 0 != old.power_w != new.power_w != 0]
    if not changed:
        return ""
    old_w, new_w = (
        _range_in_words([lamps[n].power_w for n in changed]) for lamps in (before, after)
    )
    names = named([lamp.id for lamp in after], changed)
    return f"The optical power of {names} is now {new_w} W, not {old_w} W, to suit the light."


def _range_in_words(values: list[float]) -> str:
    return " to ".join(f"{value:g}" for value in sorted({min(values), max(values)}))


def with_role(
    scenario: Scenario, keys: Collection[Key], role: Role, earlier: Mapping[str, Sequence[Ap]] = {}
) -> Scenario:
    """Return the scenario in which the lamps among those keys give light, data or both.

    A flux or a power that a lamp lacks is the one that it had `earlier`, where its former states
    are listed by its id, the latest first. Failing that it is that of a lamp of the same make.
    """
    examples: dict[object, dict[Role, Ap]] = {}
    for ap in scenario.aps:
        examples.setdefault(_make_of(ap), {}).setdefault(role_of(ap), ap)
    files_lm = {each.name: each.flux_lm for each in scenario.luminaires}
    changes = {}
    for lamp in lamps_among(scenario, keys):
        if role_of(lamp) != role:
            own = [each for each in earlier.get(lamp.id, ()) if _make_of(each) == _make_of(lamp)]
            models = [lamp, *own, *examples[_make_of(lamp)].values()]
            changes["aps", lamp.id] = _fields_for(role, models, files_lm.get(lamp.photometry or ""))
    return update(scenario, changes)


def _make_of(lamp: Ap) -> object:
    return lamp.photometry or lamp.semi_angle_deg


def _fields_for(role: Role, models: list[Ap], file_lm: float | None) -> dict[str, float | None]:
    """Return a role's flux and power, each from the first of the models that has one.

    `file_lm` is the flux of their luminaire, if they have one.
    """
    power_w = next((each.power_w for each in models if each.power_w), 0)
    lit = next(filter(gives_light, models), None)
    flux_lm = file_lm or LUMENS_PER_WATT * (power_w or _USUAL_POWER_W)
    if lit:
        flux_lm = lit.luminous_flux_lm or file_lm or LUMENS_PER_WATT * lit.power_w
    power_w = power_w or usual_power_w(flux_lm)
    if role == "data":
        return {"power_w": power_w, "luminous_flux_lm": 0}
    power_w = fitting_power_w(power_w, flux_lm) if role == "both" else 0
    is_implied = flux_lm == (file_lm or LUMENS_PER_WATT * power_w)
    return {"power_w": power_w, "luminous_flux_lm": None if is_implied else flux_lm}
