"""The stories of slots: the steps, with captions, by which the window explains a decision.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
