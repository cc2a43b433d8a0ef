"""Reflected light in any room: the first bounce exactly, and later ones on patches.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
