"""The delay spread, the bandwidth and the frequency response of every link."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.optics.delays.impulse import impulse_responses
from vlcgui.optics.setting import Optics

USUAL_MHZ = np.arange(0.0, 101, 5)  # at which responses are written if no frequencies are given


class Timings(NamedTuple):
    """Those figures as matrices [receiver, lamp], with NaN where one is not defined."""

    mhz: Floats
    delay_spread_ns: Floats
    bandwidth_mhz: Floats
    response: Floats  # |H|, [frequency, receiver, lamp]


def timings_of(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Timings:
    """Return the figures of every link, each from its own impulse response."""
    figures = np.zeros((2 + len(mhz), len(receivers), optics.lamp_count))
    for receiver, lamp, each in impulse_responses(optics, receivers, are_held):
        figures[:2, receiver, lamp] = np.array([each.delay_spread_ns, each.bandwidth_mhz], float)
        figures[2:, receiver, lamp] = abs(each.response(mhz))
    return Timings(
        mhz=mhz, delay_spread_ns=figures[0], bandwidth_mhz=figures[1], response=figures[2:]
    )
