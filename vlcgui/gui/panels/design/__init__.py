"""The panels that say whether a layout is good."""

__all__: list[str] = []
