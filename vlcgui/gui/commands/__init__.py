"""What menus, keys and drops do.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
