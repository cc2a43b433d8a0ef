"""Text on standard output, also where its encoding lacks our symbols."""

import codecs
import io
import sys
from collections.abc import Iterable, Sequence

_SPELLED_OUT = "vlcgui.spell-out"  # the name of our handler of encoding errors
_PLAINLY = {
    **{"Δ": "Delta", "γ": "gamma", "φ": "phi", "ω": "omega", "µ": "u", "√": "sqrt ", "°": " deg"},
    **{"±": "+/-", "×": "x", "−": "-", "–": "-", "…": "...", "′": "'", "²": "^2", "·": "-"},
}


def spell_out_missing_symbols() -> None:
    """Make the standard streams spell out the symbols that their encoding lacks.

    Piped output on Windows is in a legacy code page. A name's letters are escaped, and not lost.
    """
    codecs.register_error(_SPELLED_OUT, _spelled_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELLED_OUT)


def print_table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """Print aligned columns: the first `text_columns` to the left, and the others to the right."""
    rows = [[_as_printed(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def _spelled_out(error: UnicodeError) -> tuple[str, int]:
    """Return ASCII for the characters that could not be encoded, and where to go on."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_PLAINLY.get(char) or ascii(char)[1:-1] for char in missing), error.end


def _as_printed(text: str) -> str:
    """Return the text as it will appear, so that its width can be measured."""
    if getattr(sys.stdout, "errors", None) != _SPELLED_OUT:
        return text
    return text.encode(sys.stdout.encoding, _SPELLED_OUT).decode(sys.stdout.encoding)


def remark(notes: Iterable[str]) -> None:
    """Print each note on standard error, after the program's name."""
    for note in notes:
        print(f"vlcgui: {note}", file=sys.stderr)


def complain(message: str) -> None:
    """Print why the program ends, with its name before each line."""
    remark(message.split("\n"))
