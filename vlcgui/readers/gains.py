"""The reader of a matrix of gains: from CSV or xlsx, from NumPy's files, or from MATLAB's."""

import io
import math
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vlcgui._errors import ScenarioError
from vlcgui._wording import counted, listed
from vlcgui.readers.file_kinds import kind_of
from vlcgui.readers.lists.sheets import Row, sheets_in
from vlcgui.readers.text_files import read_bytes

_MOST_BYTES = 500 * 2**20  # of an array's file, and unpacked: a million slots of a small room
_USUAL_NAMES = ("gains", "gain", "los", "h", "g")  # of the matrix, in a file that holds several
_MISSING = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-", "–", "?")


def read_gains(path: Path, ue_ids: Sequence[str], ap_ids: Sequence[str]) -> Any:
    """Return a file's array. A table's rows and columns are sorted by their names, if any."""
    raw = read_bytes(path, most=_MOST_BYTES)
    kind = kind_of(raw, path.name)[0]
    if raw.startswith(b"\x93NUMPY") or kind == "ZIP":
        return _the_matrix(_numpy_arrays(raw), (len(ue_ids), len(ap_ids)))
    if kind == "MATLAB" or path.suffix.lower() == ".mat":
        return _the_matrix(_matlab_arrays(raw), (len(ue_ids), len(ap_ids)))
    sheets = [rows for rows in sheets_in(read_bytes(path), path.name).values() if rows]
    if len(sheets) != 1:
        raise ScenarioError("must have exactly one sheet with values" if sheets else "is empty")
    return _table(sheets[0], ue_ids, ap_ids)


def fault_of(gain: complex) -> str:
    """Return what is wrong with a gain that cannot be used."""
    if gain != gain:
        return "the gain is missing, or is no number; write 0 where there is no link"
    if gain.imag:
        return f"the gain is complex, {gain:.3g}; give its magnitude"
    if math.isinf(gain.real):
        return "the gain is infinite"
    return f"the gain is negative, {gain.real:.3g}; it must be a ratio of optical powers, not dB"


def _numpy_arrays(raw: bytes) -> dict[str, Any]:
    """Return the arrays of an npy or npz file. One that holds Python's objects is never loaded."""
    try:
        if raw.startswith(b"\x93NUMPY"):
            return {"": np.load(io.BytesIO(raw))}
        members = zipfile.ZipFile(io.BytesIO(raw)).infolist()
        if sum(member.file_size for member in members) > _MOST_BYTES:
            raise ScenarioError(f"unpacks to more than the limit of {_MOST_BYTES // 2**20} MB")
        archive = np.load(io.BytesIO(raw))
        usual = [name for name in archive if name.lower() in _USUAL_NAMES]
        return {name: archive[name] for name in usual or archive}
    except ScenarioError:
        raise
    except Exception as error:  # a damaged file fails in many ways
        raise ScenarioError(f"is no NumPy file of plain numbers: {error}") from None


def _matlab_arrays(raw: bytes) -> dict[str, Any]:
    import scipy.io

    if raw.startswith((b"MATLAB 7.3", b"# Created by Octave")):
        raise ScenarioError("is of a kind that cannot be read; save it with the option -v7")
    try:
        return scipy.io.loadmat(io.BytesIO(raw))
    except Exception as error:  # likewise
        raise ScenarioError(f"is no readable MATLAB file: {error}") from None


def _the_matrix(arrays: Mapping[str, Any], shape: tuple[int, int]) -> Any:
    """Return the only array of numbers, or the one with a usual name, or of that shape."""
    numbers = {
        name: array
        for name, array in arrays.items()
        if hasattr(array, "dtype") and array.dtype.kind in "biufc"
    }
    usual = [name for name in numbers if name.lower() in _USUAL_NAMES]
    fitting = [name for name, array in numbers.items() if array.shape[-2:] == shape]
    for names in (list(numbers), usual, fitting):
        if len(names) == 1:
            return numbers[names[0]]
    if not numbers:
        raise ScenarioError("holds no array of numbers")
    raise ScenarioError(f'holds {listed(numbers)}; call the one that is meant "gains"')


def _table(rows: list[Row], ue_ids: Sequence[str], ap_ids: Sequence[str]) -> Any:
    """Return the matrix of a table, which may have names above its columns and before its rows."""
    heading, rows = _heading_and_body([(n, _cells(cells)) for n, cells in rows], ue_ids, ap_ids)
    if not rows:
        raise ScenarioError("has no row of numbers")
    if set(ap_ids) < set(map(_name, heading)) and len(heading) <= min(len(row[1]) for row in rows):
        return _by_heading(list(map(_name, heading)), rows, ue_ids, ap_ids)
    width = max(max(n for n, cell in enumerate(cells, 1) if cell != "") for _, cells in rows)
    first_cells = [cells[0] for _, cells in rows]
    has_names = _are_names(first_cells, ue_ids, is_spare=width == len(ap_ids) + 1)
    columns = range(1 if has_names else 0, max(width, len(heading)))
    matrix = np.array([[_gain_at(row, column) for column in columns] for row in rows])
    row_names = list(map(_name, first_cells)) if has_names else []
    column_names = list(map(_name, heading[-len(columns) :])) if columns else []
    if set(column_names) == set(ue_ids) != set(ap_ids) and len(matrix) == len(ap_ids):
        matrix = matrix.T  # its names leave no doubt that it has a row for each AP
        row_names, column_names = column_names, row_names
    if matrix.shape != (len(ue_ids), len(ap_ids)):
        return matrix
    return matrix[np.ix_(_order(row_names, ue_ids, "UE"), _order(column_names, ap_ids, "AP"))]


