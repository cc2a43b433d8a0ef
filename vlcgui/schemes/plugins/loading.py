"""Finding researchers' own schedulers: in their files, and in installed packages."""

import functools
import hashlib
import importlib.util
import inspect
import os
import sys
import types
from collections.abc import Callable, Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from vlcgui._errors import SchemeError
from vlcgui.schemes.plugins.calling import Caller
from vlcgui.schemes.plugins.failures import failure
from vlcgui.schemes.plugins.origins import origin_in_file, origin_of_callable
from vlcgui.schemes.registry import BUILT_IN, Decide, Scheme

ENTRY_POINT_GROUP = "vlcgui.schemes"


def all_schemes(plugged_in: Iterable[Scheme] = ()) -> list[Scheme]:
    """Return the built-in schemes, the installed ones, and those that are plugged in.

    Of two with one name, the later replaces the earlier, but no installed one hides a built-in.
    """
    built_in = {scheme.name: scheme for scheme in BUILT_IN}
    installed = {
        point.name: Scheme(
            name=point.name,
            summary=f"From {point.value}",
            load=functools.partial(_load_entry_point, point.value, Caller(point.name)),
            identity=f"{point.value} {point.dist and point.dist.version}",
            origin=f"{point.value}, version {point.dist and point.dist.version}",
        )
        for point in metadata.entry_points(group=ENTRY_POINT_GROUP)
        if point.name not in built_in
    }
    return list((built_in | installed | {scheme.name: scheme for scheme in plugged_in}).values())


def schemes_in_file(path: str | os.PathLike[str]) -> list[Scheme]:
    """Run a file, and return its schedulers: the public functions whose one parameter is `slot`."""
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        raise SchemeError(f"{path}: cannot be read: {error.strerror}") from None
    location = str(Path(path).absolute())
    module = _run_file(location, source)
    # Workers get the text itself, so that all run the same code even if the file changes.
    schemes = [
        _scheme(
            _free_name(name),
            function,
            functools.partial(_load_from_file, location, source, Caller(name)),
            origin_in_file(location, name, source),
            module.__name__,
        )
        for name, function in vars(module).items()
        if not name.startswith("_") and _is_scheduler(function, module)
    ]
    if not schemes:
        raise SchemeError(f"{path}: has no scheduler; write one as `def my_scheme(slot): ...`")
    return schemes


def scheme_of_function(function: Callable[..., Any], label: str = "") -> Scheme:
    """Return a function as a scheme. A label may be any name, even that of a built-in scheme."""
    name = label or _free_name(getattr(function, "__name__", None) or type(function).__name__)
    load = functools.partial(_checked, function, Caller(name))
    return _scheme(name, function, load, origin_of_callable(function))


def _scheme(
    name: str,
    function: Callable[..., Any],
    load: Callable[[], Decide],
    origin: str,
    identity: str = "",
) -> Scheme:
    summary = (inspect.getdoc(function) or "A plug-in").splitlines()[0]
    return Scheme(name=name, summary=summary, load=load, identity=identity, origin=origin)


def _free_name(name: str) -> str:
    """Return the name, or raise a `SchemeError` if a built-in scheme has it."""
    if any(name == scheme.name for scheme in BUILT_IN):
        raise SchemeError(f'scheme "{name}": that is a built-in name; give the function another')
    return name


def _is_scheduler(function: Any, module: types.ModuleType) -> bool:
    """Return whether this is the module's own function, and needs `slot` as its only argument."""
    if not inspect.isfunction(function) or function.__module__ != module.__name__:
        return False
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is p.empty] == ["slot"]


@functools.lru_cache(maxsize=32)
def _run_file(location: str, source: bytes) -> types.ModuleType:
    """Return the module that this source makes. A recent one is kept, and not run again."""
    module = types.ModuleType(f"_vlcgui_plugin_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = location
    sys.modules[module.__name__] = module  # dataclasses look their module up
    if (folder := str(Path(location).parent)) not in sys.path:
        sys.path.append(folder)  # for helper modules beside it
    try:
        is_utf16 = source.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = source.decode("utf-16") if is_utf16 else _decoded(source)
        exec(compile(text, location, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise failure(error, f"{location}: cannot be loaded") from error
    return module


def _decoded(source: bytes) -> str:
    try:
        return importlib.util.decode_source(source)
    except (SyntaxError, UnicodeDecodeError):  # saved in a Windows code page
        return source.decode("cp1252")


def _load_from_file(location: str, source: bytes, caller: Caller) -> Decide:
    return _checked(getattr(_run_file(location, source), caller.name), caller)


def _load_entry_point(target: str, caller: Caller) -> Decide:
    try:
        return _checked(metadata.EntryPoint(caller.name, target, ENTRY_POINT_GROUP).load(), caller)
    except (Exception, SystemExit) as error:
        raise failure(error, f'scheme "{caller.name}" cannot be loaded from {target}') from error


def _checked(function: Callable[..., Any], caller: Caller) -> Decide:
    """Return a plug-in's function as a scheme's, whose answers are checked."""
    return functools.partial(caller.decide, function)
