"""Where tasks run. Every executor gives the same outcomes, in the order of the tasks.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
