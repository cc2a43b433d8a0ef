"""Arrays for NumPy and MATLAB."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from vlcgui._files import write_atomically
from vlcgui.export.provenance import provenance_json
from vlcgui.simulation.metrics import SchemeResult
from vlcgui.simulation.playback import Frame


def write_arrays(path: Path, frame: Frame, results: Mapping[str, SchemeResult]) -> None:
    """One slot's channel and precoder, and every scheme's throughputs, as .npz or .mat."""
    scenario, record = frame.scenario, frame.record
    text_type = object if path.suffix.lower() == ".mat" else str  # a cell array, not padded rows
    arrays: dict[str, Any] = {
        "provenance": provenance_json(scenario, {"scheme": frame.scheme, "slot": frame.index}),
        "ap_ids": np.array(scenario.ap_ids, text_type),
        "ue_ids": np.array(scenario.ue_ids, text_type),
        "schemes": np.array(list(results), text_type),
        "ue_position_m": record.channel.ue_position_m,
        "los": record.channel.los_gain,
        "reflected": record.channel.reflected_gain,
        "precoder": record.sent.precoder,
        "sinr": record.received.sinr,
        "rate_mbps": record.received.rate_mbps,
        "throughput_mbps": np.array([each.snapshot_throughput_mbps for each in results.values()]),
    }
    stream = io.BytesIO()
    if text_type is object:
        scipy.io.savemat(stream, arrays, do_compression=True)
    else:
        np.savez_compressed(stream, **arrays)
    write_atomically(path, stream.getvalue())
