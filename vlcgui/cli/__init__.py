"""The command line. Its commands and flags are public; its Python names are not."""

import io
import multiprocessing
import os
import sys
from collections.abc import Sequence

from vlcgui._errors import VlcguiError
from vlcgui.cli.arguments import parse_arguments

__all__: list[str] = []

_BAD_INPUT = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console lacks some symbols
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        from vlcgui.cli import commands

        status = getattr(commands, arguments.command)(arguments)
        if sys.stdout:
            sys.stdout.flush()
    except VlcguiError as error:
        print(f"vlcgui: {error}".replace("\n", "\nvlcgui: "), file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("vlcgui: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # as in `vlcgui ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status or 0
