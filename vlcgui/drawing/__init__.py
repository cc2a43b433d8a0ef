"""What the panels show, as plain shapes that both Qt and matplotlib can draw.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
