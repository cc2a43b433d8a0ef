"""The functions that scripts and notebooks call. docs/python.md is their manual."""

__all__: list[str] = []
