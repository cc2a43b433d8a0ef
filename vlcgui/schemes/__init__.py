"""Who is served: the schedulers, one to a file, behind one protocol.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
