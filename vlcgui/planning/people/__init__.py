"""Whether the people in a room are served, from snapshots of the scenario's own UEs."""

__all__: list[str] = []
