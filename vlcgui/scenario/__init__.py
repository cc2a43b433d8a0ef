"""The immutable scenario, its file, and the presets.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
