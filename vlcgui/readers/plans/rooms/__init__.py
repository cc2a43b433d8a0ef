"""The rooms in a drawing. `search` closes the walls' `gaps`, and finds the room by `flooding`."""

__all__: list[str] = []
