"""Combined transmission: all APs of a cluster send its one UE's signal at full power, in phase."""

import numpy as np

from vlcgui._arrays import Ints
from vlcgui.network.graph import together
from vlcgui.network.precoding.csi import Csi, Precoded


def combined(csi: Csi, of_ap: Ints, of_ue: Ints) -> Precoded:
    """Return weights of magnitude 1, whose phases undo those of the known channel."""
    sends = together(of_ap, of_ue)
    nobody = np.zeros(of_ue.shape, bool)
    if csi.channel.is_flat:
        return Precoded(sends[..., None].astype(float), nobody)
    amplitudes_a = csi.amplitudes_a()
    weights = np.zeros(amplitudes_a.shape, complex)
    weights[sends] = np.exp(-1j * np.angle(amplitudes_a[sends]))
    return Precoded(weights, nobody)
