"""The report that is handed to a client, and the figure of a comparison."""

__all__: list[str] = []
