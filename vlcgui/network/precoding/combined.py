"""Combined transmission: all APs of a cluster send its one UE's signal at full power, in phase."""

import numpy as np

from vlcgui._arrays import NONE, Ints
from vlcgui.network.precoding.protocol import Knowledge, Precoded


def combined(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Precoded:
    sends = (of_ap[:, None] == of_ue) & (of_ue != NONE)
    if known.channel.parts is None:
        return Precoded(sends.astype(float), [])
    (aps, ues), amplitudes_a = sends.nonzero(), known.amplitudes_a()
    weights = np.zeros((len(amplitudes_a), *sends.shape), complex)
    weights[:, aps, ues] = np.exp(-1j * np.angle(amplitudes_a[:, ues, aps]))
    return Precoded(weights, [])
