"""Floor plans: CAD drawings, PDF pages and pictures."""

__all__: list[str] = []
