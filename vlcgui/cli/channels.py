"""The command `channel`, which prints the optical channel at the listed UEs."""

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from vlcgui._files import check_writable
from vlcgui.cli.given import scenario_of
from vlcgui.cli.progress import ProgressLine
from vlcgui.cli.terminal import print_table, remark
from vlcgui.scenario.model import Scenario

if TYPE_CHECKING:
    from vlcgui._api.channels import ChannelResult


def channel(arguments: Namespace) -> None:
    """Print the channel from each AP to each listed UE, and with --out write it to files."""
    scenario = scenario_of(arguments)
    with ProgressLine():
        from vlcgui._api import channels
        from vlcgui.optics.delays.timings import USUAL_MHZ

        mhz = None
        if arguments.out:
            from vlcgui.export.channel_folder import CHANNEL_FILES, write_channel

            check_writable(Path(arguments.out), CHANNEL_FILES)
            mhz = USUAL_MHZ
        if arguments.mhz is not None:
            mhz = arguments.mhz.split(",")
        result = channels.channel(scenario, mhz=mhz)
        if arguments.out:
            arrays = {k: v for k, v in vars(result).items() if k not in ("notes", "_origin")}
            write_channel(Path(arguments.out), scenario, channels.listed_poses(scenario), arrays)
    remark(result.notes)
    if arguments.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    elif scenario.ues:
        print_table(_rows(scenario, result, arguments.mhz is not None), text_columns=2)


def _rows(
    scenario: Scenario, result: "ChannelResult", with_response: bool
) -> list[tuple[str, ...]]:
    """Return the headings, and a row for each pair of a UE and an AP."""
    columns = [  # each has a title, its values [UE, AP], and their format
        ("LOS gain", result.los, ".4e"),
        ("Reflected gain", result.reflected, ".4e"),
        ("UE's lux", np.broadcast_to(result.illuminance_lx[:, None], result.los.shape), ".1f"),
    ]
    if result.delay_spread_ns is not None and result.bandwidth_mhz is not None:
        columns += [
            ("Spread, ns", result.delay_spread_ns, ".2f"),
            ("Bandwidth, MHz", result.bandwidth_mhz, ".1f"),
        ]
    if with_response and result.mhz is not None and result.response is not None:
        columns += [
            (f"|H| at {f:g} MHz", each, ".4e")
            for f, each in zip(result.mhz, result.response, strict=True)
        ]
    rows = [("UE", "AP", *(title for title, _, _ in columns))]
    for j, ue in enumerate(scenario.ues):
        for i, ap in enumerate(scenario.aps):
            cells = [format(values[j, i], style) for _, values, style in columns]
            rows.append((ue.id, ap.id, *(cell.replace("nan", "–") for cell in cells)))
    return rows
