"""The embedding of the photometric files that APs name, so that a saved scenario needs none."""

import itertools
import os
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from vlcgui._errors import ScenarioError
from vlcgui.readers.photometry.reader import read_photometry
from vlcgui.readers.text_files import naming_source, read_bytes
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.validation.datasheets import believable_fields
from vlcgui.scenario.validation.messages import explain

_LONGEST_NAME = 90  # leaves room in a label for a copy's number


def with_luminaires(data: Any, folder: Path) -> Any:
    """Return a scenario's content with its APs' files read in, and its unused tables dropped.

    Each AP's `photometry` then names a table in `luminaires`. Content of a wrong form is returned
    as it is, for validation to refuse.
    """
    if not isinstance(data, dict) or not isinstance(data.get("aps"), list | tuple):
        return data
    given = data.get("luminaires", ())
    if not isinstance(given, list | tuple):
        return data
    tables = {_name_of(table): table for table in given}
    names: dict[str, str] = {}  # of the tables, by what the APs say in `photometry`
    aps = []
    for index, ap in enumerate(data["aps"]):
        source = ap.get("photometry") if isinstance(ap, dict) else getattr(ap, "photometry", None)
        if isinstance(source, str) and source not in names:
            try:
                names[source] = source if source in tables else _embed(folder, source, tables)
            except ScenarioError as error:
                raise ValueError(f"aps[{index}].photometry: {error}") from None
        is_renamed = isinstance(source, str) and names[source] != source
        aps.append({**dict(ap), "photometry": names[str(source)]} if is_renamed else ap)
    used = [table for name, table in tables.items() if name in names.values()]
    return data | {"aps": aps, "luminaires": used}


def _name_of(table: Any) -> str:
    return str(table.get("name") if isinstance(table, dict) else getattr(table, "name", table))


def _embed(folder: Path, source: str, tables: dict[str, Any]) -> str:
    """Add a file's luminaire to the tables, and return its name there."""
    path = folder / source
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        path = folder / source.replace("\\", "/")  # written on Windows
    if not os.path.isfile(path):  # noqa: PTH113
        raise ScenarioError(f"{path}: no such IES or LDT file")
    return add_luminaire(read_luminaire(path), tables)


def add_luminaire(luminaire: Luminaire, tables: dict[str, Any]) -> str:
    """Add a luminaire to the tables, which are by name, and return its name there.

    The name gets a number, as in "lamp.ies (2)", if a different luminaire already has it. A bare
    table of the same intensities is no different one: it gains the maker, the size and the watts.
    """
    name = luminaire.name
    copies = itertools.count(2)
    while True:
        renamed = luminaire.model_copy(update={"name": name})
        there = _as_luminaire(tables.setdefault(name, renamed))
        if there and there.is_the_product_of(renamed):
            if there.is_bare:
                tables[name] = renamed
            return name
        name = f"{luminaire.name[:_LONGEST_NAME]} ({next(copies)})"


def _as_luminaire(table: Any) -> Luminaire | None:
    """Return an entry of a file's `luminaires`, or None for a bad one, which is refused later."""
    try:
        return Luminaire.model_validate(table)
    except ValidationError:
        return None


def read_luminaire(path: Path) -> Luminaire:
    """Return the luminaire of an IES or LDT file. Raises a ScenarioError that names the file."""
    try:
        return parse_luminaire(read_bytes(path), path.name)
    except ScenarioError as error:
        raise naming_source(path, error) from None


def parse_luminaire(raw: bytes, file_name: str) -> Luminaire:
    """Return the luminaire of a file's content, named after the file."""
    table, sheet = read_photometry(raw, file_name)
    name = "".join(filter(str.isprintable, file_name))[-_LONGEST_NAME:].strip() or "luminaire"
    try:
        bare = Luminaire(name=name, **table._asdict())
        return Luminaire(**dict(bare) | believable_fields(sheet, bare.flux_lm))
    except ValidationError as error:
        raise ScenarioError(explain(error, Luminaire)) from None
