"""A step's matrix, with the stars, primes and covering lines of Kuhn-Munkres."""

import math
from collections.abc import Iterator

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Drawing, Label, Line, Shape, rectangle, shortened
from vlcgui.scenario.editing.edits import Key
from vlcgui.schemes.steps import Matrix

_MOST_SHOWN = 64  # rows or columns


def matrix_drawing(
    scene: Scene, matrix: Matrix, theme: Theme, width: float, height: float
) -> Drawing:
    values = matrix.values[:_MOST_SHOWN, :_MOST_SHOWN]
    rows, columns = values.shape
    cell_w = min(86, max(50, (width - 8) / (columns + 0.8)))
    cell_h = min(40, max(19, (height - 8) / (rows + 1)))
    size = min(14, int(cell_w / 5.4), int(cell_h * 0.6))
    left = cell_w * 0.8
    top = cell_h
    right = left + columns * cell_w
    bottom = top + rows * cell_h
    shapes: list[Shape] = []
    for row, key in enumerate(_keys(scene, matrix.row_devices[:rows])):
        band = rectangle(2, top + row * cell_h, right - 2, cell_h)
        shapes.append(Area(band, theme.panel if row % 2 == 0 else None, key=key))
        at = (left / 2, top + (row + 0.5) * cell_h)
        shapes.append(Label(at, shortened(key[1], 6), theme.ink, size, is_bold=True))
    for column, key in enumerate(_keys(scene, matrix.column_devices[:columns])):
        shapes.append(Area(rectangle(left + column * cell_w, 2, cell_w, bottom - 2), key=key))
        at = (left + (column + 0.5) * cell_w, top / 2)
        shapes.append(Label(at, shortened(key[1], 7), theme.ink, size, is_bold=True))
    for row in sorted(matrix.covered_rows & set(range(rows))):
        y = top + (row + 0.5) * cell_h
        shapes.append(Line((left, y), (right, y), theme.warning, cell_h * 0.8, alpha=0.22))
    for column in sorted(matrix.covered_columns & set(range(columns))):
        x = left + (column + 0.5) * cell_w
        shapes.append(Line((x, top), (x, bottom), theme.warning, cell_w * 0.8, alpha=0.22))
    for row, row_values in enumerate(values.tolist()):
        for column, value in enumerate(row_values):
            if math.isnan(value):
                continue
            at = (left + (column + 0.5) * cell_w, top + (row + 0.5) * cell_h)
            mark = "★" * ((row, column) in matrix.starred) + "′" * ((row, column) in matrix.primed)
            colour = theme.accent if mark else theme.ink
            if (row, column) in matrix.primed or (row, column) == matrix.focus:
                box = rectangle(
                    at[0] - cell_w / 2 + 2, at[1] - cell_h / 2 + 1, cell_w - 4, cell_h - 2
                )
                shapes.append(Area(box, edge=theme.accent, width=1.5, dashes=(3, 2)))
            text = f"{value + 0:.{2 if abs(value) < 0.1 else 3}g}{mark}"
            shapes.append(Label(at, text, colour, size, is_bold=bool(mark)))
    if values.shape != matrix.values.shape:
        note = "The top left of a {} × {} matrix".format(*matrix.values.shape)
        shapes.append(Label((4, bottom + 10), note, theme.faint, align=0))
        bottom += 20
    focus = None
    if matrix.focus:
        focus = left + (matrix.focus[1] + 0.5) * cell_w, top + (matrix.focus[0] + 0.5) * cell_h
    return Drawing(max(width, right + 4), max(height, bottom + 4), shapes, focus)


def _keys(scene: Scene, devices: tuple[tuple[str, int], ...]) -> Iterator[Key]:
    return ((scene.ap_keys if kind == "aps" else scene.ue_keys)[n] for kind, n in devices)
