"""One UE in the course of a snapshot: its rate, who serves it, its queue, and its shadows.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