def _by_heading(
    heading: list[str], rows: list[Row], ue_ids: Sequence[str], ap_ids: Sequence[str]
) -> Any:
    """Return the columns that the APs' ids head. Of the others, one may name the UEs."""
    matrix = np.array([[_gain_at(row, heading.index(ap)) for ap in ap_ids] for row in rows])
    others = [n for n, name in enumerate(heading) if name not in ap_ids]
    columns = [[_name(cells[n]) for _, cells in rows] for n in others]
    names = max(columns, key=lambda column: len(set(column) & set(ue_ids)))
    return matrix[_order(names, ue_ids, "UE")] if len(rows) == len(ue_ids) else matrix


def _cells(cells: list[Any]) -> list[Any]:
    """Return a row's cells. NumPy and MATLAB set them apart by spaces alone."""
    return cells[0].split() if len(cells) == 1 and isinstance(cells[0], str) else cells


def _heading_and_body(
    rows: list[Row], ue_ids: Sequence[str], ap_ids: Sequence[str]
) -> tuple[list[Any], list[Row]]:
    """Return the cells of the last row of names, and the rows of numbers. Comments are left out."""
    heading: list[Any] = []
    body: list[Row] = []
    for number, cells in rows:
        first = str(cells[0])
        if first.startswith(("#", "%")) and first.lower() not in _MISSING:
            names = [each for each in (first.lstrip("#% "), *cells[1:]) if each != ""]
            heading = names if set(map(_name, names)) >= set(ap_ids) else heading
        elif not body and _is_of_words(cells):
            heading = cells if len(cells) >= min(len(ap_ids), len(ue_ids)) else []
        else:
            body.append((number, cells))
    if len(body) == len(ue_ids) + 1 and _are_names(body[0][1][-len(ap_ids) :], ap_ids, True):
        heading = body.pop(0)[1]
    while heading and heading[-1] == "":
        heading = heading[:-1]
    return heading, body


def _is_of_words(cells: list[Any]) -> bool:
    """Return whether a row is a title or a heading. A row of gains is mostly numbers."""
    numbers = sum(map(_is_a_number, cells))
    words = len(cells) - numbers - sum(map(_is_missing, cells))
    return words > numbers


def _are_names(cells: list[Any], ids: Sequence[str], is_spare: bool) -> bool:
    """Return whether cells name devices. Numbers do so only in a row or column that `is_spare`."""
    if not any(_is_a_number(cell) or _is_missing(cell) for cell in cells):
        return True
    names = list(map(_name, cells))
    counts = [list(map(str, range(first, first + len(cells)))) for first in (0, 1)]
    return is_spare and (names in counts or set(names) == set(ids))


def _name(cell: Any) -> str:
    return f"{cell:g}" if isinstance(cell, float) else str(cell)


def _order(names: list[str], ids: Sequence[str], noun: str) -> list[int]:
    """Return the place of each id among the names. Names that say nothing else keep their order."""
    if sorted(names) == sorted(ids):
        return [names.index(each) for each in ids]
    is_elsewhere = [name != own and name in ids for name, own in zip(names, ids, strict=False)]
    if any(is_elsewhere):
        lacking = [each for each in ids if each not in names]
        raise ScenarioError(
            f"names its {noun}s in another order, and lacks "
            f"{counted(len(lacking), noun)} of the scenario: {listed(lacking)}"
        )
    return list(range(len(ids)))


def _gain_at(row: Row, column: int) -> float:
    """Return a cell's gain, or raise an error that names its place in the file."""
    number, cells = row
    gain = _number_in(cells[column] if column < len(cells) else "")
    if not 0 <= gain < math.inf:
        raise ScenarioError(f"row {number}, column {column + 1}: {fault_of(gain)}")
    return gain


def _number_in(cell: Any) -> float:
    """Return the number in a cell, or NaN. A comma is a decimal point, as no gain has thousands."""
    try:
        return float(str(cell).lstrip("'").replace("−", "-").replace(",", "."))
    except ValueError:
        return math.nan


def _is_a_number(cell: Any) -> bool:
    return not math.isnan(_number_in(cell))


def _is_missing(cell: Any) -> bool:
    return str(cell).lower() in _MISSING
