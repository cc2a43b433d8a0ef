"""Metrics. Each collector reads the records of slots, and keeps sums that do not grow with them.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
