"""The changes that can be made to a scenario. Each returns a new one.

- By hand: `edits` of devices, `shapes/` of walls and zones, and `seating/`.
- Many at once: `generators`, `swept_lamps`, and `importing/` from drawings and lists.
- Where lamps may hang: `ceiling` and `ceiling_grid`.
- To start from: `new_room`, `starting_points` and `surfaces`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
