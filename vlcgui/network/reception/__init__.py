"""What arrives: a transmission becomes SINRs and rates.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
