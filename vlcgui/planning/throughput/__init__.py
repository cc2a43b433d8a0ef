"""What one more UE would get at each point of the floor."""

__all__: list[str] = []
