"""The dialogs that bring other people's files in."""

__all__: list[str] = []
