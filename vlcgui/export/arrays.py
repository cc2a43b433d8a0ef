"""Arrays for NumPy and MATLAB."""

import functools
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from vlcgui._files import write_atomically
from vlcgui.export.provenance import method_in, provenance_json
from vlcgui.optics.delays.timings import USUAL_MHZ, timings_of
from vlcgui.optics.setting import Optics
from vlcgui.simulation.metrics.result import SchemeResult
from vlcgui.simulation.mobility.walk import Walk
from vlcgui.simulation.playback import Frame
from vlcgui.studies.workload import Case

_MOST_LINKS_TIMED = 2500  # bounds the time that their impulse responses add to an export


def write_arrays(path: Path, frame: Frame, results: Mapping[str, SchemeResult]) -> None:
    """Write one slot's channel and precoder, and every scheme's throughputs."""
    scenario = frame.scenario
    record = frame.record
    arrays: dict[str, Any] = {
        "provenance": provenance_json(scenario, method_in(frame)),
        "ap_ids": list(scenario.ap_ids),
        "ue_ids": list(scenario.ue_ids),
        "schemes": list(results),
        "ue_position_m": record.channel.ue_position_m,
        "los": record.channel.los_gain,
        "reflected": record.channel.reflected_gain,
        "precoder": record.sent.weights,
        "sinr": record.received.sinr,
        "rate_mbps": record.received.rate_mbps,
        "throughput_mbps": np.array([each.snapshot_throughput_mbps for each in results.values()]),
    }
    write_named_arrays(path, arrays | _delay_arrays(frame))


def write_data_set(path: Path, case: Case, samples: Mapping[str, Any]) -> None:
    """Write a data set's samples, together with what is the same in all of them."""
    scenario = case.scenario
    name = case.schemes[0].name
    shared = {
        "provenance": provenance_json(scenario, {"scheme": name, **case.origin.columns()}),
        "scheme": name,
        "ap_ids": list(scenario.ap_ids),
        "ue_ids": list(scenario.ue_ids),
        "ap_position_m": np.reshape([(ap.x_m, ap.y_m, ap.z_m) for ap in scenario.aps], (-1, 3)),
    }
    write_named_arrays(path, shared | dict(samples))


def write_named_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    """Write arrays as .mat if the name ends so, and otherwise as .npz. Lists hold text."""
    text_type = object if path.suffix.lower() == ".mat" else str  # a cell array, not padded rows
    arrays = {
        name: np.array(each, text_type) if isinstance(each, list) else each
        for name, each in arrays.items()
    }
    stream = io.BytesIO()
    if text_type is object:
        scipy.io.savemat(stream, arrays, do_compression=True)
    else:
        np.savez_compressed(stream, **arrays)
    write_atomically(path, stream.getvalue())


@functools.lru_cache(maxsize=1)
def _delay_arrays(frame: Frame) -> dict[str, Any]:
    """Return the links' delay spreads and frequency responses, or a note if too many."""
    scenario = frame.scenario
    record = frame.record
    if frame.gains:  # they tell nothing of delays
        return {}
    if record.channel.links.size > _MOST_LINKS_TIMED:
        return {
            "note": (
                f"Above {_MOST_LINKS_TIMED:,} links, delays are left "
                "out; vlcgui channel --out has them."
            )
        }
    poses = Walk(scenario, int(record.snapshot)).poses(record.channel.ue_position_m, record.slot)
    return timings_of(
        Optics.of(scenario), poses, scenario.receiver.body != "none", USUAL_MHZ
    )._asdict()
