"""The dialog that suggests a layout."""

__all__: list[str] = []
