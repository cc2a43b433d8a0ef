"""The command line. Its commands and flags are public; its Python names are not."""

import multiprocessing
import os
import sys
from collections.abc import Sequence

from vlcgui._errors import VlcguiError
from vlcgui._files import keeping_results
from vlcgui.cli.arguments import parse_arguments
from vlcgui.cli.interrupts import INTERRUPTED, prompt_exit_on_ctrl_c
from vlcgui.cli.terminal import spell_out_missing_symbols

__all__: list[str] = []

_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    multiprocessing.freeze_support()
    spell_out_missing_symbols()
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
        from vlcgui.cli import channels, commands, designing, importing

        home = next(
            each
            for each in (channels, designing, importing, commands)
            if hasattr(each, arguments.command)
        )
        command = getattr(home, arguments.command)
        if arguments.command == "window":  # it has unsaved work to ask about
            status = command(arguments)
        else:
            with prompt_exit_on_ctrl_c(), keeping_results():
                status = command(arguments)
        if sys.stdout:
            sys.stdout.flush()
    except VlcguiError as error:
        print(f"vlcgui: {error}".replace("\n", "\nvlcgui: "), file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        print("vlcgui: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as in `vlcgui ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status or 0
