"""The mobility model: where the UEs start, how they move, and how they are held.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
