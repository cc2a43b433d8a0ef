"""The paper's cases, and its claims.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
