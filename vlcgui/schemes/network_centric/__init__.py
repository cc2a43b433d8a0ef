"""The schemes whose cells are fixed, and are joined by UEs.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
