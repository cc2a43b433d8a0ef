"""The commands and their flags."""

import argparse
from collections.abc import Sequence
from typing import Any

from vlcgui import __version__

MAX_WORKERS = 256

_SCENARIO_HELP = "a scenario file, or a preset such as paper-grid"
_COMMANDS = {
    "run": "simulate a scenario and print its figures",
    "channel": "print the gains and the illuminance at the listed UEs",
}


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    command = argv[0] if argv and argv[0] in _COMMANDS else None
    return build_parser(command).parse_args(argv[1:] if command else argv)


def build_parser(command: str | None) -> argparse.ArgumentParser:
    # No abbreviated flags: a flag added later could make a script's abbreviation ambiguous.
    parser = argparse.ArgumentParser(allow_abbrev=False)
    if command is None:
        _window(parser)
    else:
        parser.prog, parser.description = f"vlcgui {command}", _COMMANDS[command]
        {"run": _run, "channel": _channel}[command](parser)
    return parser


def _window(parser: argparse.ArgumentParser) -> None:
    parser.prog = "vlcgui"
    parser.description = "Design and study indoor LiFi networks. With no command, opens the window."
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "commands (each has its own --help):\n" + "\n".join(
        f"  {name:<11}{summary}" for name, summary in _COMMANDS.items()
    )
    parser.set_defaults(command="window")
    parser.add_argument("--version", action="version", version=f"vlcgui {__version__}")
    _add_scenario(parser, nargs="?", default="paper-grid")
    _add_plugins(parser)


def _run(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(command="run")
    _add_scenario(parser)
    parser.add_argument(
        "--scheme",
        action="append",
        metavar="NAME",
        help="a scheme to run; may be repeated (default: greedy, mwm, ufr, fr2 and any plug-ins)",
    )
    _add_plugins(parser)
    parser.add_argument(
        "--workers",
        type=_worker_count,
        default=1,
        metavar="N",
        help="processes to use; the results do not depend on it (default: 1)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument("--out", metavar="DIR", help="also write tables and figures to this folder")


def _channel(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(command="channel")
    _add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def _add_scenario(parser: argparse.ArgumentParser, **options: Any) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=_SCENARIO_HELP, **options)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="FIELD=VALUE",
        help="override a field, such as receiver.half_fov_deg=55; may be repeated",
    )


def _add_plugins(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE.py",
        help="run this Python file and use the schedulers in it; may be repeated",
    )


def _worker_count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_WORKERS):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to {MAX_WORKERS}")
    return int(text)
