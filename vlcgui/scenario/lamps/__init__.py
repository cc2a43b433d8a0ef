"""A scenario's lamps: their output, roles and shapes, and where they misfit.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
