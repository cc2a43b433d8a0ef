"""The command line. Its commands and flags are public; its Python names are not.

`arguments` parses a command line. Each command is then carried out by the function of its name in
`commands`, `designing`, `channels`, `data_sets` or `importing`. Those import the engine only once
their input has been found good, so that a mistake is reported at once.
"""

import contextlib
import multiprocessing
import sys
from argparse import Namespace
from collections.abc import Sequence

from vlcgui import _windows
from vlcgui._errors import VlcguiError
from vlcgui._files import keeping_results
from vlcgui._streams import GuardedStream
from vlcgui.cli.arguments import parse_arguments
from vlcgui.cli.interrupts import INTERRUPTED, prompt_exit_on_ctrl_c
from vlcgui.cli.terminal import complain, spell_out_missing_symbols

__all__: list[str] = []

# Exit statuses.
_CLOSED_PIPE = 1  # as Python's own for a broken pipe
_BAD_INPUT = 2  # as argparse's own


def main(argv: Sequence[str] | None = None) -> int:
    """Carry out a command line, by default the program's own, and return the exit status."""
    multiprocessing.freeze_support()
    spell_out_missing_symbols()
    output = GuardedStream(sys.stdout)
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(GuardedStream(sys.stderr)):
        try:
            status = _status_of(parse_arguments(sys.argv[1:] if argv is None else argv))
        finally:  # also after --help
            output.flush()
            sys.stderr.flush()
        if output.failure is None or status > _CLOSED_PIPE:
            return status
        if output.has_lost_its_reader:
            return _CLOSED_PIPE
        complain(f"standard output cannot be written: {output.failure.strerror}")
        return _BAD_INPUT


def _status_of(arguments: Namespace) -> int:
    """Carry the command out, and return the exit status."""
    try:
        from vlcgui.cli import channels, commands, data_sets, designing, importing

        if arguments.command == "window":  # it has unsaved work to ask about at Ctrl+C
            return commands.window(arguments)
        home = next(
            each
            for each in (channels, data_sets, designing, importing, commands)
            if hasattr(each, arguments.command)
        )
        with prompt_exit_on_ctrl_c(), keeping_results():
            return getattr(home, arguments.command)(arguments) or 0
    except VlcguiError as error:
        sys.stdout.flush()  # the message comes after the figures
        complain(str(error))
        if sys.platform == "win32" and arguments.command == "window" and sys.__stderr__ is None:
            _windows.show_error(str(error))  # it was started without a console
        return _BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
