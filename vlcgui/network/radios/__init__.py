"""WiFi beside the light: the rate that a radio offers, and whom it serves.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
