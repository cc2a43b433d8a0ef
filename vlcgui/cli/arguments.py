"""The parsers of the commands and their flags."""

import argparse
import contextlib
from collections.abc import Sequence
from typing import Any

from vlcgui import __version__
from vlcgui._commands import COMMANDS
from vlcgui.readers.lengths import METRES_IN

MAX_WORKERS = 256  # so that a slip of the finger cannot start thousands of processes

_LARGEST_COORDINATE = 1e12  # beyond any drawing's; it also rules out "inf" and "nan"
_SCENARIO_HELP = "a scenario file, or a preset such as paper-grid"


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    """Return the parsed command line. One that starts with no command opens the window."""
    command = argv[0] if argv and argv[0] in COMMANDS else None
    return build_parser(command).parse_args(argv[1:] if command else argv)


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """Return the parser of a command's flags, or of the window's for None."""
    # No abbreviated flags: a flag added later could make a script's abbreviation ambiguous.
    parser = argparse.ArgumentParser(allow_abbrev=False)
    if command is None:
        _add_window_flags(parser)
    else:
        parser.prog = f"vlcgui {command}"
        parser.description = COMMANDS[command]
        parser.set_defaults(command=command)
        add_flags = {
            "run": _add_run_flags,
            "check": _add_check_flags,
            "report": _add_report_flags,
            "compare": _add_compare_flags,
            "plan": _add_plan_flags,
            "channel": _add_channel_flags,
            "sweep": _add_sweep_flags,
            "dataset": _add_dataset_flags,
            "reproduce": _add_reproduce_flags,
            "import": _add_import_flags,
            "export": _add_export_flags,
        }[command]
        add_flags(parser)
    return parser


def _add_window_flags(parser: argparse.ArgumentParser) -> None:
    parser.prog = "vlcgui"
    parser.description = "Design and study indoor LiFi networks. With no command, opens the window."
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "commands (each has its own --help):\n" + "\n".join(
        f"  {name:<11}{summary}" for name, summary in COMMANDS.items()
    )
    parser.set_defaults(command="window")
    parser.add_argument("--version", action="version", version=f"vlcgui {__version__}")
    _add_scenario(parser, nargs="?")
    _add_plugins(parser)
    _add_gains(parser)


def _add_run_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    _add_schemes(parser)
    _add_executor(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument("--out", metavar="DIR", help="also write tables and figures to this folder")
    parser.add_argument(
        "--animation", choices=("gif", "png"), help="with --out: the first slot's steps, too"
    )
    _add_list(parser, "--film", "FIELD=VALUE", "another animation, such as slots=20 or walks=true")
    parser.add_argument(
        "--timeline", metavar="UE", help="with --out: the UE whose timeline is drawn"
    )
    _add_settings_line(parser)


def _add_check_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    _add_judging(parser)
    parser.add_argument("--out", metavar="DIR", help="write report.pdf and report.html there")
    _add_what_a_report_shows(parser)


def _add_report_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenarios",
        metavar="SCENARIO",
        nargs="+",
        help="the rooms in their order: files or presets",
    )
    _add_list(
        parser, "--set", "FIELD=VALUE", "override a field of all, such as project.client=Acme"
    )
    _add_judging(parser)
    parser.add_argument(
        "--out", metavar="DIR", required=True, help="write report.pdf and report.html there"
    )
    _add_what_a_report_shows(parser)


