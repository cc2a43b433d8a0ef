"""What the report says, with one section a file."""

__all__: list[str] = []
