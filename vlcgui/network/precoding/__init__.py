"""What is sent: a formation becomes a transmission.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
