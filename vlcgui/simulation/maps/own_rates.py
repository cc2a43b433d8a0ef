"""The map of each UE's own rate in a slot, which fills the floor that is nearest to that UE."""

import numpy as np
from scipy.spatial import KDTree

from vlcgui.scenario.model import Scenario
from vlcgui.simulation.maps.floor_map import FloorMap, cell_centres_m
from vlcgui.simulation.maps.lamp_gains import floor_mask
from vlcgui.simulation.maps.layers import OWN_RATE, RATE
from vlcgui.simulation.maps.maker import limits_of
from vlcgui.simulation.maps.probe_grid import map_shape
from vlcgui.simulation.record import SlotRecord


def own_rate_map(scenario: Scenario, record: SlotRecord) -> FloorMap:
    """Return the map of a slot. Around a UE that is not served, it has no value."""
    shape = map_shape(True, scenario)
    is_floor = floor_mask(scenario, shape).is_free
    rates_mbps = record.received.rate_mbps
    values = np.full(shape, np.nan)
    if len(rates_mbps):
        nearest = KDTree(record.channel.ue_position_m).query(cell_centres_m(scenario, shape))[1]
        values = np.where(rates_mbps > 0, rates_mbps, np.nan)[nearest].reshape(shape)
        values[~is_floor] = np.nan
    served = rates_mbps[rates_mbps > 0]
    remark = "nobody is served"
    if len(served):
        remark = f"those who are served get {served.min():.3g} to {served.max():.3g} Mbit/s"
    return FloorMap(
        scenario=scenario,
        layer=OWN_RATE,
        values=values,
        is_floor=is_floor,
        limits=limits_of(scenario, RATE, values),
        is_fine=True,
        sent=record.sent,
        remark=remark,
    )
