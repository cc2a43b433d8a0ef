"""Every link's figures in time."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import Floats, Records
from vlcgui.optics.delays.impulse import impulse_responses
from vlcgui.optics.setting import Optics

USUAL_MHZ = np.arange(0.0, 101, 5)


class Timings(NamedTuple):
    """Matrices are [receiver, lamp], with NaN where a figure is not defined."""

    mhz: Floats
    delay_spread_ns: Floats
    bandwidth_mhz: Floats
    response: Floats  # |H|, for each frequency


def timings_of(optics: Optics, receivers: Records, are_held: bool, mhz: Floats) -> Timings:
    figures = np.zeros((2 + len(mhz), len(receivers), optics.lamp_count))
    for receiver, lamp, each in impulse_responses(optics, receivers, are_held):
        figures[:2, receiver, lamp] = np.array([each.delay_spread_ns, each.bandwidth_mhz], float)
        figures[2:, receiver, lamp] = abs(each.response(mhz))
    return Timings(mhz, figures[0], figures[1], figures[2:])
