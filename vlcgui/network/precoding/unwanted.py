"""The interference plus noise that a precoder expects, if the APs that send are at full power."""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui.network.precoding.csi import Csi
from vlcgui.scenario.link import measure_of


def unwanted_a2(csi: Csi, of_ap: Ints, of_ue: Ints) -> Floats:
    """Return the power that each UE hears besides its cluster's known light.

    It is [snapshot, UE, subband]. A UE can measure this sum, but not its sources.
    """
    subbands = csi.channel.subbands
    is_inside = of_ue[:, :, None, None] == of_ap[:, None, :, None]
    sends = (of_ap[:, None, :, None] != NONE) | csi.idle_streams
    if measure_of(csi.link) == "worst_case":
        by_ap_a2 = (sends * subbands.los_a + subbands.reflected_a) ** 2 * ~is_inside
    else:
        total_a2 = abs(subbands.total_a) ** 2 * sends
        inside_a2 = (csi.distortion + csi.error_variance) * total_a2
        if csi.link.csi == "direct":
            inside_a2 += abs(subbands.reflected_a) ** 2
        by_ap_a2 = np.where(is_inside, inside_a2, total_a2)
    return csi.noise_a2[..., None] + by_ap_a2.sum(axis=2)
