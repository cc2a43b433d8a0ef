"""The maps of the floor: their values, their outlines and their words."""

__all__: list[str] = []
