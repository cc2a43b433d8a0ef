"""The words that stand beside a map of the floor."""

import numpy as np

from vlcgui._wording import rounded_up
from vlcgui.scenario.model import has_frames
from vlcgui.simulation.maps.floor_map import FloorMap
from vlcgui.simulation.maps.layers import (
    GLARE,
    ILLUMINANCE,
    OWN_RATE,
    SATISFIED,
    SERVED_SINR,
    THROUGHPUT,
)

_SUBJECTS = {
    ILLUMINANCE: "Light in the whole room, also where it is not judged",
    GLARE: "Glare, looking the worst way",
    SATISFIED: "Served, by place",
    OWN_RATE: "In this slot",
    THROUGHPUT: "A newcomer, on average",
    SERVED_SINR: "A newcomer, while served",
}


def subject_of(floor_map: FloorMap) -> str:
    """Return a few words on what the map is of."""
    if floor_map.layer is THROUGHPUT and has_frames(floor_map.scenario):
        return "A newcomer, if all took all they could"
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
        grey = " · grey floor has no people" if has_grey else ""
        return f"{floor_map.remark}{grey}"
    if layer is OWN_RATE:
        return floor_map.remark
    if layer is GLARE:
        return _summary_of_glare(floor_map)
    if layer.needs_slot and not scenario.ue_ids and not values.size:
        return "nothing is sent, since there are no UEs"
    if layer.needs_slot and has_frames(scenario) and not values.size:
        return "no lamp sends in this slot"
    if not values.size:
        return "0% covered"
    low, mean, high = map(layer.show, (values.min(), values.mean(), values.max()))
    if floor_map.requirement is None and layer is not ILLUMINANCE:
        share = values.size / floor_map.is_floor.sum()
        return f"{share:.0%} covered · min {low} · mean {mean} · max {high}"
    about = "" if is_final else "about "
    if floor_map.requirement is None:
        return f"mean {about}{mean} · min {about}{low} · the zones have their own targets"
    mark = "hatched below" if layer is THROUGHPUT else "the line is at"
    return f"mean {about}{mean} · min {about}{low} · {mark} {floor_map.requirement:g} {layer.unit}"


def _summary_of_glare(floor_map: FloorMap) -> str:
    """Return the glare map's line, which also says why a verdict may have a lower figure."""
    if floor_map.remark:
        return f"not judged, since {floor_map.remark}"
    if seats := floor_map.seat_glare:
        at_a_seat = rounded_up(max(each.ugr for each in seats), 1)
        return f"the verdict takes the seats as they face, which are the discs: up to {at_a_seat}"
    limit = floor_map.requirement
    highest = np.nanmax(floor_map.values, initial=0)
    line = f" · the line is at {limit:g}" if limit and highest > limit else ""
    judged = "its seats, as they face" if floor_map.scenario.seats else "a grid of 1 m"
    return f"up to {rounded_up(highest, 1)}{line} · the verdict takes {judged}"
