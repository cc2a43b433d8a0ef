"""The simulation of a network over time: mobility, the slot loop, metrics and maps.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
