"""The start of a slot: frames arrive, handovers advance, and so who may be served by what."""

from typing import NamedTuple

import numpy as np

from vlcgui._arrays import NONE, Bools, Ints
from vlcgui.network import handover
from vlcgui.network.channel import Channel
from vlcgui.schemes.registry import Scheme
from vlcgui.simulation.environment import Environment
from vlcgui.simulation.state import State
from vlcgui.simulation.traffic.queues import SlotTime, with_arrivals


class Access(NamedTuple):
    """Who may be served in a slot. The arrays are [snapshot, UE], and None stands for everyone."""

    state: State  # with this slot's arrivals and handovers
    by_light: Bools | None
    by_radio: Bools | None
    cell_of_ue: Ints | None  # under a scheme with cells; NONE for a UE that the light is not for


def time_of(environment: Environment, slot: int) -> SlotTime:
    slot_s = environment.site.scenario.run.slot_ms / 1000
    return SlotTime(slot * slot_s, (slot + 1) * slot_s, environment.slot_count * slot_s)


def access_in(environment: Environment, scheme: Scheme, state: State, csi: Channel) -> Access:
    """Return who may be served in the slot that follows that state."""
    site = environment.site
    is_radio_only = site.scenario.link.steering == "radio_only"
    queues = state.queues
    cells = state.cells
    media = state.media
    if queues is None and cells is None and media is None and not is_radio_only:
        return Access(state, None, None, None)
    needs_of_the_light: list[Bools] = []
    by_radio = None
    cell_of_ue = None
    if queues is not None and environment.sources is not None:
        queues = with_arrivals(queues, environment.sources, time_of(environment, state.slot))
        needs_of_the_light.append(queues["waiting_bits"] > 0)
    if cells is not None:
        rule = site.between_cells
        cell_of_ap = site.cell_of_ap if scheme.merges_cells else np.arange(len(site.ap_ids))
        cells, cell_of_ue = handover.next_cells(cells, csi.los_a, cell_of_ap, rule)
        if rule.gap_slots:
            needs_of_the_light.append(cells["gap_slots"] == 0)
    if media is not None:
        prefers_light = _prefers_light(environment, state)
        media = handover.next_media(media, prefers_light, site.between_light_and_radio)
        medium = np.where(media["gap_slots"], NONE, media["place"])
        needs_of_the_light.append(medium == handover.LIGHT)
        by_radio = medium == handover.RADIO
    if is_radio_only:
        needs_of_the_light.append(np.zeros(state.average_mbps.shape, bool))
    by_light = np.logical_and.reduce(needs_of_the_light) if needs_of_the_light else None
    if by_light is not None and cell_of_ue is not None:
        cell_of_ue = np.where(by_light, cell_of_ue, NONE)
    opened = State(state.slot, state.average_mbps, queues=queues, cells=cells, media=media)
    return Access(state=opened, by_light=by_light, by_radio=by_radio, cell_of_ue=cell_of_ue)


def _prefers_light(environment: Environment, state: State) -> Bools:
    """Return who is better off on the light: as a plug-in wants it, or else who sees a lamp."""
    if state.wanted_on_wifi is not None:
        return ~state.wanted_on_wifi
    return np.count_nonzero(environment.channel_at(state.slot).links, axis=-1) > 0
