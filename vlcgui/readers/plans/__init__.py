"""The readers of floor plans: CAD drawings, PDF pages and pictures.

`dxf` makes a `Sketch` of a drawing's lines, and `rooms` finds a room among them.
"""

__all__: list[str] = []
