"""Imports, which put what `readers` found in a drawing or a list into a scenario."""

__all__: list[str] = []
