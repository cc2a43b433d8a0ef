"""The steps of validating a scenario that go beyond the range of a single field.

`embedding` reads the photometric files that APs name, `rules` checks fields against each other,
and `messages` puts what is wrong into plain words.
"""

__all__: list[str] = []
