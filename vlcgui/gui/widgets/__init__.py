"""The small widgets that panels and dialogs are built from.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
