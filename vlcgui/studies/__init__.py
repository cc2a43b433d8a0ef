"""Whole Monte Carlo runs and sweeps, on one core or on several.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
