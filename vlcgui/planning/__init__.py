"""Whether a layout is good.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
