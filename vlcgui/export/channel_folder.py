"""What `vlcgui channel --out` writes."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._errors import VlcguiError
from vlcgui.export.arrays import write_named_arrays
from vlcgui.export.provenance import provenance_json
from vlcgui.export.tables import Table, write_csv
from vlcgui.optics.delays.impulse import ImpulseResponse, impulse_responses
from vlcgui.optics.setting import Optics
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario

CHANNEL_FILES = (
    "channel.csv",
    "impulse.csv",
    "channel.npz",
    "channel.mat",
    "channel.scenario.json",
)
_MOST_VALUES = 50_000_000
_OF_A_LINK = ("los", "reflected", "delay_spread_ns", "bandwidth_mhz")


def write_channel(
    folder: Path, scenario: Scenario, poses: Records, arrays: Mapping[str, Floats]
) -> None:
    links = []
    steps = 0
    step_ns = 0.0
    shape = (*arrays["los"].shape, scenario.room.bounces)
    for link in impulse_responses(Optics.of(scenario), poses, scenario.receiver.body != "none"):
        links.append(link)
        steps = max(steps, link[2].by_bounce.shape[1])
        step_ns = link[2].step_ns
        if np.prod(shape) * steps > _MOST_VALUES:
            raise VlcguiError(
                f"--out: the impulse responses would pass {_MOST_VALUES:,} values; list fewer UEs"
            )
    impulse = np.zeros((*shape, steps))
    los_delay_ns = np.zeros(shape[:2])
    for ue, ap, each in links:
        impulse[ue, ap, :, : each.by_bounce.shape[1]], los_delay_ns[ue, ap] = (
            each.by_bounce,
            each.los_delay_ns,
        )
    ue_ids = [ue.id for ue in scenario.ues]
    ap_ids = scenario.ap_ids
    in_time = {
        "time_ns": step_ns * np.arange(steps),
        "los_delay_ns": los_delay_ns,
        "impulse": impulse,
    }
    named = {
        "provenance": provenance_json(scenario),
        "ue_ids": ue_ids,
        "ap_ids": list(ap_ids),
        **arrays,
        **in_time,
    }
    save_scenario(scenario, folder / "channel.scenario.json")
    for suffix in ("npz", "mat"):
        write_named_arrays(folder / f"channel.{suffix}", named)
    figures = np.array([*(arrays[name] for name in _OF_A_LINK), *arrays["response"]])
    cells = np.where(np.isnan(figures), np.array(None), figures)
    header = ["ue", "ap", *_OF_A_LINK, *(f"response_{mhz:g}_mhz" for mhz in arrays["mhz"])]
    rows = ((ue_ids[j], ap_ids[i], *cells[:, j, i]) for j, i in np.ndindex(shape[:2]))
    write_csv(folder / "channel.csv", Table(header, rows), scenario)
    paths = ((ue_ids[j], ap_ids[i], *row) for j, i, each in links for row in impulse_rows(each))
    write_csv(
        folder / "impulse.csv", Table(["ue", "ap", "bounce", "time_ns", "gain"], paths), scenario
    )


def impulse_rows(link: ImpulseResponse) -> Iterator[tuple[Any, ...]]:
    """The bounce, the time and the gain, wherever light arrives. The direct light is bounce 0."""
    if link.los:
        yield 0, link.los_delay_ns, link.los
    bounces, steps = link.by_bounce.nonzero()
    yield from zip(
        (bounces + 1).tolist(),
        link.time_ns[steps].tolist(),
        link.by_bounce[bounces, steps].tolist(),
        strict=True,
    )
