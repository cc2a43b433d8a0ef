"""What tells one spot of the floor from another, for a UE that stands there."""

import numpy as np

from vlcgui._arrays import Bools, Floats
from vlcgui.network.channel import Channel
from vlcgui.network.reception.links import link_model
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.planning.throughput.neighbours import Spots
from vlcgui.scenario.model import Scenario

_LEAST_RATE_MBPS = 1


def spots_at(scenario: Scenario, points_m: Floats, reflected: Floats) -> Spots:
    channel, link = Channel.at(scenario, points_m, reflected), link_model(scenario.link)
    is_upright = scenario.receiver.orientation == "upright"
    in_view = channel.links if is_upright else lamps_in_view(scenario, points_m)
    stray_a2 = (channel.reflected_a**2 * ~channel.links).sum(axis=1)
    alone_mbps = link.rate_mbps((channel.los_a**2).sum(axis=1) / (link.noise_a2() + stray_a2))
    views = [row.tobytes().rstrip(b"\0") for row in np.packbits(in_view, axis=1)]
    return Spots(points_m, views, np.log(alone_mbps + _LEAST_RATE_MBPS))


def lamps_in_view(scenario: Scenario, points_m: Floats) -> Bools:
    """[point, AP]. A receiver that is held at a random tilt may see any lamp that nothing hides."""
    optics = Optics.of(scenario)
    if scenario.receiver.orientation != "upright":
        optics = optics.as_lux_meter()
    gain, _ = los_gain(optics, poses_at(points_m, scenario.receiver.height_m))
    return (gain > 0) & np.array([ap.power_w > 0 for ap in scenario.aps], bool)
