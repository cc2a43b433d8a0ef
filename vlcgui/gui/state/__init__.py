"""What the window shows and changes, without any widget.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
