"""The readers of other people's files, which return plain data and know no scenario.

`photometry/` reads luminaires, `plans/` floor plans, and `lists/` spreadsheets of devices.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
