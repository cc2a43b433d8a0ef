"""Traffic: when frames arrive and how large they are, and the queues in which they wait.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
