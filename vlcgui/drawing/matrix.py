"""A step's matrix, with the stars, primes and covering lines of Kuhn-Munkres."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from vlcgui.drawing.colours import Theme
from vlcgui.drawing.scene import Scene
from vlcgui.drawing.shapes import Area, Drawing, Label, Line, Shape, rectangle, shortened
from vlcgui.scenario.editing.edits import Key
from vlcgui.schemes.steps import Matrix

_MOST_SHOWN = 64  # rows or columns; trades completeness against the time to draw
_LARGEST_TEXT = 18  # pixels; a projector's scale makes that legible from the back of a room


class _Grid(NamedTuple):
    """The cells of a matrix, in pixels. The devices' names stand to their left and above them."""

    rows: int
    columns: int
    cell_width: float
    cell_height: float
    letters: int  # of the longest entry or name

    @property
    def left(self) -> float:
        return self.cell_width * 0.8

    @property
    def top(self) -> float:
        return self.cell_height

    @property
    def right(self) -> float:
        return self.left + self.columns * self.cell_width

    @property
    def bottom(self) -> float:
        return self.top + self.rows * self.cell_height

    @property
    def text_size(self) -> int:
        return int(
            min(
                _LARGEST_TEXT, self.cell_width / (0.64 * self.letters + 0.5), self.cell_height * 0.6
            )
        )

    def x_of(self, column: int) -> float:
        return self.left + (column + 0.5) * self.cell_width

    def y_of(self, row: int) -> float:
        return self.top + (row + 0.5) * self.cell_height


def matrix_drawing(
    scene: Scene, matrix: Matrix, theme: Theme, width: float, height: float
) -> Drawing:
    """Return a matrix with its devices' names. It outgrows the size where cells would be tiny."""
    rows, columns = matrix.values[:_MOST_SHOWN, :_MOST_SHOWN].shape
    numbers = map(_number, matrix.values[:rows, :columns].ravel().tolist())
    names = _keys(scene, (*matrix.row_devices[:rows], *matrix.column_devices[:columns]))
    has_marks = bool(matrix.starred or matrix.primed)
    longest_number = max(map(len, numbers), default=0) + 2 * has_marks
    grid = _Grid(
        rows=rows,
        columns=columns,
        cell_width=min(86, max(50, (width - 8) / (columns + 0.8))),
        cell_height=min(40, max(19, (height - 8) / (rows + 1))),
        letters=max(longest_number, *(min(7, len(key[1]) + 1) for key in names), 1),
    )
    shapes = [
        *_headings(scene, matrix, grid, theme),
        *_covering_lines(matrix, grid, theme),
        *_entries(matrix, grid, theme),
    ]
    bottom = grid.bottom
    if (rows, columns) != matrix.values.shape:
        note = "The top left of a {} × {} matrix".format(*matrix.values.shape)
        shapes.append(Label((4, bottom + 10), note, theme.faint, align=0))
        bottom += 20
    focus = None
    if matrix.focus:
        row, column = matrix.focus
        focus = grid.x_of(column), grid.y_of(row)
    return Drawing(
        width=max(width, grid.right + 4), height=max(height, bottom + 4), shapes=shapes, focus=focus
    )


def _headings(scene: Scene, matrix: Matrix, grid: _Grid, theme: Theme) -> Iterator[Shape]:
    """Yield the name of each row and column, on a band that stands for its device."""
    for row, key in enumerate(_keys(scene, matrix.row_devices[: grid.rows])):
        band = rectangle(2, grid.top + row * grid.cell_height, grid.right - 2, grid.cell_height)
        yield Area(band, theme.panel if row % 2 == 0 else None, key=key)
        at = (grid.left / 2, grid.y_of(row))
        yield Label(at, shortened(key[1], 6), colour=theme.ink, size=grid.text_size, is_bold=True)
    for column, key in enumerate(_keys(scene, matrix.column_devices[: grid.columns])):
        band = rectangle(grid.left + column * grid.cell_width, 2, grid.cell_width, grid.bottom - 2)
        yield Area(band, key=key)
        at = (grid.x_of(column), grid.top / 2)
        yield Label(at, shortened(key[1], 7), colour=theme.ink, size=grid.text_size, is_bold=True)


def _covering_lines(matrix: Matrix, grid: _Grid, theme: Theme) -> Iterator[Shape]:
    """Yield a translucent stroke over each covered row and column."""
    for row in sorted(matrix.covered_rows & set(range(grid.rows))):
        y = grid.y_of(row)
        yield Line(
            (grid.left, y),
            (grid.right, y),
            colour=theme.warning,
            width=grid.cell_height * 0.8,
            alpha=0.22,
        )
    for column in sorted(matrix.covered_columns & set(range(grid.columns))):
        x = grid.x_of(column)
        yield Line(
            (x, grid.top),
            (x, grid.bottom),
            colour=theme.warning,
            width=grid.cell_width * 0.8,
            alpha=0.22,
        )


def _entries(matrix: Matrix, grid: _Grid, theme: Theme) -> Iterator[Shape]:
    """Yield each number with its star or prime. One that is primed or in focus gets a frame."""
    for row, values in enumerate(matrix.values[: grid.rows, : grid.columns].tolist()):
        for column, value in enumerate(values):
            if math.isnan(value):
                continue
            x = grid.x_of(column)
            y = grid.y_of(row)
            mark = "★" if (row, column) in matrix.starred else ""
            if (row, column) in matrix.primed:
                mark += "′"
            if (row, column) in matrix.primed or (row, column) == matrix.focus:
                left = x - grid.cell_width / 2 + 2
                top = y - grid.cell_height / 2 + 1
                box = rectangle(left, top, grid.cell_width - 4, grid.cell_height - 2)
                yield Area(box, edge=theme.accent, width=1.5, dashes=(3, 2))
            colour = theme.accent if mark else theme.ink
            text = _number(value) + mark
            yield Label((x, y), text, colour=colour, size=grid.text_size, is_bold=bool(mark))


def _number(value: float) -> str:
    return f"{value:z.{2 if abs(value) < 0.1 else 3}g}"


def _keys(scene: Scene, devices: tuple[tuple[str, int], ...]) -> Iterator[Key]:
    return ((scene.ap_keys if kind == "aps" else scene.ue_keys)[n] for kind, n in devices)
