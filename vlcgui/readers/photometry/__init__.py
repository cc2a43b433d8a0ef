"""The readers of makers' photometric files: IES LM-63 (1986 to 2019) and EULUMDAT.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
