"""A field's value as text, and back. Both decimal marks work, whatever the locale."""

import re
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from vlcgui._errors import ScenarioError
from vlcgui.readers.text_files import COULD_BE_THOUSANDS
from vlcgui.scenario.validation.messages import allowed_range

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.IGNORECASE)
_OFTEN_IN_THOUSANDS = ("lm", "lx")  # units in which "1,500" is ambiguous
_NO_AND_YES = ("no", "yes")
_NO_CHOICE = "none"  # the first entry of a choice that may be left empty
_TIMES = re.compile(r"\s*[×x*;]\s*|\s+", re.IGNORECASE)  # between the two numbers of a size
_WHOLE = re.compile(r"[+-]?\d{1,30}")


def unit_of(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


def choices_of(field: FieldInfo) -> tuple[str, ...]:
    """Return the texts to choose from, or none if the field takes free text or a number."""
    if field.annotation is bool:
        return _NO_AND_YES
    kind = _first_type_of(field)
    if get_origin(kind) is not Literal:
        return ()
    choices = tuple(map(str, get_args(kind)))
    return (_NO_CHOICE, *choices) if is_optional(field) else choices


def _first_type_of(field: FieldInfo) -> Any:
    """Return the field's type, or the first of its several, without its annotations."""
    kind: Any = field.annotation
    while get_origin(kind) in (Union, UnionType, Annotated):
        kind = get_args(kind)[0]
    return kind


def _words_of(field: FieldInfo) -> list[str]:
    """Return the words that a field takes beside numbers, such as "all"."""
    literals = (each for each in get_args(field.annotation) if get_origin(each) is Literal)
    return [word for each in literals for word in get_args(each)]


def is_optional(field: FieldInfo) -> bool:
    return type(None) in get_args(field.annotation)


def help_of(field: FieldInfo) -> str:
    """Return the field's tooltip: its description, and the values that it allows."""
    limits = allowed_range(field)
    allowed = f"\nAllowed: {limits} {unit_of(field)}".rstrip() if limits else ""
    return f"{field.description}{allowed}" + ("\nMay be left empty." if is_optional(field) else "")


def to_text(value: Any) -> str:
    """Return a value as an input shows it."""
    if isinstance(value, bool):
        return _NO_AND_YES[value]
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, tuple):
        return " × ".join(map(to_text, value))
    return "" if value is None else str(value)


def from_text(field: FieldInfo, text: str) -> Any:
    """Return the value that the user has typed for a field, or raise ScenarioError.

    A number may be followed by its unit. One that has no unit may be a percentage. A size is two
    numbers, or one for a square. The range is not checked here.
    """
    text = text.strip()
    kind = _first_type_of(field)
    if is_optional(field) and (not text or (text == _NO_CHOICE and choices_of(field))):
        return None
    if kind is bool and text.lower() in _NO_AND_YES:
        return text.lower() == "yes"
    if kind is bool:
        raise ScenarioError(f'value: must be yes or no, not "{text}"')
    if get_origin(kind) is tuple:
        return _size_from(field, text)
    if get_origin(kind) is Literal:
        return next((each for each in get_args(kind) if str(each) == text), text)
    if kind not in (int, float):
        return text
    if text.lower() in _words_of(field):
        return text.lower()
    return _number_from(field, kind, text)


def _size_from(field: FieldInfo, text: str) -> tuple[float, float]:
    sides = _TIMES.split(text.removesuffix(unit_of(field)).strip())
    if len(sides) > 2 or not all(map(_NUMBER.fullmatch, sides)):
        raise ScenarioError(f'value: must be two numbers, such as 1.2 × 0.3, not "{text}"')
    return _number_from(field, float, sides[0]), _number_from(field, float, sides[-1])


def _number_from(field: FieldInfo, kind: type, text: str) -> float:
    number = text.replace("−", "-").removesuffix(unit_of(field)).strip()
    if unit_of(field) in _OFTEN_IN_THOUSANDS and COULD_BE_THOUSANDS.fullmatch(number):
        raise ScenarioError(f'value: "{text}" may mean a decimal or thousands; leave out the mark')
    if kind is float and not unit_of(field) and number.endswith("%"):
        percent = number.removesuffix("%").strip()
        if _NUMBER.fullmatch(percent):
            return float(percent.replace(",", ".")) / 100
    if kind is int and _WHOLE.fullmatch(number):
        return int(number)
    if kind is float and _NUMBER.fullmatch(number):
        return float(number.replace(",", "."))
    wanted = "a whole number" if kind is int else "a number"
    wanted += "".join(f', or "{word}"' for word in _words_of(field))
    raise ScenarioError(f'value: must be {wanted}, not "{text}"')


def complaint(field: FieldInfo, error: ScenarioError) -> str:
    """Return the error's first problem, under the field's title instead of its path."""
    path, _, problem = str(error).splitlines()[0].partition(": ")
    device = re.search(r"\((.*)\)$", path)  # it may be another that is in the way
    return f"{field.title}: {problem}" + (f" ({device[1]})" if device else "")