def _add_what_a_report_shows(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--logo", metavar="FILE", help="a PNG or JPEG for the report's first page")
    parser.add_argument(
        "--remedies", action="store_true", help="if it fails, try single changes that would mend it"
    )
    parser.add_argument(
        "--capacity", action="store_true", help="find how many people it holds, and WiFi alone"
    )


def _add_compare_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("a", metavar="A", help=_SCENARIO_HELP)
    parser.add_argument("b", metavar="B", help="another; its UEs and requirements hold for both")
    _add_list(parser, "--set", "FIELD=VALUE", "override a field of both")
    _add_judging(parser)
    parser.add_argument("--out", metavar="DIR", help="write the figure and the numbers there")


def _add_plan_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    _add_judging(parser)
    parser.add_argument("--out", metavar="FILE", required=True, help="the scenario to write")
    parser.add_argument(
        "--lamps", metavar="N", type=int, help="place this many, locked ones included"
    )
    parser.add_argument(
        "--grid", metavar="M", type=float, default=0.6, help="the ceiling grid (0.6 m)"
    )
    parser.add_argument("--regular", metavar="FILE", help="also write the best rows and columns")


def _add_judging(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", metavar="NAME", help="instead of the scenario's own")
    _add_plugins(parser)
    _add_executor(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def _add_sweep_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    _add_list(parser, "--vary", "FIELD=A,B,C", "a field and its values, or FIELD=FIRST:LAST:STEP")
    _add_list(parser, "--against", "SCENARIO", "another layout for the same plot")
    _add_schemes(parser)
    _add_executor(parser)
    parser.add_argument("--metric", default="mean_throughput_mbps", help="the figure to plot")
    parser.add_argument("--out", metavar="DIR", required=True, help="run again to resume there")
    _add_settings_line(parser)


def _add_dataset_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    parser.add_argument("--scheme", metavar="NAME", help="instead of the scenario's own")
    _add_plugins(parser)
    _add_executor(parser)
    parser.add_argument("--samples", metavar="N", type=int, required=True, help="how many slots")
    parser.add_argument(
        "--slots", metavar="K", type=int, default=1, help="take so many in a row from each snapshot"
    )
    parser.add_argument("--out", metavar="FILE", required=True, help="ending in .npz or .mat")


def _add_reproduce_flags(parser: argparse.ArgumentParser) -> None:
    _add_executor(parser)
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write to")
    parser.add_argument("--quick", action="store_true", help="a first look, from short runs")
    _add_settings_line(parser)


def _add_import_flags(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(command="import_file")
    parser.add_argument("table", metavar="FILE", help="a DXF drawing, or a list with x and y")
    parser.add_argument("--out", metavar="SCENARIO", required=True, help="the file to write")
    parser.add_argument("--into", metavar="SCENARIO", help="take the room and all else from this")
    parser.add_argument(
        "--units", choices=list(METRES_IN), help="of the drawing, or of a list's bare lengths"
    )
    parser.add_argument(
        "--room-at",
        metavar="X,Y",
        type=_point,
        help="in the drawing's coordinates; write --room-at=X,Y",
    )
    _add_list(parser, "--layer", "NAME", "a layer of walls, instead of the likely ones")
    _add_list(parser, "--lamp-layer", "NAME", "its blocks and closed shapes become lamps")
    parser.add_argument(
        "--widest-gap", metavar="METRES", type=float, help="close the walls' gaps up to this only"
    )
    parser.add_argument("--luminaire", metavar="FILE", help="an IES or LDT file, for all lamps")
    _add_list(
        parser, "--column", "MEANING=HEADING", "say what a column holds, by heading or number: x=2"
    )
    parser.add_argument("--sheet", metavar="NAME", help="read this sheet of a workbook alone")


def _add_export_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    parser.add_argument(
        "--out", metavar="FILE", required=True, help="ending in .dxf, .csv or .xlsx"
    )


def _add_channel_flags(parser: argparse.ArgumentParser) -> None:
    _add_scenario(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.add_argument(
        "--mhz", metavar="F,G", help="add delay spread, bandwidth and |H| at these frequencies"
    )
    parser.add_argument(
        "--out", metavar="DIR", help="write all that and the impulse responses as CSV, npz and mat"
    )


def _add_scenario(parser: argparse.ArgumentParser, **options: Any) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=_SCENARIO_HELP, **options)
    _add_list(parser, "--set", "FIELD=VALUE", "override a field, such as receiver.half_fov_deg=55")


def _add_schemes(parser: argparse.ArgumentParser) -> None:
    _add_list(parser, "--scheme", "NAME", "a scheme, instead of greedy, mwm, ufr, fr2 and plug-ins")
    _add_plugins(parser)
    _add_gains(parser)


def _add_plugins(parser: argparse.ArgumentParser) -> None:
    _add_list(parser, "--plugin", "FILE.py", "run this Python file and use the schedulers in it")


def _add_gains(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--gains", metavar="FILE", help="your own gains [UE, AP], from CSV, xlsx, npy, npz or mat"
    )


def _add_executor(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--workers",
        type=_worker_count,
        metavar="N",
        help="processes to use; results do not depend on it (default: all cores, if worth it)",
    )
    where.add_argument("--dask", metavar="ADDRESS", help="use this dask.distributed scheduler")


def _add_settings_line(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--show-settings", action="store_true", help="write the settings above each figure"
    )


def _add_list(parser: argparse.ArgumentParser, flag: str, metavar: str, text: str) -> None:
    """Add a flag that may be repeated, and whose values are gathered in a list."""
    parser.add_argument(
        flag, action="append", default=[], metavar=metavar, help=f"{text}; may be repeated"
    )


def _point(text: str) -> tuple[float, float]:
    """Return the point in a text such as "-560,250.5". It may have brackets, or a true minus."""
    with contextlib.suppress(ValueError):
        x, y = map(float, text.replace("−", "-").strip("() ").split(","))
        if abs(x) < _LARGEST_COORDINATE and abs(y) < _LARGEST_COORDINATE:
            return x, y
    raise argparse.ArgumentTypeError("must be two numbers, such as -560,250.5")


def _worker_count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_WORKERS):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to {MAX_WORKERS}")
    return int(text)
