"""Maps of what a probe receiver would measure at each point of the floor.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
