"""The link graph, formations, precoding and SINR.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
