"""The words by which a result names a plug-in: where its code is, and a digest of that."""

import contextlib
import functools
import hashlib
import inspect
import reprlib
from collections.abc import Callable
from numbers import Number
from pathlib import Path
from typing import Any

_DIGITS = 12  # of a digest; enough to tell a researcher's versions apart


def digest_of(content: bytes) -> str:
    return f"sha256 {hashlib.sha256(content).hexdigest()[:_DIGITS]}"


def origin_in_file(location: str, name: str, source: bytes) -> str:
    """Return words such as "mine.py:nearest, sha256 1f0c…". The digest is of the whole file."""
    return f"{Path(location).name}:{name}, {digest_of(source)}"


def origin_of_callable(function: Callable[..., Any]) -> str:
    """Return the same for a function, a partial or an object. The digest is of its own source."""
    if isinstance(function, functools.partial):
        given = [reprlib.repr(value) for value in function.args]
        given += [f"{name}={reprlib.repr(value)}" for name, value in function.keywords.items()]
        return f"{origin_of_callable(function.func)}, with {', '.join(given) or 'nothing'}"
    code = function if hasattr(function, "__qualname__") else type(function)
    name = f"{code.__module__}:{code.__qualname__}"
    parts = [name]
    with contextlib.suppress(OSError, TypeError, SyntaxError):  # typed at a prompt, or built in
        parts.append(digest_of(inspect.getsource(code).encode()))
    if settings := _settings_of(function):
        parts.append(f"with {', '.join(settings)}")
    return ", ".join(parts)


def _settings_of(function: Callable[..., Any]) -> list[str]:
    """Return the numbers and words that tell two closures, or two objects, of one code apart."""
    held = dict(getattr(function, "__dict__", {}))
    if inspect.isfunction(function):
        parameters = inspect.signature(function).parameters.values()
        held = {each.name: each.default for each in parameters}
        with contextlib.suppress(ValueError):  # a name of the outer function is not yet bound
            held |= inspect.getclosurevars(function).nonlocals
    plain = {name: each for name, each in held.items() if isinstance(each, Number | str)}
    return [f"{name}={reprlib.repr(value)}" for name, value in plain.items()]
