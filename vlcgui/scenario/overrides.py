"""Fields addressed by a path, as in `--set receiver.half_fov_deg=55`."""

import copy
import json
import re
from collections.abc import Iterable
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from vlcgui._errors import ScenarioError
from vlcgui.scenario.lighting import targets_of_task


def parse_assignment(text: str) -> tuple[str, Any]:
    """Split FIELD=VALUE. The value is JSON if it reads as such, and text otherwise."""
    path, equals, value = (piece.strip() for piece in text.partition("="))
    if not equals or not path:
        raise ScenarioError(f"{text}: must be FIELD=VALUE, such as receiver.half_fov_deg=55")
    try:
        parsed = json.loads(value)
    except (ValueError, RecursionError):
        return path, value
    wants_text = path.rpartition(".")[2] in ("name", "id")
    if section_of(path) == "project" and path != "project" and parsed is not None:
        wants_text = True  # a date or a job's number may read as JSON
    return path, value if wants_text and not isinstance(parsed, str) else parsed


def set_field(data: dict[str, Any], path: str, value: Any) -> None:
    """Set a field in place. A list takes an index from 0, or * for all its entries.

    To set a task is to set its targets too.
    """
    keys = _keys(path)
    if len(keys) == 2 and isinstance(data.get(keys[0]), list) and keys[1].isidentifier():
        keys.insert(1, "*")  # aps.power_w is every AP's
    parents: list[Any] = [data]
    for key in keys[:-1]:
        # An unknown section is made here, so that validation can suggest the right name.
        parents = [
            parent.setdefault(place, {}) if isinstance(parent, dict) else parent[place]
            for parent in parents
            for place in _places(parent, key, path)
        ]
    for parent in parents:
        for place in _places(parent, keys[-1], path):
            parent[place] = copy.deepcopy(value)
            if place == "task":
                parent.update(targets_of_task(value))


def _places(parent: Any, key: str, path: str) -> list[Any]:
    """Return the keys or the indices that one step of a path selects in its parent."""
    if isinstance(parent, dict):
        return [key]
    if not isinstance(parent, list):
        raise ScenarioError(f'{path}: "{key}" is not a field: what precedes it is a plain value')
    if key == "*":
        return list(range(len(parent)))
    if key.isdecimal() and int(key) < len(parent):
        return [int(key)]
    allowed = (
        f"an index from 0 to {len(parent) - 1}, or * for all" if parent else "none: it is empty"
    )
    raise ScenarioError(f'{path}: "{key}" is not an entry of that list; allowed is {allowed}')


def field_at(model: type[BaseModel], path: str) -> FieldInfo | None:
    """Return the declaration of the field at a path, or None if there is no such field."""
    *sections, last = _keys(path)
    return fields_within(model, [s for s in sections if s != "*" and not s.isdecimal()]).get(last)


def fields_within(model: type[BaseModel], sections: Iterable[str]) -> dict[str, FieldInfo]:
    """Return the fields of a nested section, or none if there is no such section."""
    for name in sections:
        annotation = model.model_fields[name].annotation if name in model.model_fields else None
        inner = (get_args(annotation) or [annotation])[0]
        if not (isinstance(inner, type) and issubclass(inner, BaseModel)):
            return {}
        model = inner
    return model.model_fields


def _keys(path: str) -> list[str]:
    """Return the steps of a path. "aps[2].x_m" and "aps.2.x_m" have the same."""
    return re.sub(r"\[([^\]]*)\]", r".\1", path).split(".")


def section_of(path: str) -> str:
    """Return the first step of a path, such as "receiver"."""
    return _keys(path)[0]
