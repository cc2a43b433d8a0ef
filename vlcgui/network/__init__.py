"""The channel and its link graph, and the stages of a slot that follow the scheme.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
