"""The metrics of a run. Collectors read slots' records, and keep sums that do not grow with them.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
