"""Validation errors in plain words: the field, what is allowed, and what was given."""

import difflib
import json
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from vlcgui.scenario.overrides import fields_within

_MOST_PROBLEMS = 8  # more lines would bury the first, so the rest are only counted
_BOUND_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
# By the first word of the type of pydantic's error.
_EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "string": "text",
    "bool": "true or false",
    "tuple": "a list, in [ ]",
    "model": "an object, in { }",
}


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """Return pydantic's error in plain words, with a line for each problem."""
    problems = [each for each in error.errors() if not _follows_from_another(each)]
    lines = [line for problem in problems for line in _describe(problem, model).split("\n")]
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"and {len(lines) - _MOST_PROBLEMS} more problems"]
    return "\n".join(lines)


def outside(field: str, value_m: float, size_m: float) -> str:
    """Return the message for a coordinate that lies outside the room."""
    return f"{field}: must be inside the room, from 0 to {size_m:.12g} m, not {value_m:.12g}"


def allowed_range(field: FieldInfo) -> str:
    """Return a field's bounds in words, such as "from 0 to 1", or "" if it has none."""
    bounds = {
        name: str(bound) if isinstance(bound, int) else f"{bound:g}"
        for rule in field.metadata
        for name in _BOUND_WORDS
        if (bound := getattr(rule, name, None)) is not None
    }
    if bounds.keys() == {"ge", "le"}:
        return f"from {bounds['ge']} to {bounds['le']}"
    return " and ".join(f"{word} {bounds[n]}" for n, word in _BOUND_WORDS.items() if n in bounds)


def _follows_from_another(problem: Any) -> bool:
    """Return whether a list is too short only because its bad entries were left out."""
    return problem["type"] == "too_short" and len(problem["input"]) >= problem["ctx"]["min_length"]


def _describe(problem: Any, model: type[BaseModel]) -> str:
    """Return one of pydantic's problems as the field's path, and what is wrong with it."""
    location = problem["loc"]
    kind = problem["type"]
    if not location:
        return str(problem.get("ctx", {}).get("error", problem["msg"]))
    path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in location)
    path = _shorten(path.removeprefix("."), 80)
    siblings = fields_within(model, (key for key in location[:-1] if isinstance(key, str)))
    if kind == "extra_forbidden":
        return f"{path}: {_unknown_field(str(location[-1]), list(siblings))}"
    if kind == "missing":
        return f"{path}: is missing, and has no default"
    if kind == "value_error":
        return f"{path}: {problem['ctx']['error']}"
    if kind.endswith(("too_long", "too_short")):
        return f"{path}: {_wrong_length(problem)}"
    if kind == "string_unicode":
        return f"{path}: must be text without broken characters"
    if wanted := _wanted(problem, siblings.get(location[-1])):
        return f"{path}: must be {wanted}, not {_show(problem['input'])}"
    return f"{path}: {problem['msg']}"


def _wanted(problem: Any, field: FieldInfo | None) -> str:
    """Return what the value must be, or "" for a problem that we have no words for."""
    kind = problem["type"]
    bounds = allowed_range(field) if field else ""
    if kind == "literal_error":
        return str(problem["ctx"]["expected"]).replace("'", '"')
    if kind.startswith(("greater", "less")):
        broken = (f"{_BOUND_WORDS[name]} {bound:g}" for name, bound in problem["ctx"].items())
        return bounds or " and ".join(broken)
    if expected := _EXPECTED.get(kind.partition("_")[0]):
        return f"{expected} {bounds}".strip()
    return ""


def _wrong_length(problem: Any) -> str:
    limits = problem["ctx"]
    is_text = isinstance(problem["input"], str)
    limit = limits.get("max_length", limits.get("min_length"))
    singular, plural = ("character", "characters") if is_text else ("entry", "entries")
    noun = singular if limit == 1 else plural
    bound = "at most" if "max_length" in limits else "at least"
    return f"must have {bound} {limit:,} {noun}, not {len(problem['input']):,}"


def _unknown_field(name: str, known: list[str]) -> str:
    """Return the message for an unknown field, which suggests a known one that is like it."""
    stems = [field for field in known if field.startswith(name.lower() + "_")]
    close = stems or difflib.get_close_matches(name.lower(), known, n=1, cutoff=0.75)
    if close:
        return f'is not a known field; did you mean "{close[0]}"?'
    return f"is not a field that this version knows; allowed are {', '.join(known)}"


def _show(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    return _shorten(json.dumps(value, ensure_ascii=False, default=str), 40)


def _shorten(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "…"
