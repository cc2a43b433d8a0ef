"""Validation errors in plain words: the field, what is allowed, and what was given."""

import difflib
import json
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from vlcgui.scenario.overrides import fields_within

_MOST_PROBLEMS = 8
_BOUND_WORDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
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
    problems = [each for each in error.errors() if not _follows_from_another(each)]
    lines = [line for problem in problems for line in _describe(problem, model).split("\n")]
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = [f"and {len(lines) - _MOST_PROBLEMS} more problems"]
    return "\n".join(lines)


def outside(field: str, value_m: float, size_m: float) -> str:
    return f"{field}: must be inside the room, from 0 to {size_m:.12g} m, not {value_m:.12g}"


def allowed_range(field: FieldInfo) -> str:
    """Such as "from 0 to 1" or "above 0 and at most 100"; empty without bounds."""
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
    field = siblings.get(location[-1])
    bounds = allowed_range(field) if field else ""
    if kind == "literal_error":
        wanted = problem["ctx"]["expected"].replace("'", '"')
    elif kind.startswith(("greater", "less")):
        wanted = bounds or " and ".join(
            f"{_BOUND_WORDS[n]} {v:g}" for n, v in problem["ctx"].items()
        )
    elif kind.split("_")[0] in _EXPECTED:
        wanted = f"{_EXPECTED[kind.split('_')[0]]} {bounds}".strip()
    else:
        return f"{path}: {problem['msg']}"
    return f"{path}: must be {wanted}, not {_show(problem['input'])}"


def _wrong_length(problem: Any) -> str:
    limits = problem["ctx"]
    is_text = isinstance(problem["input"], str)
    limit = limits.get("max_length", limits.get("min_length"))
    nouns = ("character", "characters") if is_text else ("entry", "entries")
    bound = "at most" if "max_length" in limits else "at least"
    return f"must have {bound} {limit:,} {nouns[limit != 1]}, not {len(problem['input']):,}"


def _unknown_field(name: str, known: list[str]) -> str:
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
