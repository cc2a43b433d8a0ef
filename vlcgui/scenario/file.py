"""The scenario's JSON file, and how it is read and written."""

import json
import os
from pathlib import Path
from typing import Any

from vlcgui._errors import ScenarioError, WriteError
from vlcgui._files import resource_path, write_atomically
from vlcgui.readers.file_kinds import naming_other_kinds
from vlcgui.readers.text_files import MAX_FILE_BYTES, decode, naming_source, read_bytes
from vlcgui.scenario.model import Scenario, validated
from vlcgui.scenario.presets import PRESETS


def load_scenario(source: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, or build the preset of that name. Raises ScenarioError.

    A string that names a preset means the preset; "./paper-grid" or a Path means the file. The
    name of a shipped example means that example, unless there is a file of that name.
    """
    if isinstance(source, str) and source in PRESETS:
        return PRESETS[source]()
    path = file_named_by(source) or example_files()[str(source)]
    try:
        names = ", ".join([*PRESETS, *example_files()])
        raw = read_bytes(path, f"no such file or preset; presets are {names}")
        with naming_other_kinds(raw, str(source), "a scenario", "JSON"):
            content = parse_json(decode(raw))
        return validated(content, path.parent)
    except ScenarioError as error:
        raise naming_source(source, error) from None


def example_files() -> dict[str, Path]:
    """Return the shipped example rooms, by the names that they have as presets."""
    return {path.stem: path for path in sorted(resource_path("examples").glob("*.json"))}


def file_named_by(source: str | os.PathLike[str]) -> Path | None:
    """Return the user's own file that a source names, or None if it names a preset."""
    if isinstance(source, str) and source in PRESETS:
        return None
    is_an_example = isinstance(source, str) and source in example_files()
    return None if is_an_example and not Path(source).is_file() else Path(source)


def save_scenario(scenario: Scenario, path: str | os.PathLike[str]) -> None:
    """Write a scenario file. If that fails, the old file stays whole. Raises OSError."""
    content = scenario_text(scenario).encode()
    if len(content) > MAX_FILE_BYTES:  # it could not be opened again
        raise WriteError(f"{path}: would pass the limit of {MAX_FILE_BYTES // 2**20} MB")
    write_atomically(path, content)


def scenario_text(scenario: Scenario) -> str:
    """Return the file's text, with a line for each section and device, so that diffs are short."""
    lines = []
    for key, value in scenario.to_dict().items():
        if key in ("aps", "ues", "obstacles", "seats", "zones", "radios", "luminaires") and value:
            devices = ",\n".join(f"    {_one_line(device)}" for device in value)
            lines.append(f'  "{key}": [\n{devices}\n  ]')
        else:
            lines.append(f'  "{key}": {_one_line(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def parse_json(text: str) -> Any:
    """Return the value of a JSON text. Raises ScenarioError, also for a key that is repeated."""
    if not text.strip():
        raise ScenarioError("the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_refuse_repeated_keys)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise ScenarioError(f"not valid JSON at {place}: {error.msg}") from None
    except ScenarioError:
        raise
    except RecursionError:
        raise ScenarioError("not a scenario: its JSON is nested too deeply") from None
    except ValueError:
        raise ScenarioError("not a scenario: it holds a number that is too long") from None


def _one_line(value: Any) -> str:
    """Return a value as one line of JSON, in which an object's 3.0 is written as 3."""
    if isinstance(value, dict):
        value = {key: int(item) if _is_whole(item) else item for key, item in value.items()}
    return json.dumps(value, ensure_ascii=False)


def _is_whole(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer()


def _refuse_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ScenarioError(f'"{key}" is given twice in one object; keep one')
        content[key] = value
    return content
