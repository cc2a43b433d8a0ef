"""The scenario file's JSON Schema. `python -m vlcgui.scenario.schema` prints it."""

import json
from typing import Any

from vlcgui.scenario.model import Scenario

_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


def json_schema() -> dict[str, Any]:
    """Return the schema of the file, in which the names of devices are optional."""
    schema = _standard(Scenario.model_json_schema())
    schema["required"] = ["version", "aps"]
    schema["properties"]["$schema"] = {"type": "string"}
    for name in ("Ap", "Ue", "Obstacle", "Seat"):
        schema["$defs"][name]["required"].remove("id")  # the reader makes one up
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _standard(node: Any) -> Any:
    """Return a schema with the standard's words for bounds, such as "minimum" for "ge".

    pydantic leaves its own words for the bounds of a field that has a validator.
    """
    if isinstance(node, dict):
        return {_BOUNDS.get(key, key): _standard(value) for key, value in node.items()}
    return [_standard(item) for item in node] if isinstance(node, list) else node


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=1))
