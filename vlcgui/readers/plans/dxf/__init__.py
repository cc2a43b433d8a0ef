"""The reader of DXF drawings. `reader` opens one with `file`, and walks through its `blocks`."""

__all__: list[str] = []
