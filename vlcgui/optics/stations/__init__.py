"""Reflected (NLOS) light for people who rest, walk, turn and tremble.

A station is a place and a heading. The light that arrives there does not depend on the device's
tilt, so one look round serves all tilts, however roughly the hand moves between them.

- `pieces.py` finds what a station sees of the room, and `all_tilts.py` adds up its light.
- `tables.py` keeps the stations that are in use, and interpolates among them.
- `legs.py` chooses the stations along the straight legs of a walk, by halving `stretches.py`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
