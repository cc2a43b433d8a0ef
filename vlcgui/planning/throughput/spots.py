"""What tells one spot of the floor from another, for a UE that stands there."""

import numpy as np

from vlcgui._arrays import Bools, Floats, Ints
from vlcgui.network.channel import Channel, probe_channel
from vlcgui.network.site import Site
from vlcgui.optics.direct import los_gain
from vlcgui.optics.poses import poses_at
from vlcgui.optics.setting import Optics
from vlcgui.planning.throughput.neighbours import Spots
from vlcgui.scenario.model import Scenario
from vlcgui.schemes.registry import Scheme

_LEAST_RATE_MBPS = 1


def spots_at(site: Site, scheme: Scheme, points_m: Floats, reflected: Floats) -> Spots:
    scenario = site.scenario
    link = site.link
    channel = probe_channel(scenario, points_m, reflected)
    is_upright = scenario.receiver.orientation == "upright"
    views = np.packbits(channel.links if is_upright else lamps_in_view(scenario, points_m), axis=1)
    if scheme.uses_reflected_light:
        is_shaded = ~views.any(axis=1) & channel.reflected_a.any(axis=1)
        views = np.column_stack([views, is_shaded]).astype(np.uint8)
        sinr = (channel.total_a**2).sum(axis=1) / link.noise_a2()
    elif scheme.has_cells and is_upright and scenario.aps:
        own_cell, sinr = _in_fixed_cells(site, channel, scheme.merges_cells, scheme.has_two_bands)
        digits = np.column_stack(divmod(own_cell, 256)) * views.any(axis=1, keepdims=True)
        views = np.hstack([views, digits.astype(np.uint8)])
    else:
        stray_a2 = (channel.reflected_a**2 * ~channel.links).sum(axis=1)
        sinr = (channel.los_a**2).sum(axis=1) / (link.noise_a2() + stray_a2)
    quality = np.log(link.rate_mbps(sinr) + _LEAST_RATE_MBPS) * is_upright
    return Spots(points_m, [row.tobytes().rstrip(b"\0") for row in views], quality)


def _in_fixed_cells(
    site: Site, at: Channel, are_merged: bool, has_bands: bool
) -> tuple[Ints, Floats]:
    """The cell that a UE joins there, and roughly its SINR. Both change within one view."""
    cell_of_ap = site.cell_of_ap if are_merged else np.arange(len(site.ap_ids))
    by_cell = at.los_a @ np.eye(cell_of_ap.max() + 1)[cell_of_ap] if are_merged else at.los_a
    own_cell = by_cell.argmax(axis=1)
    interferes = cell_of_ap != own_cell[:, None]
    if has_bands:
        interferes &= site.band_of_ap == site.band_of_ap[own_cell, None]
    others_a2 = (at.total_a**2 * interferes).sum(axis=1)
    return own_cell, by_cell.max(axis=1) ** 2 / (site.link.noise_a2() + others_a2)


def lamps_in_view(scenario: Scenario, points_m: Floats) -> Bools:
    """[point, AP]. A receiver that is held at a random tilt may see any lamp that nothing hides."""
    optics = Optics.of(scenario)
    if scenario.receiver.orientation != "upright":
        optics = optics.as_lux_meter()
    gain, _ = los_gain(optics, poses_at(points_m, scenario.receiver.height_m))
    return (gain > 0) & np.array([ap.power_w > 0 for ap in scenario.aps], bool)
