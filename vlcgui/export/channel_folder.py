"""What `vlcgui channel --out` writes."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui._errors import VlcguiError
from vlcgui.export.arrays import write_named_arrays
from vlcgui.export.provenance import provenance_json
from vlcgui.export.tables import DataTable, write_csv
from vlcgui.optics.delays.impulse import ImpulseResponse, impulse_responses
from vlcgui.optics.setting import Optics
from vlcgui.scenario.file import save_scenario
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import counted_bounces

CHANNEL_FILES = (
    "channel.csv",
    "impulse.csv",
    "channel.npz",
    "channel.mat",
    "channel.scenario.json",
)
_MOST_VALUES = 50_000_000  # of the impulse responses, which then take 400 MB
_OF_A_LINK = ("los", "reflected", "delay_spread_ns", "bandwidth_mhz")

_Links = list[tuple[int, int, ImpulseResponse]]  # each with its UE and its AP


def write_channel(
    folder: Path, scenario: Scenario, poses: Records, arrays: Mapping[str, Floats]
) -> None:
    """Write CHANNEL_FILES for the listed UEs in those poses.

    `arrays` has the figures of _OF_A_LINK as [UE, AP], `mhz`, and `response` [frequency, UE, AP].
    """
    ue_ids = [ue.id for ue in scenario.ues]
    ap_ids = scenario.ap_ids
    shape = (*arrays["los"].shape, counted_bounces(scenario.room))
    links = _all_impulse_responses(scenario, poses, shape)
    named = {
        "provenance": provenance_json(scenario),
        "ue_ids": ue_ids,
        "ap_ids": list(ap_ids),
        **arrays,
        **_impulse_arrays(links, shape),
    }
    save_scenario(scenario, folder / "channel.scenario.json")
    for suffix in ("npz", "mat"):
        write_named_arrays(folder / f"channel.{suffix}", named)
    write_csv(folder / "channel.csv", _channel_table(ue_ids, ap_ids, arrays), scenario)
    rows = ((ue_ids[ue], ap_ids[ap], *row) for ue, ap, each in links for row in impulse_rows(each))
    header = ["ue", "ap", "bounce", "time_ns", "gain"]
    write_csv(folder / "impulse.csv", DataTable(header, rows), scenario)


def _all_impulse_responses(scenario: Scenario, poses: Records, shape: tuple[int, ...]) -> _Links:
    """Return every link's impulse response, but raise as soon as their array would be too large."""
    links = []
    are_held = scenario.receiver.body != "none"
    for ue, ap, response in impulse_responses(Optics.of(scenario), poses, are_held):
        if np.prod(shape) * response.by_bounce.shape[1] > _MOST_VALUES:
            raise VlcguiError(
                f"--out: the impulse responses would pass {_MOST_VALUES:,} values; list fewer UEs"
            )
        links.append((ue, ap, response))
    return links


def _impulse_arrays(links: _Links, shape: tuple[int, ...]) -> dict[str, Floats]:
    """Return the impulse responses as one array [UE, AP, bounce, time], with their times."""
    steps = max((response.by_bounce.shape[1] for _, _, response in links), default=0)
    impulse = np.zeros((*shape, steps))
    los_delay_ns = np.zeros(shape[:2])
    step_ns = 0.0
    for ue, ap, response in links:
        impulse[ue, ap, :, : response.by_bounce.shape[1]] = response.by_bounce
        los_delay_ns[ue, ap] = response.los_delay_ns
        step_ns = response.step_ns
    return {"time_ns": step_ns * np.arange(steps), "los_delay_ns": los_delay_ns, "impulse": impulse}


def _channel_table(
    ue_ids: Sequence[str], ap_ids: Sequence[str], arrays: Mapping[str, Floats]
) -> DataTable:
    """Return a row for each link. A figure that is not defined leaves its cell empty."""
    figures = np.array([*(arrays[name] for name in _OF_A_LINK), *arrays["response"]])
    cells = np.where(np.isnan(figures), np.array(None), figures)
    header = ["ue", "ap", *_OF_A_LINK, *(f"response_{mhz:g}_mhz" for mhz in arrays["mhz"])]
    pairs = np.ndindex(arrays["los"].shape)
    return DataTable(header, ((ue_ids[ue], ap_ids[ap], *cells[:, ue, ap]) for ue, ap in pairs))


def impulse_rows(link: ImpulseResponse) -> Iterator[tuple[Any, ...]]:
    """Yield the bounce, the time and the gain, wherever light arrives. LOS is bounce 0."""
    if link.los:
        yield 0, link.los_delay_ns, link.los
    bounces, steps = link.by_bounce.nonzero()
    yield from zip(
        (bounces + 1).tolist(),
        link.time_ns[steps].tolist(),
        link.by_bounce[bounces, steps].tolist(),
        strict=True,
    )
