"""Edits of what is drawn with the mouse: the room's outline, interior walls and zones."""

__all__: list[str] = []
