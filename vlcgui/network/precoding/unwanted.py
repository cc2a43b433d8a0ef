"""What a UE hears besides its cluster's known light, if the APs that send are at full power."""

import numpy as np

from vlcgui._arrays import NONE, Floats, Ints
from vlcgui.network.precoding.protocol import Knowledge
from vlcgui.scenario.link import measure_of


def unwanted_a2(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Floats:
    """[UE], or [part, UE]. A UE can measure this level, although not what it is made of."""
    light = known.channel.parts or known.channel
    is_inside, sends = of_ue[:, None] == of_ap, (of_ap != NONE) | known.idle_streams
    if measure_of(known.link) == "worst_case":
        return known.noise_a2 + ((sends * light.los_a + light.reflected_a) ** 2 * ~is_inside).sum(
            axis=-1
        )
    total_a2 = abs(light.los_a + light.reflected_a) ** 2 * sends
    inside_a2 = (known.distortion + known.error_variance) * total_a2
    if known.link.csi == "direct":
        inside_a2 += abs(light.reflected_a) ** 2
    return known.noise_a2 + np.where(is_inside, inside_a2, total_a2).sum(axis=-1)
