"""Other people's files, read into plain data. Nothing here knows the scenario.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
