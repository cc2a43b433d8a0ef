"""The luminaires, sizes, electrical watts and prices of imported lamps."""

from collections.abc import Collection, Mapping
from typing import Any

import shapely
from pydantic import ValidationError

from vlcgui._wording import named
from vlcgui.scenario.editing import edits, lamps
from vlcgui.scenario.editing.importing.imported import Imported
from vlcgui.scenario.floor import free_floor
from vlcgui.scenario.lamps.output import luminaire_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap


def is_allowed(field: str, value: Any) -> bool:
    """Return whether a lamp can have that value in that field."""
    try:
        Ap.model_validate({"id": "A", "x_m": 0, "y_m": 0, field: value})
    except ValidationError:
        return False
    return True


def without_repeated_watts(scenario: Scenario, keys: Collection[edits.Key]) -> Scenario:
    """Return the scenario in which those lamps state no watts that are their luminaire's anyway."""
    changes: dict[edits.Key, Mapping[str, Any]] = {}
    for lamp in lamps.lamps_among(scenario, keys):
        luminaire = luminaire_of(scenario, lamp)
        if luminaire and lamp.input_w is not None and lamp.input_w == luminaire.input_w:
            changes["aps", lamp.id] = {"input_w": None}
    return edits.update(scenario, changes)


def with_the_files_sizes(imported: Imported, keys: Collection[edits.Key]) -> Imported:
    """Give those lamps the sizes of their luminaires, and note that."""
    changes = lamps.sizes_to_take(imported.scenario, keys)
    if not changes:
        return imported
    names = named([name for _, name in changes], range(len(changes)))
    note = f"The size of {names} was taken from the photometric file."
    return Imported(edits.update(imported.scenario, changes), [*imported.notes, note])


def fitted_with(
    luminaire: Luminaire | None, imported: Imported, keys: Collection[edits.Key]
) -> Imported:
    """Make those lamps that luminaire, or Lambertian for None, and note any new optical power."""
    scenario = lamps.with_luminaire(imported.scenario, keys, luminaire)
    remark = lamps.power_remark(imported.scenario.aps, scenario.aps)
    return Imported(scenario, [*imported.notes, remark] if remark else imported.notes)


def all_fitted_with(luminaire: Luminaire | None, imported: Imported) -> Imported:
    """Make all lamps that luminaire. A room without lamps gets one, for new lamps to copy."""
    scenario, notes = imported
    if not scenario.aps:
        at_m = place_for_a_lamp(scenario, lamps.next_lamp(scenario).z_m)
        scenario, _ = edits.add(scenario, {"aps": [edits.like_the_last(scenario, "aps", at_m)]})
        notes = [*notes, "It starts with one lamp, which new lamps and Suggest copy."]
    return fitted_with(luminaire, Imported(scenario, notes), set(edits.keys_of(scenario)))


def place_for_a_lamp(scenario: Scenario, z_m: float) -> tuple[float, float]:
    """Return a point near the room's middle at which nothing reaches up to that height."""
    free = free_floor(scenario.room, scenario.obstacles, z_m)
    x_m, y_m = shapely.get_coordinates(free.representative_point())[0].round(2).tolist()
    return x_m, y_m
