"""Single changes that would mend a layout that fails."""

__all__: list[str] = []
