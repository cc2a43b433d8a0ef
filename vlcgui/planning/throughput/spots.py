"""The predictors of a UE's throughput at a point: what can serve it, and its rate alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.network.channel import Channel, probe_channel
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.planning.throughput.randomness import is_upright
from vlcgui.planning.throughput.standing import may_use_a_radio, radio_links_at, uses_the_light
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.sounding import share_left_for_data

_ADDED_RATE_MBPS = 1  # keeps the logarithm finite where the rate is 0


class Spots(NamedTuple):
    """Points of the floor, with what the local regression needs to know of each."""

    points_m: Floats  # [spot, 2]
    views: list[bytes]  # equal where the same lamps and radio serve; empty where none can
    log_rate: Floats  # ln(1 + the rough rate in Mbit/s of a UE that has every slot to itself)

    @property
    def has_link(self) -> Bools:
        return np.array([bool(view) for view in self.views], bool)

    def joined(self, other: "Spots") -> "Spots":
        return Spots(
            np.vstack([self.points_m, other.points_m]),
            self.views + other.views,
            np.append(self.log_rate, other.log_rate),
        )

    def taken(self, indices: Ints) -> "Spots":
        views = [self.views[n] for n in indices.tolist()]
        return Spots(self.points_m[indices], views, self.log_rate[indices])


def spots_at(site: Site, scheme: Scheme, points_m: Floats, reflected: Floats) -> Spots:
    """Return the spots at the points [point, 2], whose NLOS gains are `reflected`, [point, AP].

    A view has a bit for each AP, followed by whatever else makes the scheme's service jump. The
    rate of a tilted receiver is not known from its position, so its `log_rate` is 0.
    """
    scenario = site.scenario
    link = site.link
    channel = probe_channel(scenario, points_m, reflected)
    faces_up = scenario.receiver.orientation == "upright"
    views = np.packbits(channel.links if faces_up else lamps_in_view(scenario, points_m), axis=1)
    if scheme.uses_reflected_light:
        has_only_nlos = ~views.any(axis=1) & channel.reflected_a.any(axis=1)
        views = np.column_stack([views, has_only_nlos]).astype(np.uint8)
        sinr = (channel.total_a**2).sum(axis=1) / link.noise_a2()
    elif scheme.has_cells and faces_up and scenario.aps:
        own_cell, sinr = _cell_and_sinr(site, scheme, channel)
        views = _with_cell_numbers(views, own_cell)
    else:
        stray_a2 = (channel.reflected_a**2 * ~channel.links).sum(axis=1)  # of APs out of view
        sinr = (channel.los_a**2).sum(axis=1) / (link.noise_a2() + stray_a2)
    alone_mbps = share_left_for_data(scenario, scheme.needs_sounding) * link.rate_mbps(sinr)
    if scenario.radios:
        views, alone_mbps = _with_the_radios(scenario, channel, views, alone_mbps)
    log_rate = np.log(alone_mbps + _ADDED_RATE_MBPS) if faces_up else np.zeros(len(sinr))
    return Spots(points_m, [row.tobytes().rstrip(b"\0") for row in views], log_rate)


def _with_the_radios(
    scenario: Scenario, probes: Channel, views: NDArray[np.uint8], light_mbps: Floats
) -> tuple[NDArray[np.uint8], Floats]:
    """Return the views [spot, byte] and a lone UE's rates, with what WiFi adds to them.

    A radio's rate jumps from mode to mode and behind walls, so it is a part of the view.
    """
    links = radio_links_at(scenario, probes.ue_position_m)
    radio_mbps = links.rate_mbps
    if is_upright(scenario):
        radio_mbps = radio_mbps * may_use_a_radio(scenario, probes.links.sum(axis=1) > 0)
    of_radios = np.column_stack([links.radio + 1, *divmod(np.ceil(radio_mbps), 256)])
    of_radios[radio_mbps == 0] = 0
    if not uses_the_light(scenario):
        return of_radios.astype(np.uint8), radio_mbps
    return np.hstack([views, of_radios.astype(np.uint8)]), light_mbps + radio_mbps


def _cell_and_sinr(site: Site, scheme: Scheme, probes: Channel) -> tuple[Ints, Floats]:
    """Return the network-centric cell that each probe joins, and roughly its SINR there.

    It joins the cell with the strongest LOS signal. The other APs of its band interfere.
    """
    if scheme.merges_cells:
        cell_of_ap = site.cell_of_ap
        signal_a = probes.los_a @ np.eye(cell_of_ap.max() + 1)[cell_of_ap]  # [probe, cell]
    else:
        cell_of_ap = np.arange(len(site.ap_ids))
        signal_a = probes.los_a
    own_cell = signal_a.argmax(axis=1)
    interferes = cell_of_ap != own_cell[:, None]
    if scheme.has_two_bands:
        interferes &= site.band_of_ap == site.band_of_ap[own_cell, None]
    interference_a2 = (probes.total_a**2 * interferes).sum(axis=1)
    return own_cell, signal_a.max(axis=1) ** 2 / (site.link.noise_a2() + interference_a2)


def _with_cell_numbers(views: NDArray[np.uint8], own_cell: Ints) -> NDArray[np.uint8]:
    """Return the views [spot, byte] with two more bytes for the cell. An empty view stays empty."""
    two_bytes = np.column_stack(divmod(own_cell, 256))
    two_bytes[~views.any(axis=1)] = 0
    return np.hstack([views, two_bytes.astype(np.uint8)])


def lamps_in_view(scenario: Scenario, points_m: Floats) -> Bools:
    """Return which lamps that carry data are in the line of sight of each point, [point, AP].

    A receiver that is held at a random tilt may see any lamp that nothing hides.
    """
    optics = Optics.of(scenario)
    if scenario.receiver.orientation != "upright":
        optics = optics.as_lux_meter()
    gain, _ = los_gain(optics, poses_at(points_m, scenario.receiver.height_m))
    return (gain > 0) & np.array([ap.power_w > 0 for ap in scenario.aps], bool)
