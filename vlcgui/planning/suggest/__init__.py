"""The fewest lamps that pass, or the best places for a given number."""

__all__: list[str] = []
