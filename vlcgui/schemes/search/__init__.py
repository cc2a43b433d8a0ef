"""What the searching schemes share: their objective, the climb, and branch and bound.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
