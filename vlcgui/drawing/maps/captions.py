"""The words that stand beside a map of the floor."""

import numpy as np

from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import ILLUMINANCE, SATISFIED, SERVED_SINR, THROUGHPUT

_SUBJECTS = {
    ILLUMINANCE: "Light on the whole floor",
    SATISFIED: "Served, by place",
    THROUGHPUT: "One more UE, on average",
    SERVED_SINR: "One more UE, while served",
}


def subject_of(floor_map: FloorMap) -> str:
    """Return a few words on what the map is of."""
    return _SUBJECTS.get(floor_map.layer, "Probe receiver")


def summary_of(floor_map: FloorMap, is_final: bool = True) -> str:
    """Return one line with the map's figures, and a key to its marks."""
    scenario = floor_map.scenario
    layer = floor_map.layer
    values = floor_map.values[~np.isnan(floor_map.values)]
    if not scenario.aps:
        return "there are no lamps yet"
    if layer is SATISFIED:
        has_grey = values.size < floor_map.is_floor.sum()
        grey = " · nobody stands on the grey" if has_grey else ""
        small = "" if all(ap.power_w for ap in scenario.aps) else " · small lamps carry no data"
        return f"{floor_map.remark}{small}{grey}"
    if layer.needs_slot and not scenario.ue_ids and not values.size:
        return "nothing is sent, since there are no UEs"
    if not values.size:
        return "0% covered"
    low, mean, high = map(layer.show, (values.min(), values.mean(), values.max()))
    if floor_map.requirement is None:
        share = values.size / floor_map.is_floor.sum()
        return f"{share:.0%} covered · min {low} · mean {mean} · max {high}"
    about = "" if is_final else "about "
    mark = "hatched below" if layer is THROUGHPUT else "the line is at"
    return f"mean {about}{mean} · min {about}{low} · {mark} {floor_map.requirement:g} {layer.unit}"
